import { CoffretError } from '@coffret/base'
import { Flags } from '@oclif/core'
import { fileTally, foreignHint, named, pushError, sayChanges, warnOfCollisions } from '../../reports/files.js'
import { counted } from '../../reports/words.js'
import { allowFrom, dryRun, FilesCommand, noCache, paths } from '../../support/files.js'
import * as shared from '../../support/flags.js'
import { printJson, say } from '../../ui/output.js'
import { bytes } from '../../ui/progress.js'
import { canPrompt, confirm } from '../../ui/prompt.js'

export default class FilesPushCommand extends FilesCommand<typeof FilesPushCommand> {
  static override summary = 'Store your changed files in the vault'
  static override description =
    'It uploads only what changed, and makes a complete snapshot; with no change it writes nothing. A file that also changed in the vault is left out, and the command then exits with 5. So is a file whose content belongs to another environment; that exits with 5 if you named the file or just added it. Deleting most files needs a confirmation. An interrupted push resumes.'
  static override examples = [
    'coffret files push',
    'coffret files push -g --json',
    'coffret files push --force certs/api.pem',
    'coffret files push certs/ca.pem -e staging --allow-from production',
  ]
  static override args = { paths: paths('Only these') }
  static override flags = {
    env: shared.env,
    changed: Flags.boolean({ summary: 'Has no effect: every push sends only what changed' }),
    force: Flags.boolean({
      char: 'f',
      summary: "In a conflict, keep this machine's file. Named files are stored afresh, whatever the vault holds",
    }),
    'allow-from': allowFrom,
    yes: Flags.boolean({ char: 'y', summary: 'Do not ask before deleting most of the tracked files' }),
    'dry-run': dryRun,
    'no-cache': noCache,
    json: shared.json,
  }

  async run(): Promise<void> {
    const { force, 'dry-run': dryRun, 'allow-from': allowFrom, json } = this.flags
    const files = await this.files()
    const mayDeleteMost = (paths: readonly string[]) => this.#mayDelete(paths)
    const pushed = await this.transfer(() => files.push({ paths: this.paths, force, dryRun, allowFrom, mayDeleteMost }))
    const { changes, conflicts, foreign, withheld, unsteady, unchanged, rehashed, uploadedBytes } = pushed
    const where = this.where(files, pushed.version)
    warnOfCollisions(pushed.collisions)
    const hint = foreignHint(pushed, files.options.environment.name, this.scope)
    const isRefused = foreign.some(({ wasJustAdded }) => wasJustAdded || this.paths.length > 0)
    if (hint && !isRefused) say(hint)
    if (json) printJson(pushed)
    else {
      sayChanges(changes, dryRun ? changes.length : undefined)
      const leftOut = new Set([...[...foreign, ...conflicts].map(({ path }) => path), ...withheld, ...unsteady]).size
      const same = `${unchanged + rehashed} unchanged`
      if (changes.length === 0 && leftOut > 0)
        say(`${dryRun ? 'Would push' : 'Pushed'} no file to ${where}: ${leftOut} left out, ${same}.`)
      else if (changes.length === 0) say(`Nothing to push to ${where}: ${same}.`)
      else if (dryRun) say(`Would push to ${where}: ${fileTally(changes)}.`)
      else say(`Pushed to ${where}: ${fileTally(changes)}; ${bytes(uploadedBytes)} uploaded.`)
      if (pushed.behind && conflicts.length === 0)
        say(`There may be more to pull: \`coffret files status${this.scope}\`.`)
    }
    const error = pushError(pushed, this.scope)
    if (hint && error && isRefused) say(hint)
    if (error) throw error
    if (isRefused)
      throw new CoffretError(
        'conflict',
        `some files that you ${this.paths.length > 0 ? 'named' : 'added'} were not pushed`,
        hint,
      )
  }

  async #mayDelete(paths: readonly string[]): Promise<boolean> {
    if (this.flags.yes || this.flags['dry-run'] || !canPrompt()) return this.flags.yes
    this.progress.end()
    return confirm(`This will delete ${counted(paths.length, 'file')} for everyone: ${named(paths, 5)}. Go ahead?`)
  }
}
