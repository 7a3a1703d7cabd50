import { targetOf } from '@coffret/project/variables'
import { rollback } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { tally } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { say } from '../ui/output.js'

export default class RollbackCommand extends CoffretCommand<typeof RollbackCommand> {
  static override summary = "Bring back an earlier version's variables, as a new version"
  static override description = "Access is not rolled back: the new version is encrypted for today's readers."
  static override examples = ['coffret rollback --version 3', 'coffret rollback -e production --version 9f2c41d07ab3']
  static override flags = {
    env: shared.env,
    version: Flags.string({
      required: true,
      helpValue: 'N',
      summary: 'The number or id that `coffret versions` shows',
    }),
    yes: shared.unaskedYes,
  }

  async run(): Promise<void> {
    const { env, version } = this.flags
    const session = await this.session()
    const written = await rollback(session, targetOf(this.project(), session, env), version)
    say(`Rolled ${whereOf(written)} back to the variables of version ${version}: ${tally(written.changes)}.`)
  }
}
