import {
  replaceVariables,
  withoutInherited,
  withTemplates,
  writeChecked,
  writeTargetOf,
} from '@coffret/project/variables'
import { commandAt, placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted, tally, variableName } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import { requireConsent } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { readVariables, warnIfInGit } from '../support/plaintext.js'
import { say, warn } from '../ui/output.js'

export default class PushCommand extends CoffretCommand<typeof PushCommand> {
  static override summary = "Replace an environment's variables with those of a file"
  static override description =
    'Variables that the file does not name are deleted; the others keep their sections. To merge a file in, use `import`.'
  static override examples = ['coffret push', 'coffret push --file .env.staging -e staging']
  static override flags = {
    env: shared.env,
    section: Flags.string({ char: 's', helpValue: 'NAME', summary: 'Replace only this section' }),
    file: Flags.string({ helpValue: 'FILE', default: '.env', summary: 'A .env or JSON file, or - for standard input' }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { env, section, file, yes } = this.flags
    const project = this.project()
    const session = await this.session()
    const { entries: all, footer } = await readVariables(file)
    // A former vaultdotenv project keeps its key in .env, and that tool never pushed it either.
    const entries = all.filter(({ name, value }) => name !== 'VAULT_KEY' || !value.startsWith('vk_'))
    const target = await writeTargetOf(project, session, env)
    if (entries.length === 0) await requireConsent(`empty ${placeName(target)}, as ${file} has no variables`, yes)
    const own = await withoutInherited(project, session, target, withTemplates(entries, warn))
    const written = await writeChecked(project, session, target, ({ variables }) =>
      replaceVariables(variables, own, footer, section),
    )
    say(`Pushed ${counted(own.length, 'variable')} to ${whereOf(written, section)}: ${tally(written.changes)}.`)
    const removed = written.changes.filter(({ kind }) => kind === 'removed')
    if (removed.length > 0)
      say(
        `Removed ${removed.map(variableName).join(', ')}. ${commandAt(target, `rollback --version ${written.number - 1} -e ${target.name}`)} brings them back.`,
      )
    warnIfInGit(this.context, file)
  }
}
