import { Flags } from '@oclif/core'
import { named, warnOfCollisions } from '../../reports/files.js'
import { counted } from '../../reports/words.js'
import { FilesCommand, paths, preset } from '../../support/files.js'
import * as shared from '../../support/flags.js'
import { printJson, say, warn } from '../../ui/output.js'

export default class FilesAddCommand extends FilesCommand<typeof FilesAddCommand> {
  static override summary = 'Choose files, folders or patterns to keep in the vault'
  static override description =
    'This tracks them for the whole team; `coffret files push` then stores their content. A folder or a quoted pattern also covers files made later. In a project, the paths are added to .gitignore.'
  static override examples = [
    'coffret files add certs service-account.json -e production',
    "coffret files add 'config/**/*.pem' --exclude '*.test.pem'",
    'coffret files add -g --preset git,ssh,zsh',
  ]
  static override args = { paths: paths('Files, folders or patterns') }
  static override flags = {
    env: shared.env,
    exclude: Flags.string({
      char: 'x',
      multiple: true,
      multipleNonGreedy: true,
      helpValue: 'PATTERN',
      summary: 'Leave these out. Without a slash, it matches a name at any depth',
    }),
    preset,
    json: shared.json,
  }

  async run(): Promise<void> {
    const { exclude, preset: presets = [], json } = this.flags
    this.requirePathsOr(presets)
    const files = await this.files({ create: true })
    const added = await files.add(this.paths, { exclude, presets })
    const { ignoreInGit, warnOfGit } = await import('@coffret/project/checkout')
    const wasIgnored = ignoreInGit(this.project(), files, added.rules)
    warnOfGit(this.project(), files, added.paths)
    warnOfCollisions(added.collisions)
    if (json) return printJson(added)
    const what = named([...this.paths, ...(presets.length > 0 ? [`the usual files of ${presets.join(', ')}`] : [])], 8)
    say(`Tracking ${what} in ${this.where(files, added.version)}: ${counted(added.paths.length, 'file')} here.`)
    if (wasIgnored) say('Added to .gitignore; commit that.')
    if (this.context.global && files.options.session.store.log?.members.size === 1) {
      say('Only your key opens this vault. For a new machine, run `coffret key add recovery --from-passphrase -g`.')
    }
    if (added.paths.length === 0) warn('nothing here matches yet')
    else say(`Next: \`coffret files push${this.scope}\`.`)
  }
}
