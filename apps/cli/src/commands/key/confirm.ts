import { CoffretError } from '@coffret/base'
import { chooseEnvironments } from '@coffret/project/locate'
import { confirmable, confirmKey, findKey, grantable, speaksFor } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { places, reportKey } from '../../reports/keys.js'
import { CoffretCommand } from '../../support/command.js'
import { requireConsent } from '../../support/confirm.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'

export default class KeyConfirmCommand extends CoffretCommand<typeof KeyConfirmCommand> {
  static override summary = 'Confirm that a key which an admin added for someone is really theirs'
  static override description =
    "If the key is yours, run this with another of your keys, and it gets all your roles. An owner can confirm someone else's key for the environments that they own, and their bases. Check the fingerprint first: whoever holds the key can then read those environments."
  static override examples = ['coffret key confirm bob-laptop', 'coffret key confirm bob-laptop -e development']
  static override args = { name: shared.required("The key's name or fingerprint") }
  static override flags = {
    env: Flags.string({ char: 'e', helpValue: 'A,B', summary: 'Only for these environments, which you own' }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { env, yes } = this.flags
    const session = await this.session()
    const { log } = session
    const key = findKey(log.members.values(), this.args.name)
    const { name, keyName, fingerprint } = key
    if (key.confirmed) return say(`${keyName} has all of ${name}'s roles already.`)
    const only = env === undefined ? undefined : grantable(session, chooseEnvironments(this.context, env).names)
    const isOwn = !only && speaksFor(log, session.key.publicKey.fingerprint, key.person)
    const owned = isOwn ? [] : await confirmable(session, log, key, only)
    if (!isOwn && owned.length === 0) {
      const hint = `Use another key of ${name}'s, or ask an owner.`
      throw new CoffretError('no-access', `you own no environment in which ${name} has a role`, hint)
    }
    const what = isOwn ? 'all your roles, and your personal environment' : `${name}'s role in ${places(owned)}`
    await requireConsent(`give the key ${fingerprint}, which ${log.nameOf(key.addedBy)} added, ${what}`, yes)
    const change = await confirmKey(session, fingerprint, only)
    say(`Gave ${keyName} ${what}.`)
    reportKey(change)
  }
}
