import { publicKeyFrom } from '@coffret/project/keys'
import { findKey, labelOf, replaceKey, requireKeeper, speaksFor } from '@coffret/vault/internal'
import { announceFormat2, reportKey } from '../../reports/keys.js'
import { CoffretCommand } from '../../support/command.js'
import { requireConsent } from '../../support/confirm.js'
import * as shared from '../../support/flags.js'
import { countGiven, keyFlags, keyGiven } from '../../support/key-flags.js'
import { removalFlags } from '../../support/removing.js'
import { say } from '../../ui/output.js'

export default class KeyReplaceCommand extends CoffretCommand<typeof KeyReplaceCommand> {
  static override summary = 'Replace a key that you still have with a new one'
  static override description =
    'What the old key signed on open branches still merges, so this is not for a key that someone else may have: use `key remove` for that. Run by an admin for someone else, the new key opens only what that admin owns.'
  static override examples = ['coffret key replace bob --from-file new.pub']
  static override args = { name: shared.required("The old key's name or fingerprint") }
  static override flags = { ...keyFlags, 'allow-ownerless': removalFlags['allow-ownerless'] }

  async run(): Promise<void> {
    const { yes, 'allow-ownerless': allowOwnerless } = this.flags
    const given = await keyGiven(this.flags)
    if (countGiven(given) !== 1) throw this.usage('give one of --from-file, --from-ssh and --from-string')
    const key = await publicKeyFrom(this.context, given)
    const session = await this.session()
    const { log } = session
    const me = session.key.publicKey.fingerprint
    // An attempt that stopped half way has left the new key under the same name.
    const others = [...log.members.values()].filter(({ fingerprint }) => fingerprint !== key.fingerprint)
    const isKnown = others.some((each) => [each.name, each.keyName, each.fingerprint].includes(this.args.name))
    const old = findKey(isKnown ? others : log.members.values(), this.args.name)
    requireKeeper(log, me, old)
    const canConfirm = log.keysOf(old.person).some((each) => each !== old && each.confirmed)
    const loss =
      speaksFor(log, me, old.person) || canConfirm
        ? ''
        : `, and leave ${old.name} no key that opens their personal environment or can confirm another`
    await requireConsent(`replace the key of ${labelOf(old)}, ${old.fingerprint}, with ${key.fingerprint}${loss}`, yes)
    await announceFormat2(log, yes)
    const change = await replaceKey(session, old.fingerprint, key, { allowOwnerless })
    say(`Replaced the key of ${labelOf(old)} with ${key.fingerprint}.`)
    say(
      `Keep the old key until its open branches are merged, then destroy it. If it gets out, run \`coffret key remove ${old.fingerprint}\`.`,
    )
    reportKey(change)
  }
}
