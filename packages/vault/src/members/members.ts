import { CoffretError } from '@coffret/base'
import { checkPublicKey, type Kdf, type PublicKey } from '@coffret/crypto'
import { appendAccess } from '../access/append.js'
import type { Change, MemberKind, Role } from '../access/changes.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { adminsOf, findMember, requireAdmin, requireRole } from '../access/lookup.js'
import { ROLE_LEVEL } from '../access/rights.js'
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
    const hint = holder.admin || holder.kind === 'token' ? 'Use another key.' : 'To make them an admin, add --admin.'
    throw new CoffretError('failure', `this key is already a member, named ${holder.name}`, hint)
  }
  if ([...log.members.values()].some((member) => member.name === name)) {
    const hint = `Choose another name, such as ${name}-laptop, or remove that member first.`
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
  const member = key.fingerprint
  const granted = grants.map(({ environment }) => environment)
  let bases: Environment[] = []
  const log = await appendAccess(session, async ({ log }) => {
    requireAdmin(log, me)
    checkNewcomer(log, newcomer)
    const changes: Change[] = [{ do: 'add-member', member, name, key: key.line, kind, admin, ...(kdf && { kdf }) }]
    for (const { environment, role } of grants) {
      requireRole(log, me, 'owner', stillThere(log, environment))
      changes.push({ do: 'grant', environment: environment.id, member, role })
    }
    bases = await new Bases(session.store, log).lacking(me, { name, fingerprint: member }, granted)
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

const isOnlyOwner = (log: AccessLog, environment: Environment, { fingerprint }: Member) =>
  log.may(fingerprint, 'owner', environment) && log.holders(environment, 'owner').length === 1

const handOver = (environment: Environment) =>
  commandAt(environment, `auth grant ${environment.name} NAME --role owner`)

export interface Removal extends Reencryption {
  member: Member
  /** Environments that nobody else could read. They stay, unreadable, until an admin deletes them. */
  abandoned: Environment[]
}

/** Removes a member from the project, and re-encrypts what they could read. */
export async function removeMember(session: Session, name: string, { allowOwnerless = false } = {}): Promise<Removal> {
  let member!: Member
  let readable: Environment[] = []
  const log = await appendAccess(session, async ({ log }) => {
    requireAdmin(log, session.key.publicKey.fingerprint)
    member = findMember(log, name)
    if (member.admin && adminsOf(log).length === 1) {
      const hint = 'Add another first, with `coffret key add NAME --admin`.'
      throw new CoffretError('failure', `${member.name} is the last admin`, hint)
    }
    readable = log.environments.filter((each) => log.may(member.fingerprint, 'read', each))
    const isPrivate = (each: Environment) => each.personal && each.creator === member.fingerprint
    const owned = readable.filter((each) => isOnlyOwner(log, each, member) && !isPrivate(each))
    if (owned[0] && !allowOwnerless) {
      throw new CoffretError(
        'failure',
        `${member.name} is the last owner of ${owned.map(placeName).join(', ')}`,
        `Have them run ${handOver(owned[0])} first. Or add --allow-ownerless: nobody can then grant access there.`,
      )
    }
    // Every environment is pinned, since a head that they did not write may rest on a grant that they made.
    const pins = await currentHeads(session.store, log.environments)
    return { changes: [{ do: 'remove-member', member: member.fingerprint, pins }] }
  })
  const abandoned = readable.filter((each) => log.holders(each, 'read').length === 0)
  const shared = readable.filter((each) => !abandoned.includes(each))
  return { member, abandoned, ...(await reencrypt(session, log, shared, `${member.name} removed`)) }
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
    const { fingerprint } = member
    if (member.kind === 'token' && role && role !== 'read') {
      throw new CoffretError('usage', `${member.name} is a token, and a token only reads`, 'Use --role read.')
    }
    const changes: Change[] = []
    affected = []
    for (const environment of environments) {
      requireRole(log, me, 'owner', stillThere(log, environment))
      const held = log.roleOf(environment, fingerprint)
      if (!held !== !role) affected.push(environment)
      const subject = { environment: environment.id, member: fingerprint }
      if (role && (!held || ROLE_LEVEL[role] >= ROLE_LEVEL[held])) changes.push({ do: 'grant', ...subject, role })
      else if (held) {
        if (isOnlyOwner(log, environment, member)) {
          const reason = `${member.name} is the last owner of ${placeName(environment)}`
          throw new CoffretError('failure', reason, `Make another owner first, with ${handOver(environment)}.`)
        }
        const pins = (await currentHeads(session.store, [environment]))[environment.id] ?? []
        changes.push({ do: 'revoke', ...subject, ...(role && { keep: role }), pins })
      }
    }
    bases = role ? await new Bases(session.store, log).lacking(me, member, affected) : []
    return { changes: [...changes, ...bases.map((base) => readGrant(base, fingerprint))] }
  })
  const note = `${role ? 'granted to' : 'revoked from'} ${member.name}`
  return { member, ...(await reencrypt(session, log, [...bases, ...affected], note)), ...(bases[0] && { bases }) }
}
