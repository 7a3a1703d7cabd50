import { CoffretError } from '@coffret/base'
import type { MemberSession } from '@coffret/project'
import {
  type AccessLog,
  addedBy,
  isLastKey,
  labelOf,
  look,
  type Member,
  type Removal,
  removeKey,
  removeMember,
  requireAdmin,
  requireKeeper,
} from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { announceFormat2 } from '../reports/keys.js'
import { reportRemoval } from '../reports/offboarding.js'
import { say, warn } from '../ui/output.js'
import { canPrompt, confirm } from '../ui/prompt.js'
import { requireConsent } from './confirm.js'
import * as shared from './flags.js'

export const removalFlags = {
  'allow-ownerless': Flags.boolean({ summary: 'Go ahead even if they are the last owner of an environment' }),
  'and-added': Flags.boolean({ summary: 'Also remove the keys, tokens and members that they added, except you' }),
  yes: shared.yes,
}

interface Options {
  yes: boolean
  'allow-ownerless'?: boolean
  'and-added'?: boolean
}

const kindOf = ({ kind, person, fingerprint }: Member) =>
  person !== fingerprint ? 'key' : kind === 'recovery' ? 'recovery passphrase' : kind

/** Removes a person with all their keys. */
export async function purge(session: MemberSession, { name, fingerprint, person }: Member, options: Options) {
  requireAdmin(session.log, session.key.publicKey.fingerprint)
  const { length } = session.log.keysOf(person)
  const keys = length > 1 ? `, with all ${length} of their keys,` : ''
  await requireConsent(`remove ${name}${keys} from the project and from every environment`, options.yes)
  const removal = await removeMember(session, fingerprint, { allowOwnerless: options['allow-ownerless'] })
  const everTheirs = [...session.log.everyone.values()].filter((each) => each.person === person)
  await followUp(session, removal, everTheirs, options)
}

/** Removes one key, as lost. A person's last key takes them along. */
export async function removeLostKey(session: MemberSession, key: Member, options: Options, consent = requireConsent) {
  const { log } = session
  if (isLastKey(log, key)) {
    requireAdmin(log, session.key.publicKey.fingerprint)
    await consent(`remove ${key.name} from the project and from every environment`, options.yes)
  } else {
    requireKeeper(log, session.key.publicKey.fingerprint, key)
    await consent(`remove the key ${key.keyName} of ${key.name} (${key.fingerprint}) for good`, options.yes)
    await announceFormat2(log, options.yes)
  }
  const removal = await removeKey(session, key.fingerprint, { allowOwnerless: options['allow-ownerless'] })
  await followUp(session, removal, [key], options)
}

/** Whoever added a key may have kept a copy. `--yes` alone removes none, as most are colleagues and working tokens. */
async function followUp(session: MemberSession, first: Removal, gone: Member[], options: Options): Promise<void> {
  const me = session.key.publicKey.fingerprint
  const failures: CoffretError[] = []
  const attempt = (work: Promise<void>) =>
    work.catch((error) => (error instanceof CoffretError ? void failures.push(error) : Promise.reject(error)))
  await attempt(reportRemoval(session, first))
  // The HTTP vault shows nothing more to someone who has just left.
  const hasLeft = first.keys.some(({ fingerprint }) => fingerprint === me)
  const current = async (): Promise<AccessLog> => (hasLeft ? session.log : (await look(session.store)).log)
  const fingerprints = gone.map(({ fingerprint }) => fingerprint)
  const added = addedBy(await current(), fingerprints, me)
  if (added.length > 0)
    say(`${gone.length > 1 ? first.member.name : labelOf(first.member)} added these, and may still hold them:`)
  for (const each of added) say(`  ${labelOf(each)}, a ${kindOf(each)}: \`coffret key remove ${each.fingerprint}\``)
  for (const each of hasLeft ? [] : added.toReversed()) {
    const isWanted =
      options['and-added'] || (!options.yes && canPrompt() && (await confirm(`Remove ${labelOf(each)} too?`)))
    if (!isWanted) continue
    await attempt(
      removeKey(session, each.fingerprint, { allowOwnerless: options['allow-ownerless'] }).then((removal) =>
        reportRemoval(session, removal),
      ),
    )
  }
  const [failure, ...others] = failures
  for (const { reason, hint } of others) warn(hint ? `${reason}\n${hint}` : reason)
  if (failure) throw failure
}
