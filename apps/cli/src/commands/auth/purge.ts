import { findMember } from '@coffret/vault/internal'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { purge, removalFlags } from '../../support/removing.js'

export default class AuthPurgeCommand extends CoffretCommand<typeof AuthPurgeCommand> {
  static override summary = 'Remove a member with all their keys, and re-encrypt what they could read'
  static override description =
    'Only an admin may. It prints the variables and files that the member could read, and the keys, tokens and members that they added. Where you cannot re-encrypt an environment, it names who can and exits non-zero; the member is removed all the same.'
  static override examples = ['coffret auth purge bob', 'coffret auth purge ci --yes']
  static override args = { name: shared.required("The member's name or fingerprint") }
  static override flags = removalFlags

  async run(): Promise<void> {
    const session = await this.session()
    await purge(session, findMember(session.log, this.args.name), this.flags)
  }
}
