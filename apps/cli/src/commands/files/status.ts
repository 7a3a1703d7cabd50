import type { FileStatus } from '@coffret/files'
import { warnOfCollisions } from '../../reports/files.js'
import { counted } from '../../reports/words.js'
import { FilesCommand, noCache, paths } from '../../support/files.js'
import * as shared from '../../support/flags.js'
import { printJson, say } from '../../ui/output.js'
import { type Cell, printTable } from '../../ui/table.js'

const PROBLEMS = {
  conflict: 'conflict: changed here and in the vault',
  disputed: 'conflict: changed on two branches',
  blocked: 'behind a link',
  refused: 'may not be written here',
}

function described({ state, change, foreign }: FileStatus): Cell {
  if (foreign) {
    const why = foreign.isEdited ? 'looks like an edited copy from' : 'belongs to'
    return { text: `left out: ${why} ${foreign.environment}`, tone: 'warn' }
  }
  if (state === 'synced') return state
  if (state === 'push') return { text: `${change} here`, tone: 'good' }
  return state === 'pull' ? { text: `${change} in the vault`, tone: 'warn' } : { text: PROBLEMS[state], tone: 'bad' }
}

export default class FilesStatusCommand extends FilesCommand<typeof FilesStatusCommand> {
  static override summary = 'Show which files a push or a pull would change'
  static override description = 'It exits with 0, even if there is a conflict.'
  static override examples = ['coffret files status', 'coffret files status -g --json']
  static override args = { paths: paths('Only these') }
  static override flags = { env: shared.env, 'no-cache': noCache, json: shared.json }

  async run(): Promise<void> {
    const sync = await this.files()
    const { version, files, collisions } = await sync.status(this.paths, { findForeign: true })
    const differing = files.filter(({ state }) => state !== 'synced')
    const synced = files.length - differing.length
    warnOfCollisions(collisions)
    if (this.flags.json) return printJson({ version, synced, files: differing, collisions })
    if (differing.length > 0) {
      printTable(
        ['PATH', 'STATE'],
        differing.map((file) => [file.path, described(file)]),
      )
    }
    say(`${counted(synced, 'file')} in sync with ${this.where(sync, version)}.`)
  }
}
