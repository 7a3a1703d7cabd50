import { requireSchema, saveSchema } from '@coffret/project/variables'
import { removeVariable } from '@coffret/schema'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'

export default class SchemaRemoveCommand extends CoffretCommand<typeof SchemaRemoveCommand> {
  static override summary = 'Take a variable out of the schema'
  static override examples = ['coffret schema remove OLD_FLAG']
  static override args = { key: shared.required('The name') }
  static override flags = { section: shared.section }

  async run(): Promise<void> {
    const { path, schema } = requireSchema(this.context)
    saveSchema(path, removeVariable(schema, this.args.key, this.flags.section))
    say(`Removed ${this.args.key} from ${path}. Its value, if it has one, is still in the vault.`)
  }
}
