import { CoffretError } from '@coffret/base'
import { importVariables, writeChecked, writeTargetOf } from '@coffret/project/variables'
import { Flags } from '@oclif/core'
import { counted, tally } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { readVariables, warnIfInGit } from '../support/plaintext.js'
import { say, warn } from '../ui/output.js'

const STILL_ENCRYPTED = /^(encrypted:[A-Za-z0-9+/]{100}|ENC\[AES256_GCM,)/

export default class ImportCommand extends CoffretCommand<typeof ImportCommand> {
  static override summary = 'Merge the variables of a file into an environment'
  static override description =
    'Variables that the file does not name stay as they are. If the file is refused, nothing changes.'
  static override examples = [
    'coffret import .env',
    'coffret import .env.production -e production',
    'cat values.json | coffret import -',
  ]
  static override args = { file: shared.required('A .env or JSON file, or - for standard input') }
  static override flags = {
    env: shared.env,
    section: shared.section,
    format: Flags.option({
      options: ['dotenv', 'json', 'shell', 'docker'] as const,
      summary: 'Default: dotenv or JSON, by the content',
    })(),
  }

  async run(): Promise<void> {
    const { file } = this.args
    const { env, section, format } = this.flags
    const session = await this.session()
    const { entries, footer } = await readVariables(file, format)
    if (file === '-' && entries.length === 0 && !footer?.trim()) {
      throw new CoffretError(
        'invalid',
        'standard input has no variables',
        'Check that the command before the pipe works.',
      )
    }
    const sealed = entries.filter(({ value }) => STILL_ENCRYPTED.test(value)).map(({ name }) => name)
    if (sealed.length > 0) {
      warn(
        `${sealed.join(', ')}: still encrypted by dotenvx or SOPS, it seems. Pipe that tool's decrypted output into \`coffret import -\``,
      )
    }
    const target = await writeTargetOf(this.project(), session, env)
    const written = await writeChecked(this.project(), session, target, ({ variables }) =>
      importVariables(variables, entries, section),
    )
    say(`Imported ${counted(entries.length, 'variable')} into ${whereOf(written, section)}: ${tally(written.changes)}.`)
    warnIfInGit(this.context, file)
  }
}
