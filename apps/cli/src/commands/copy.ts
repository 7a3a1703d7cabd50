import { CoffretError } from '@coffret/base'
import { copyVariables } from '@coffret/project/edit'
import { writeTargetOf } from '@coffret/project/variables'
import { UnknownEnvironment } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { namesOf } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import { replacingWithConsent } from '../support/confirm.js'
import { environmentMeant } from '../support/environment-meant.js'
import * as shared from '../support/flags.js'
import { say, warn } from '../ui/output.js'

export default class CopyCommand extends CoffretCommand<typeof CopyCommand> {
  static override summary = 'Copy variables to another environment'
  static override description =
    'Comments and sections go with them, and a template stays a template. It tells you if the copy lets anyone new read them.'
  static override examples = ['coffret copy SENTRY_DSN --to staging', 'coffret copy A B -e staging --to production']
  static override args = { key: shared.several('The names of the variables') }
  static override flags = {
    to: Flags.string({ helpValue: 'NAME', summary: 'The environment to copy to' }),
    env: {
      ...shared.env,
      aliases: ['from'],
      summary: 'The one to copy from. Default: COFFRET_ENV, NODE_ENV, development',
    },
    section: { ...shared.section, summary: 'The section to copy from' },
    yes: { ...shared.yes, summary: 'Overwrite values in the target environment without asking' },
  }

  async run(): Promise<void> {
    const { key: names } = this.args
    const { to: name, env, section, yes } = this.flags
    if (name === undefined) {
      const meant = environmentMeant(names.slice(-1), this.context)
      throw this.usage('missing --to', meant ? `Did you mean \`--to ${meant}\`?` : 'Name the environment to copy to.')
    }
    const from = await this.load({ env, section })
    if (from.names.join() === name) {
      throw this.usage(`that copies from ${name} to itself`, 'Name the environment to copy from with -e.')
    }
    const session = await this.session()
    const to = await writeTargetOf(this.project(), session, name).catch((error) => {
      if (!(error instanceof UnknownEnvironment)) throw error
      throw new CoffretError(
        error.code,
        error.reason,
        '`coffret env list` shows the environments that you can give to --to.',
      )
    })
    const copied = await replacingWithConsent(yes, (replace) =>
      copyVariables(this.project(), session, { from, to, names, replace }),
    )
    const { changes, newReaders } = copied
    const unchanged = [...new Set(names)].filter((each) => !changes.some((change) => change.name === each))
    if (changes.length > 0) say(`Copied ${namesOf(changes)} from ${from.names.join(', ')} to ${whereOf(copied)}.`)
    if (unchanged.length > 0) say(`Already the same in ${whereOf(copied)}: ${unchanged.join(', ')}.`)
    if (newReaders.length > 0) warn(`${namesOf(newReaders)} can now read what was copied, and could not before`)
  }
}
