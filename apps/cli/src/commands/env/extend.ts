import { nearestLayer, placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import { extend } from '../../support/extend.js'
import * as shared from '../../support/flags.js'

export default class EnvExtendCommand extends CoffretCommand<typeof EnvExtendCommand> {
  static override summary = 'Make an environment inherit the variables of another'
  static override description =
    'You must be an owner of the environment. The other environment is called its base. Everyone who can read the environment is given access to the base too, so you are asked first.'
  static override examples = ['coffret env extend preview staging', 'coffret env extend preview --none']
  static override args = {
    name: shared.required('The environment'),
    base: shared.optional('The environment to inherit from'),
  }
  static override flags = { none: Flags.boolean({ summary: 'Stop inheriting' }), yes: shared.yes }

  async run(): Promise<void> {
    const { name, base } = this.args
    const session = await this.session()
    const environment = nearestLayer(session.log, name, this.project().location.folder)
    if ((base === undefined) !== !!this.flags.none)
      throw this.usage(`name the environment that ${placeName(environment)} should inherit from, or give --none`)
    await extend(session, environment, base, this.flags.yes)
  }
}
