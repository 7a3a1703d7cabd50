import type { MemberSession } from '@coffret/project'
import { publicKeyFrom } from '@coffret/project/keys'
import {
  addKey,
  addMember,
  checkName,
  findMember,
  look,
  requireAdmin,
  requireKeeper,
  restorePersonal,
} from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { announceFormat2, FORMAT_2, places, reportKey } from '../../reports/keys.js'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { countGiven, keyFlags, keyGiven } from '../../support/key-flags.js'
import { ownedBy, recoveryMember } from '../../support/recovery.js'
import { print, say } from '../../ui/output.js'
import { canPrompt, confirm } from '../../ui/prompt.js'

export default class KeyAddCommand extends CoffretCommand<typeof KeyAddCommand> {
  static override summary = 'Add a teammate, another key for a member, or a recovery passphrase'
  static override description =
    'You must be an admin, unless you add a key of your own with --for. On a terminal, --from-passphrase offers to generate a phrase. Elsewhere it reads COFFRET_PASSPHRASE or standard input, or else prints a generated phrase. A weak phrase is refused.'
  static override examples = [
    'coffret key add bob --from-file bob.pub',
    'coffret key add bob-laptop --for bob --from-file laptop.pub',
    'coffret key add carol --from-string "ssh-ed25519 AAAAC3..." --admin',
    'coffret key add recovery --from-passphrase',
  ]
  static override args = { name: shared.required("The new member's name. With --for, a name for the key") }
  static override flags = {
    ...keyFlags,
    for: Flags.string({
      helpValue: 'PERSON',
      summary:
        'Add it as another key of this member. If an admin does this for them, it opens only environments that the admin owns',
      exclusive: ['from-passphrase', 'admin', 'owner'],
    }),
    'from-passphrase': Flags.boolean({ summary: 'Make a recovery member: an admin who owns all that you own' }),
    admin: Flags.boolean({ summary: 'Let them add and remove members' }),
    owner: Flags.boolean({ summary: 'Make them an owner of all that you own' }),
  }

  async run(): Promise<void> {
    const { name } = this.args
    const { 'from-passphrase': isRecovery, admin, owner, for: person, yes } = this.flags
    const given = await keyGiven(this.flags, !isRecovery)
    if (countGiven(given) + (isRecovery ? 1 : 0) !== 1) {
      throw this.usage('give one of --from-file, --from-ssh, --from-string and --from-passphrase')
    }
    checkName(name, 'a member')
    const session = await this.session()
    const { log } = session
    const me = session.key.publicKey.fingerprint
    if (person !== undefined) {
      const holder = findMember(log, person)
      requireKeeper(log, me, holder)
      const key = await publicKeyFrom(this.context, given)
      await announceFormat2(log, yes)
      const change = await addKey(session, holder.fingerprint, { name, key })
      say(`Added ${name} (${key.fingerprint}) as a key of ${holder.name}.`)
      return reportKey(change)
    }
    requireAdmin(log, me)
    const { member, phrase } = isRecovery
      ? await recoveryMember(session, name)
      : {
          member: {
            name,
            admin,
            grants: owner ? ownedBy(session) : [],
            key: await publicKeyFrom(this.context, given),
          },
          phrase: undefined,
        }
    const result = await addMember(session, member)
    if (phrase) print(`${phrase}\n`)
    say(`Added ${name} (${member.key.fingerprint})${member.admin ? ' as an admin' : ''}.`)
    say(
      isRecovery
        ? 'Keep the passphrase away from this machine. It opens what you own today; grant it environments that you create later.'
        : owner
          ? 'They own all that you own.'
          : log.members.has(member.key.fingerprint)
            ? 'Their roles stay as they are.'
            : `They can read no shared environment yet: \`coffret auth grant development ${name} --role write\` gives one.`,
    )
    if (log.everyone.has(member.key.fingerprint)) await this.#welcomeBack(session, member.key.fingerprint)
    reportReencryption(result)
  }

  /** Giving a personal environment back takes format 2, which a script that only adds a member has not asked for. */
  async #welcomeBack(session: MemberSession, person: string): Promise<void> {
    const { log } = await look(session.store)
    if (log.restorable(person).length === 0) return
    const isWanted =
      log.format > 1 ||
      this.flags.yes ||
      (canPrompt() && (await confirm(`Give them their personal environment back? Note that ${FORMAT_2}.`)))
    if (log.format === 1 && this.flags.yes) await announceFormat2(log, true)
    say(
      isWanted
        ? `They have their personal environment back: ${places(await restorePersonal(session, person))}.`
        : `\`coffret key restore ${this.args.name}\` gives them their personal environment back.`,
    )
  }
}
