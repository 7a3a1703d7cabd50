import { CoffretError } from '@coffret/base'
import { checkPublicKey, parsePublicKey } from '@coffret/crypto'
import { appendAccess } from '../access/append.js'
import type { Change, Role } from '../access/changes.js'
import { type Entry, ROLE_LEVEL } from '../access/levels.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { adminsOf, listNames } from '../access/lookup.js'
import { placeName, shortId } from '../names.js'
import type { Session } from '../store.js'
import { speaksFor } from './keys.js'
import { checkNewcomer, currentHeads } from './members.js'
import { type Reencryption, reencrypt } from './reencrypt.js'

/** A new member or a grant that fell with its author's right, and that nobody has made again or declined. */
export interface FallenChange extends Entry {
  change: Extract<Change, { do: 'add-member' | 'grant' }>
  /** Of a grant. */
  environment: Environment | undefined
}

const levelOf = (role: Role | undefined) => (role ? ROLE_LEVEL[role] : 0)

const subjectOf = (change: Change) =>
  'member' in change
    ? `${change.member} ${'environment' in change ? change.environment : ''} ${'person' in change ? change.person : ''}`
    : ''

export function fallenChanges(log: AccessLog): FallenChange[] {
  return log.fallen.flatMap((entry): FallenChange[] => {
    const { change } = entry
    if (change.do !== 'add-member' && change.do !== 'grant') return []
    const { member } = change
    const environment = log.environments.find(({ id }) => change.do === 'grant' && id === change.environment)
    const holder = log.people.get(member)
    const isLacking =
      change.do === 'grant'
        ? environment &&
          !change.person &&
          !change.restores &&
          levelOf(log.personRole(environment, member, 'meant')) >= levelOf(change.role) &&
          levelOf(log.personRole(environment, member, 'waiting')) < levelOf(change.role)
        : change.person
          ? log.people.has(change.person) && log.lacksMeantTrust(change.person, member)
          : holder
            ? change.admin && !holder.admin
            : log.isMeantMember(member)
    const isOpen = isLacking && !log.standing(entry).some((later) => subjectOf(later.change) === subjectOf(change))
    return isOpen ? [{ ...entry, change, environment }] : []
  })
}

/** Nobody can grant an environment that has no owner, so a fallen grant there is adopted by making it anew. */
const isOwnerless = (log: AccessLog, { environment }: FallenChange) =>
  environment !== undefined && log.holders(environment, 'owner').length === 0

export function decidersOf(log: AccessLog, fallen: FallenChange): Member[] {
  const { change, environment } = fallen
  if (environment && !isOwnerless(log, fallen)) return log.holders(environment, 'owner')
  const own = change.person ? log.keysOf(change.person).filter(({ confirmed }) => confirmed) : []
  return [...new Set([...own, ...adminsOf(log)])]
}

/** All that adopting a change would do, in words. */
export function effectOf(log: AccessLog, fallen: FallenChange): string {
  const { change, environment } = fallen
  if (change.do === 'grant') {
    const place = placeName(environment as Environment)
    const grant = `gives ${log.everyone.get(change.member)?.name} ${change.role} on ${place}`
    return isOwnerless(log, fallen)
      ? `sets ${place} aside, as it has no owner, for a second adoption that ${grant}`
      : grant
  }
  if (change.person) {
    const name = log.everyone.get(change.person)?.name
    return `adds the key ${change.name} (${change.member}) for ${name}, with all their roles if ${name} adopts it, and else unconfirmed`
  }
  const roles = log.environments.flatMap((each) => {
    const role = log.personRole(each, change.member, 'waiting')
    return role && !log.people.has(change.member) ? `${role} on ${placeName(each)}` : []
  })
  const kind = change.admin ? `${change.kind} and admin` : change.kind
  return `adds ${change.name} (${kind}, ${change.member})${roles[0] ? `, who gets ${roles.join(', ')}` : ''}`
}

/** Those of a record's fallen changes that the caller may decide. */
function toDecide(log: AccessLog, me: string, record: string): FallenChange[] {
  const open = fallenChanges(log).filter((each) => each.record.id === record)
  const ours = open.filter((each) => decidersOf(log, each).some(({ fingerprint }) => fingerprint === me))
  if (ours.length > 0 || !open[0]) return ours
  throw new CoffretError(
    'no-access',
    `${log.nameOf(me)} has no right to make that change: ${log.describe(open[0])}`,
    `Ask ${listNames(decidersOf(log, open[0])) || 'an admin'} to decide on ${shortId(record)}.`,
  )
}

/** Makes a record's fallen changes again under the caller's signature, as far as their own rights go. */
export async function adoptChanges(session: Session, record: string): Promise<Reencryption> {
  const me = session.key.publicKey.fingerprint
  let before!: AccessLog
  const log = await appendAccess(session, async ({ log }) => {
    before = log
    const changes: Change[] = []
    for (const fallen of toDecide(log, me, record)) {
      const { change } = fallen
      if (change.do === 'add-member') {
        const key = parsePublicKey(change.key)
        await checkPublicKey(key)
        const isKnown = change.person
          ? log.members.get(change.member)?.person === change.person
          : log.people.has(change.member)
        if (!isKnown) checkNewcomer(log, { ...change, key })
        if (change.person) {
          const { confirmed: _, ...unconfirmed } = change
          changes.push(speaksFor(log, me, change.person) ? { ...change, confirmed: true } : unconfirmed)
          continue
        }
      }
      if (change.do === 'add-member' || !isOwnerless(log, fallen)) changes.push(change)
      else if (session.store.backend.sync) changes.push({ do: 'delete-environment', environment: change.environment })
      else {
        const hint = 'A reader can export it, and an admin can then delete it and create it again.'
        throw new CoffretError('failure', 'on a remote backend, an environment with no owner cannot be set aside', hint)
      }
    }
    return { changes }
  })
  const widened = log.environments.filter((each) =>
    log.holders(each, 'read').some(({ fingerprint }) => !before.may(fingerprint, 'read', each)),
  )
  return reencrypt(session, log, widened, `adopted ${shortId(record)}`)
}

/** Records that a record's fallen changes are not wanted, by confirming what each of their subjects has today. */
export async function declineChanges({ store, key }: Session, record: string): Promise<void> {
  const me = key.publicKey.fingerprint
  await appendAccess({ store, key }, async ({ log }) => {
    const pins = await currentHeads(store, log.environments)
    const changes = toDecide(log, me, record).map((fallen): Change => {
      const { change, environment } = fallen
      const { member } = change
      if (environment) {
        if (isOwnerless(log, fallen)) {
          const hint = `Adopt it, or delete the environment with \`coffret env delete ${environment.name}\`.`
          throw new CoffretError('failure', `${placeName(environment)} has no owner who could decline a grant`, hint)
        }
        const keep = log.personRole(environment, member, 'waiting')
        return {
          do: 'revoke',
          environment: environment.id,
          member,
          ...(keep && { keep }),
          pins: pins[environment.id] ?? [],
        }
      }
      if (change.person) return { do: 'remove-member', member, pins, person: change.person }
      const held = log.people.has(member) && log.everyone.get(member)
      if (!held) return { do: 'remove-member', member, pins }
      const { name, kind, kdf } = held
      return { do: 'add-member', member, name, key: held.key, kind, admin: false, ...(kdf && { kdf }) }
    })
    return { changes }
  })
}
