import { lockAll } from '@coffret/project/keys'
import { CoffretCommand } from '../support/command.js'
import { say } from '../ui/output.js'

export default class LockCommand extends CoffretCommand<typeof LockCommand> {
  static override summary = 'Lock your keys again after `unlock`'
  static override examples = ['coffret lock']

  async run(): Promise<void> {
    const sources = lockAll(this.context.env).map((each) => (each === 'passphrase' ? 'the recovery member' : each))
    say(sources.length > 0 ? `Locked ${sources.join(', ')}.` : 'No key was unlocked.')
  }
}
