import { isatty } from 'node:tty'
import { CoffretError, decodeText } from '@coffret/base'
import { checkPassphrase, generatePassphrase, keyFromPassphrase, newKdf } from '@coffret/crypto'
import type { MemberSession } from '@coffret/project'
import type { NewMember } from '@coffret/vault/internal'
import { say } from '../ui/output.js'
import { askHidden, canPrompt, readStdin } from '../ui/prompt.js'

/** The grants that make someone an owner of all that this member owns. */
export const ownedBy = ({ log, key }: MemberSession): NewMember['grants'] =>
  log.environments
    .filter((each) => log.may(key.publicKey.fingerprint, 'owner', each))
    .map((environment) => ({ environment, role: 'owner' }))

/** The user's own phrase; undefined to have one generated. */
async function ownPhrase(session: MemberSession): Promise<string | undefined> {
  // The variable may be there to open the user's key, and a recovery phrase must not be that one by accident.
  if (process.env.COFFRET_PASSPHRASE && !session.wasLocked) return process.env.COFFRET_PASSPHRASE
  if (!canPrompt())
    return isatty(0) ? undefined : decodeText(await readStdin(4096), 'standard input').trim() || undefined
  const typed = await askHidden('Recovery passphrase (press Enter for a generated one): ')
  if (typed === '') return undefined
  checkPassphrase(typed)
  if (typed === (await askHidden('Type it again: '))) return typed
  throw new CoffretError('invalid', 'the two passphrases differ', 'Try again.')
}

/** A member whose key comes from a passphrase, able to stand in for the caller. `phrase` is set if it was generated. */
export async function recoveryMember(
  session: MemberSession,
  name: string,
): Promise<{ member: NewMember; phrase?: string }> {
  const own = await ownPhrase(session)
  if (own === undefined) say('Generating a passphrase. It is shown only this once.')
  else checkPassphrase(own)
  const phrase = own ?? generatePassphrase()
  const kdf = newKdf()
  const { publicKey } = await keyFromPassphrase(phrase, kdf)
  return {
    member: { name, key: publicKey, kind: 'recovery', admin: true, kdf, grants: ownedBy(session) },
    ...(own === undefined && { phrase }),
  }
}
