import { deleteVariable, targetOf, writeChecked } from '@coffret/project/variables'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { say } from '../ui/output.js'

export default class DeleteCommand extends CoffretCommand<typeof DeleteCommand> {
  static override summary = 'Delete a variable'
  static override description = 'Earlier versions keep its value.'
  static override examples = ['coffret delete OLD_FLAG', 'coffret delete HOST -s db -e staging']
  static override hiddenAliases = ['rm', 'unset']
  static override args = { key: shared.several('The names') }
  static override flags = { env: shared.env, section: shared.section, yes: shared.unaskedYes }

  async run(): Promise<void> {
    const { key } = this.args
    const session = await this.session()
    const target = targetOf(this.project(), session, this.flags.env)
    const written = await writeChecked(this.project(), session, target, ({ variables }, current) => {
      for (const name of new Set(key)) deleteVariable(current, variables, name, this.flags.section)
    })
    say(`Deleted ${key.join(', ')} from ${whereOf(written, written.changes[0]?.section)}.`)
  }
}
