import { publicKeyFrom } from '@coffret/project/keys'
import { addMember, checkName, requireAdmin } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { ownedBy, recoveryMember } from '../../support/recovery.js'
import { print, say } from '../../ui/output.js'
import { ask, canPrompt } from '../../ui/prompt.js'

export default class KeyAddCommand extends CoffretCommand<typeof KeyAddCommand> {
  static override summary = 'Add a member by their public key, or a recovery member by a passphrase'
  static override description =
    'Only an admin may. With --from-passphrase it offers a generated phrase on a terminal; without one it takes COFFRET_PASSPHRASE or standard input, or else prints a generated phrase. A weak phrase is refused.'
  static override examples = [
    'coffret key add bob --from-file bob.pub',
    'coffret key add carol --from-string "ssh-ed25519 AAAAC3..." --admin',
    'coffret key add recovery --from-passphrase',
  ]
  static override args = { name: shared.required("The member's name") }
  static override flags = {
    'from-file': Flags.string({
      char: 'f',
      helpValue: 'FILE',
      summary: 'An SSH or PEM public key, or a private key to derive it from',
    }),
    'from-ssh': Flags.string({
      aliases: ['from-private-key'],
      helpValue: 'PATH',
      summary: 'The same, where a bare name is looked up in ~/.ssh',
    }),
    'from-string': Flags.string({ char: 's', helpValue: 'KEY', summary: 'The text of a public key' }),
    'from-passphrase': Flags.boolean({ summary: 'Make a recovery member: an admin who owns all that you own' }),
    admin: Flags.boolean({ summary: 'Let them add and remove members' }),
    owner: Flags.boolean({ summary: 'Make them an owner of all that you own, as for a second machine of yours' }),
  }

  async run(): Promise<void> {
    const { name } = this.args
    const { 'from-passphrase': isRecovery, admin, owner } = this.flags
    const { file, ssh, text } = await this.#keyGiven()
    if ([file, ssh, text, isRecovery || undefined].filter((given) => given !== undefined).length !== 1) {
      throw this.usage('give one of --from-file, --from-ssh, --from-string and --from-passphrase')
    }
    checkName(name, 'a member')
    const session = await this.session()
    requireAdmin(session.log, session.key.publicKey.fingerprint)
    const { member, phrase } = isRecovery
      ? await recoveryMember(session, name)
      : {
          member: {
            name,
            admin,
            grants: owner ? ownedBy(session) : [],
            key: await publicKeyFrom(this.context, { file, ssh, text }),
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
          : `They can read nothing yet: \`coffret auth grant development ${name}\` gives access.`,
    )
    reportReencryption(result)
  }

  /** With no flag, a terminal is asked. */
  async #keyGiven(): Promise<Partial<Record<'file' | 'ssh' | 'text', string>>> {
    const { 'from-file': file, 'from-ssh': ssh, 'from-string': text, 'from-passphrase': isRecovery } = this.flags
    if ((file ?? ssh ?? text) !== undefined || isRecovery || !canPrompt()) return { file, ssh, text }
    const answer = (await ask("Their public key's line, or the path of its file: ")).trim()
    return /^ssh-\S+\s/.test(answer) ? { text: answer } : { ssh: answer || undefined }
  }
}
