import { isPersonalByDefault, setPersonalByDefault } from '@coffret/project/variables'
import { Args } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import { print, say } from '../../ui/output.js'

export default class ConfigPersonalCommand extends CoffretCommand<typeof ConfigPersonalCommand> {
  static override summary = 'Set or show whether apps get your personal environment by default'
  static override description =
    'When it is on and no environment is named, `run`, `inject` and `config()` load what `dev` loads. Like a .env.local, it applies only to this project on this machine.'
  static override examples = ['coffret config personal on', 'coffret config personal']
  static override args = { state: Args.string({ description: 'on or off', options: ['on', 'off'], ignoreStdin: true }) }

  async run(): Promise<void> {
    const { state } = this.args
    if (state === undefined) return print(isPersonalByDefault(this.project()) ? 'on\n' : 'off\n')
    setPersonalByDefault(this.project(), state === 'on')
    say(
      `With no environment named, apps here get development${state === 'on' ? ', then your personal environment' : ' alone'}.`,
    )
  }
}
