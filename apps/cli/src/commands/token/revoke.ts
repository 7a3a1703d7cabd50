import { findMember } from '@coffret/vault/internal'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { purge } from '../../support/removing.js'

export default class TokenRevokeCommand extends CoffretCommand<typeof TokenRevokeCommand> {
  static override summary = 'Remove a token, and re-encrypt what it could read'
  static override description = 'You must be an admin. It prints the variables and files that the token could read.'
  static override examples = ['coffret token revoke ci']
  static override args = { name: shared.required("The token's name or fingerprint") }
  static override flags = { yes: shared.yes }

  async run(): Promise<void> {
    const session = await this.session()
    const member = findMember(session.log, this.args.name)
    if (member.kind !== 'token') {
      throw this.usage(
        `${member.name} is not a token`,
        '`coffret token list` shows them; `coffret auth purge` removes any member.',
      )
    }
    await purge(session, member, this.flags)
  }
}
