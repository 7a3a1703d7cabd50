import { CoffretError } from '@coffret/base'
import { checkPublicKey, type Kdf, type PublicKey } from '@coffret/crypto'
import { appendAccess } from '../access/append.js'
import type { Change, MemberKind, Role } from '../access/changes.js'
import { ROLE_LEVEL } from '../access/levels.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { adminsOf, findMember, labelOf, requireAdmin, requireRole } from '../access/lookup.js'
import { Bases, readGrant } from '../bases.js'
import { LIMITS } from '../limits.js'
import { checkName, commandAt, placeName, refOf } from '../names.js'
import { stillThere } from '../read.js'
import type { Session, Store } from '../store.js'
import { runTask } from '../task.js'
import { readRefs } from '../view.js'
import { type Reencryption, reencrypt } from './reencrypt.js'

export interface NewMember {
  name: string
  key: PublicKey
  /** Default `person`. */
  kind?: MemberKind | undefined
  admin?: boolean | undefined
  kdf?: Kdf | undefined
  /** Roles given in the same record. The caller must own each environment. */
  grants?: readonly { environment: Environment; role: Role }[] | undefined
}

export function checkNewcomer(log: AccessLog, { name, key, admin, kdf, kind = 'person' }: NewMember): void {
  const holder = log.members.get(key.fingerprint)
  if (holder?.name === name && holder.kind === kind && admin && !holder.admin) return
  if (holder) {
    const hint = `Use another key. \`coffret auth list\` shows the roles that ${holder.name} has.`
    throw new CoffretError('failure', `this key is already a member, named ${labelOf(holder)}`, hint)
  }
  if (log.fateOf(key.fingerprint)) {
    const reason = `this key was ${log.fateOf(key.fingerprint) === 'lost' ? 'removed as lost' : 'replaced'}, and cannot come back`
    throw new CoffretError('failure', reason, 'Use a new key.')
  }
  const namesake = [...log.members.values()].find((member) => member.name === name || member.keyName === name)
  if (namesake) {
    const hint = `Choose another name. For another key of ${namesake.name}'s, add one such as ${name}-laptop with --for ${namesake.name}.`
    throw new CoffretError('failure', `there is already a member named ${name}`, hint)
  }
  if (log.members.size >= LIMITS.members) {
    throw new CoffretError('invalid', 'the project is at its limit of 1,000 members', 'Remove one first.')
  }
  if (kdf && [...log.members.values()].filter((member) => member.kdf).length >= LIMITS.recoveryMembers) {
    throw new CoffretError('invalid', 'the project is at its limit of 16 recovery passphrases', 'Remove one first.')
  }
}

/** Adds a member, or makes an existing one an admin. */
export async function addMember(session: Session, newcomer: NewMember): Promise<Reencryption> {
  const { name, key, kind = 'person', admin = false, kdf, grants = [] } = newcomer
  const me = session.key.publicKey.fingerprint
  checkName(name, 'a member')
  await checkPublicKey(key)
  const granted = grants.map(({ environment }) => environment)
  let bases: Environment[] = []
  const log = await appendAccess(session, async ({ log }) => {
    requireAdmin(log, me)
    checkNewcomer(log, newcomer)
    // To make an admin, any key of theirs stands for the person.
    const first = log.everyone.get(log.members.get(key.fingerprint)?.person ?? '')
    const { fingerprint: member, key: line } = first ?? { fingerprint: key.fingerprint, key: key.line }
    const changes: Change[] = [{ do: 'add-member', member, name, key: line, kind, admin, ...(kdf && { kdf }) }]
    for (const { environment, role } of grants) {
      requireRole(log, me, 'owner', stillThere(log, environment))
      changes.push({ do: 'grant', environment: environment.id, member, role })
    }
    bases = await new Bases(session.store, log).lacking(me, { name, person: member }, granted)
    return { changes: [...changes, ...bases.map((base) => readGrant(base, member))] }
  })
  return {
    ...(await reencrypt(session, log, [...bases, ...granted], `granted to ${name}`)),
    ...(bases[0] && { bases }),
  }
}

export async function currentHeads(
  store: Store,
  environments: readonly Environment[],
): Promise<Record<string, string[]>> {
  const { refs } = await runTask(readRefs(store, [...new Set(environments.map(refOf))]))
  return Object.fromEntries(environments.map((each) => [each.id, refs.get(refOf(each)) ?? []]))
}

/** Whether these keys are all that own an environment. */
const areOnlyOwners = (log: AccessLog, environment: Environment, keys: readonly Member[]) => {
  const owners = log.holders(environment, 'owner')
  return owners.length > 0 && owners.every((owner) => keys.includes(owner))
}

const handOver = (environment: Environment) =>
  commandAt(environment, `auth grant ${environment.name} NAME --role owner`)

export interface Removal extends Reencryption {
  member: Member
  /** The keys that went. */
  keys: Member[]
  /** The person stays, with their other keys. */
  isAlone: boolean
  /** Environments that nobody else could read. They stay, unreadable, until an admin deletes them. */
  abandoned: Environment[]
}

