import { nearestLayer, placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import { extend } from '../../support/extend.js'
import * as shared from '../../support/flags.js'

export default class EnvExtendCommand extends CoffretCommand<typeof EnvExtendCommand> {
  static override summary = 'Give an environment a base to inherit from, or none'
  static override description =
    'Only an owner may. The base loads beneath the environment, so whoever reads the environment is granted the base too; you are asked first.'
  static override examples = ['coffret env extend preview staging', 'coffret env extend preview --none']
  static override args = { name: shared.required('The environment'), base: shared.optional('Its base') }
  static override flags = { none: Flags.boolean({ summary: 'Inherit nothing' }), yes: shared.yes }

  async run(): Promise<void> {
    const { name, base } = this.args
    const session = await this.session()
    const environment = nearestLayer(session.log, name, this.project().location.folder)
    if ((base === undefined) !== !!this.flags.none) throw this.usage(`give ${placeName(environment)} a base, or --none`)
    await extend(session, environment, base, this.flags.yes)
  }
}
