import { findMember } from '@coffret/vault/internal'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { purge, removalFlags } from '../../support/removing.js'

export default class AuthPurgeCommand extends CoffretCommand<typeof AuthPurgeCommand> {
  static override summary = 'Remove a member with all their keys, and re-encrypt what they could read'
  static override description =
    'You must be an admin. It prints the variables and files that the member could read, and the keys, tokens and members that they added. If you cannot re-encrypt an environment, the member is still removed; the command then says who can finish, and exits non-zero.'
  static override examples = ['coffret auth purge bob', 'coffret auth purge ci --yes']
  static override args = { name: shared.required("The member's name or fingerprint") }
  static override flags = removalFlags

  async run(): Promise<void> {
    const session = await this.session()
    await purge(session, findMember(session.log, this.args.name), this.flags)
  }
}