/** Refuses to take away the last keys that run the project, or a shared environment. */
export function requireSuccessors(log: AccessLog, keys: readonly Member[], allowOwnerless: boolean): void {
  const [{ name, person, admin }] = keys as [Member]
  if (admin && adminsOf(log).every((each) => keys.includes(each))) {
    const hint = 'Add another first, with `coffret key add NAME --from-file FILE --admin`. That grants no environment.'
    throw new CoffretError('failure', `${name} is the last admin`, hint)
  }
  const isPrivate = (each: Environment) => each.personal && each.person === person
  const owned = log.environments.filter((each) => areOnlyOwners(log, each, keys) && !isPrivate(each))
  if (!owned[0] || allowOwnerless) return
  throw new CoffretError(
    'failure',
    `${name} is the last owner of ${owned.map(placeName).join(', ')}`,
    `Have them run ${handOver(owned[0])} first. Or add --allow-ownerless: nobody can then grant access there.`,
  )
}

/** Removes a person, or with `isAlone` one key of theirs, and re-encrypts what those keys could read. */
export async function remove(
  session: Session,
  choose: (log: AccessLog) => { member: Member; isAlone: boolean },
  allowOwnerless: boolean,
): Promise<Removal> {
  let member!: Member
  let keys: Member[] = []
  let readable: Environment[] = []
  const log = await appendAccess(session, async ({ log }) => {
    const chosen = choose(log)
    member = chosen.member
    const { fingerprint, person } = member
    keys = chosen.isAlone ? [member] : log.keysOf(person)
    requireSuccessors(log, keys, allowOwnerless)
    // A replaced key has no role left, but the latest versions may still be encrypted for it.
    const goesByKeys = chosen.isAlone && log.members.has(fingerprint)
    readable = log.environments.filter(
      (each) =>
        keys.some((key) => log.may(key.fingerprint, 'read', each)) || (!goesByKeys && log.personRole(each, person)),
    )
    // Every environment is pinned, since a head that they did not write may rest on a grant that they made.
    const pins = await currentHeads(session.store, log.environments)
    return {
      changes: [{ do: 'remove-member', member: person, pins, ...(chosen.isAlone && { member: fingerprint, person }) }],
    }
  })
  const abandoned = readable.filter((each) => log.holders(each, 'read').length === 0)
  const shared = readable.filter((each) => !abandoned.includes(each))
  const note = `${keys.length > 1 ? member.name : labelOf(member)} removed`
  return {
    member,
    keys,
    isAlone: log.people.has(member.person),
    abandoned,
    ...(await reencrypt(session, log, shared, note)),
  }
}

/** Removes a member from the project with all their keys, and re-encrypts what they could read. */
export async function removeMember(session: Session, name: string, { allowOwnerless = false } = {}): Promise<Removal> {
  const choose = (log: AccessLog) => {
    requireAdmin(log, session.key.publicKey.fingerprint)
    return { member: findMember(log, name), isAlone: false }
  }
  return remove(session, choose, allowOwnerless)
}

/**
 * Gives a member exactly this role in each environment, or none, and re-encrypts where the readers change. A new reader
 * is granted the bases too.
 */
export async function setRole(
  session: Session,
  environments: readonly Environment[],
  name: string,
  role: Role | undefined,
): Promise<Reencryption & { member: Member }> {
  const me = session.key.publicKey.fingerprint
  let member!: Member
  let affected: Environment[] = []
  let bases: Environment[] = []
  const log = await appendAccess(session, async ({ log }) => {
    member = findMember(log, name)
    const { person } = member
    if (member.kind === 'token' && role && role !== 'read') {
      throw new CoffretError('usage', `${member.name} is a token, and a token only reads`, 'Use --role read.')
    }
    const changes: Change[] = []
    affected = []
    for (const environment of environments) {
      requireRole(log, me, 'owner', stillThere(log, environment))
      const held = log.personRole(environment, person)
      if (!held !== !role) affected.push(environment)
      const subject = { environment: environment.id, member: person }
      if (role && (!held || ROLE_LEVEL[role] >= ROLE_LEVEL[held])) changes.push({ do: 'grant', ...subject, role })
      else if (held) {
        if (areOnlyOwners(log, environment, log.keysOf(person))) {
          const reason = `${member.name} is the last owner of ${placeName(environment)}`
          throw new CoffretError('failure', reason, `Make another owner first, with ${handOver(environment)}.`)
        }
        const pins = (await currentHeads(session.store, [environment]))[environment.id] ?? []
        changes.push({ do: 'revoke', ...subject, ...(role && { keep: role }), pins })
      }
    }
    bases = role ? await new Bases(session.store, log).lacking(me, member, affected) : []
    return { changes: [...changes, ...bases.map((base) => readGrant(base, person))] }
  })
  const note = `${role ? 'granted to' : 'revoked from'} ${member.name}`
  return { member, ...(await reencrypt(session, log, [...bases, ...affected], note)), ...(bases[0] && { bases }) }
}
