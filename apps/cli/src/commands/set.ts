import { setVariable, writeChecked, writeTargetOf } from '@coffret/project/variables'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { readValue, valueLast } from '../support/value.js'
import { say } from '../ui/output.js'

export default class SetCommand extends CoffretCommand<typeof SetCommand> {
  static override summary = 'Set a variable'
  static override description =
    'Without a value, it asks with a hidden prompt, or takes the exact bytes of standard input. Both keep a secret out of your shell history and the process list.'
  static override examples = [
    'coffret set PORT 3000',
    'coffret set STRIPE_KEY -e production',
    'coffret set TLS_KEY < server.key',
    'coffret set HOST db.internal -s db',
  ]
  static override args = {
    key: shared.required('The name'),
    value: shared.optional('The value. It may start with a dash'),
  }
  static override flags = { env: shared.env, section: shared.section }

  override init(): Promise<void> {
    this.argv = valueLast(this.argv)
    return super.init()
  }

  async run(): Promise<void> {
    const { key: name } = this.args
    const { env, section } = this.flags
    // What is wrong with it is not shown, since it may hold the value.
    if (/[=\s]/.test(name)) throw this.usage('a name has no "=" and no spaces', 'Write it as: coffret set KEY VALUE')
    const session = await this.session()
    const target = await writeTargetOf(this.project(), session, env)
    const value = this.args.value ?? (await readValue(name))
    const written = await writeChecked(this.project(), session, target, ({ variables }) =>
      setVariable(variables, name, value, section),
    )
    const [change] = written.changes
    say(
      change
        ? `Set ${name} in ${whereOf(written, change.section)}.`
        : `${name} already has that value in ${whereOf(written, section)}.`,
    )
  }
}
