import { Flags } from '@oclif/core'
import { pullError, sayPulled, warnOfCollisions } from '../../reports/files.js'
import { dryRun, FilesCommand, noCache, paths } from '../../support/files.js'
import * as shared from '../../support/flags.js'
import { printJson } from '../../ui/output.js'

export default class FilesPullCommand extends FilesCommand<typeof FilesPullCommand> {
  static override summary = 'Update your files from the vault'
  static override description =
    'A file with changes that you have not pushed is left alone. If it changed in the vault too, the command exits with 5. Name a file that you deleted to bring it back.'
  static override examples = ['coffret files pull', 'coffret files pull -g --dry-run', 'coffret files pull --force']
  static override args = { paths: paths('Only these') }
  static override flags = {
    env: shared.env,
    force: Flags.boolean({
      char: 'f',
      summary: 'Replace files that were changed here, after keeping them in an encrypted backup',
    }),
    'dry-run': dryRun,
    yes: Flags.boolean({ char: 'y', hidden: true }),
    'no-cache': noCache,
    json: shared.json,
  }

  async run(): Promise<void> {
    const { force, 'dry-run': dryRun, json } = this.flags
    const files = await this.files()
    const pulled = await this.pull(files, { force, dryRun })
    warnOfCollisions(pulled.collisions)
    if (json) printJson(pulled)
    else sayPulled(pulled, this.where(files, pulled.version), this.scope, dryRun)
    const error = pullError(pulled, this.scope)
    if (error) throw error
  }
}
