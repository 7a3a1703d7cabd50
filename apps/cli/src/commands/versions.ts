import { targetOf } from '@coffret/project/variables'
import { listVersions, readEnvironment, shortId } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { moment, SIGNS, variableName } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { printJson } from '../ui/output.js'
import { printTable } from '../ui/table.js'

export default class VersionsCommand extends CoffretCommand<typeof VersionsCommand> {
  static override summary = "List an environment's versions, newest first"
  static override description =
    "Versions made on two branches can share a number; their ids tell them apart. Times come from the author's clock, and are not verified."
  static override examples = ['coffret versions', 'coffret versions -e production --limit 10']
  static override flags = {
    env: shared.env,
    limit: Flags.integer({ char: 'n', min: 1, helpValue: 'N', summary: 'Only the newest N' }),
    json: shared.json,
  }

  async run(): Promise<void> {
    const session = await this.session()
    const snapshot = await readEnvironment(session, targetOf(this.project(), session, this.flags.env))
    const versions = await listVersions(snapshot, this.flags.limit)
    if (this.flags.json) return printJson({ versions })
    printTable(
      ['VERSION', 'ID', 'AUTHOR', 'TIME', 'CHANGES'],
      versions.map(({ number, id, author, time, changes, note }) => {
        const names = changes?.map((change) => SIGNS[change.kind] + variableName(change)) ?? ['(not encrypted for you)']
        return [
          String(number),
          { text: shortId(id), tone: 'dim' },
          author,
          moment(time),
          [...(note ? [`(${note})`] : []), ...names].join(' '),
        ]
      }),
    )
  }
}
