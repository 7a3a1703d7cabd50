import { CoffretError } from '@coffret/base'
import { checkPublicKey, type PublicKey } from '@coffret/crypto'
import { appendAccess } from '../access/append.js'
import { type Change, isHuman } from '../access/changes.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { findMember, requireAdmin, requireMember, requireRole } from '../access/lookup.js'
import { Bases } from '../bases.js'
import { checkName, placeName } from '../names.js'
import { stillThere } from '../read.js'
import type { Session } from '../store.js'
import { look } from '../view.js'
import { checkNewcomer, type Removal, remove, requireSuccessors } from './members.js'
import { type Reencryption, reencrypt } from './reencrypt.js'

export interface NewKey {
  name: string
  key: PublicKey
  kind?: 'person' | 'device'
  /** Where an admin adds it for someone else, the only environments to open to it. */
  only?: readonly Environment[] | undefined
}

export interface KeyChange extends Reencryption {
  member: Member
  /** What the key reads. */
  open: Environment[]
  /** What its person reads, and it does not until it is confirmed. */
  closed: Environment[]
}

/** Whether `me` is one of a person's confirmed keys. */
export function speaksFor(log: AccessLog, me: string, person: string): boolean {
  const member = log.members.get(me)
  return member?.person === person && member.confirmed && isHuman(member.kind)
}

/** A person's keys are theirs to change, and an admin's. */
export function requireKeeper(log: AccessLog, me: string, { person, name, kind }: Member): void {
  if (!speaksFor(log, me, person)) requireAdmin(log, me)
  if (isHuman(kind)) return
  const what = kind === 'token' ? 'a token' : 'a recovery passphrase'
  throw new CoffretError('usage', `${name} is ${what}, which has only one key`, 'Make a new one, and remove this one.')
}

/** The person's environments that `me` owns, and so can open to an unconfirmed key; of them `only`, and their bases. */
export async function confirmable(
  { store, key }: Session,
  log: AccessLog,
  { person, name }: Member,
  only?: readonly Environment[],
): Promise<Environment[]> {
  const me = key.publicKey.fingerprint
  const theirs = (each: Environment) => !!log.personRole(each, person)
  const ours = log.environments.filter((each) => theirs(each) && log.may(me, 'owner', each))
  if (!only) return ours
  for (const each of only) {
    if (only.some((layer) => layer.name === each.name && theirs(layer))) {
      if (theirs(each)) requireRole(log, me, 'owner', stillThere(log, each))
      continue
    }
    const hint = `A key cannot have more access than its member. An owner runs \`coffret auth grant ${each.name} ${name} --role read\` first.`
    throw new CoffretError('no-access', `${name} has no role in ${placeName(each)}`, hint)
  }
  const wanted = [...only, ...(await new Bases(store, log).neededFor(only, theirs))]
  return ours.filter(({ id }) => wanted.some((each) => each.id === id))
}

const grantsTo = (log: AccessLog, member: string, person: string, environments: readonly Environment[]) =>
  environments.map(
    (each): Change => ({
      do: 'grant',
      environment: each.id,
      member,
      role: log.personRole(each, person) ?? 'read',
      person,
    }),
  )

/** Appends a change to one key, and encrypts for it what it has gained. */
async function widen(session: Session, key: string, plan: (log: AccessLog) => Promise<Change[]>): Promise<KeyChange> {
  let before!: AccessLog
  const log = await appendAccess(session, async (view) => {
    before = view.log
    return { changes: await plan(before) }
  })
  const member = requireMember(log, key)
  const open = log.environments.filter((each) => log.may(key, 'read', each))
  const closed = log.environments.filter((each) => log.personRole(each, member.person) && !open.includes(each))
  // With nothing to append, this is a second attempt, which finishes the first.
  const gained = open.filter((each) => log === before || !before.may(key, 'read', each))
  return { member, open, closed, ...(await reencrypt(session, log, gained, `opened to a key of ${member.name}`)) }
}

async function planKey(session: Session, log: AccessLog, holder: Member, added: NewKey): Promise<Change[]> {
  const { name, key, kind = 'person', only } = added
  const { person } = holder
  const member = key.fingerprint
  const former = log.everyone.get(member)
  if (former && former.name !== holder.name) {
    throw new CoffretError('failure', `this key was ${former.name}'s, who has been removed`, 'Use a new key.')
  }
  const change: Change = { do: 'add-member', member, name, key: key.line, kind, admin: false, person }
  if (speaksFor(log, session.key.publicKey.fingerprint, person)) return [{ ...change, confirmed: true }]
  return [change, ...grantsTo(log, member, person, await confirmable(session, log, holder, only))]
}

/** Adds a further key. A person's own has all their roles; one from an admin has only those that the admin can grant. */
export async function addKey(session: Session, personName: string, added: NewKey): Promise<KeyChange> {
  checkName(added.name, 'a member')
  await checkPublicKey(added.key)
  return widen(session, added.key.fingerprint, (log) => {
    const holder = findMember(log, personName)
    requireKeeper(log, session.key.publicKey.fingerprint, holder)
    checkNewcomer(log, added)
    return planKey(session, log, holder, added)
  })
}

/** Says that a key is its person's: for everything if they say so themselves, else for what the caller owns. */
export function confirmKey(session: Session, fingerprint: string, only?: readonly Environment[]): Promise<KeyChange> {
  return widen(session, fingerprint, async (log) => {
    const target = requireMember(log, fingerprint)
    const { person, keyName: name, key, kind } = target
    if (target.confirmed) return []
    if (!only && speaksFor(log, session.key.publicKey.fingerprint, person)) {
      return [{ do: 'add-member', member: fingerprint, name, key, kind, admin: false, person, confirmed: true }]
    }
    return grantsTo(log, fingerprint, person, await confirmable(session, log, target, only))
  })
}

/** The keys that can be removed: also a replaced one, which may turn out to be lost after all. */
export const removableKeys = (log: AccessLog): Member[] =>
  [...log.everyone.values()].filter(
    ({ fingerprint, person }) =>
      log.members.has(fingerprint) || (log.people.has(person) && log.fateOf(fingerprint) === 'replaced'),
  )

export const isLastKey = (log: AccessLog, { person, fingerprint }: Member): boolean =>
  log.keysOf(person).every((each) => each.fingerprint === fingerprint)

/** Removes a key as lost: whatever it signed that this checkout has not seen is refused. The last takes its person along. */
export function removeKey(session: Session, fingerprint: string, { allowOwnerless = false } = {}): Promise<Removal> {
  const me = session.key.publicKey.fingerprint
  const choose = (log: AccessLog) => {
    const member =
      removableKeys(log).find((each) => each.fingerprint === fingerprint) ?? requireMember(log, fingerprint)
    const isAlone = !isLastKey(log, member)
    if (isAlone) requireKeeper(log, me, member)
    else requireAdmin(log, me)
    return { member, isAlone }
  }
  return remove(session, choose, allowOwnerless)
}

/**
 * Swaps a key that is not lost for another of the same name. The old one goes last, as it may be the only one that can
 * encrypt for the new; after a failure, the same call carries on.
 */
export async function replaceKey(
  session: Session,
  old: string,
  key: PublicKey,
  { allowOwnerless = false } = {},
): Promise<KeyChange> {
  const me = session.key.publicKey.fingerprint
  await checkPublicKey(key)
  const result = await widen(session, key.fingerprint, async (log) => {
    const holder = requireMember(log, old)
    requireKeeper(log, me, holder)
    const isOwn = speaksFor(log, me, holder.person)
    // An admin hands on only what they own themselves, so they cannot make up for a last owner.
    if (!isOwn && me !== old) requireSuccessors(log, [holder], allowOwnerless)
    const successor = log.members.get(key.fingerprint)
    if (successor?.person === holder.person && successor !== holder && (successor.confirmed || !isOwn)) return []
    if (successor?.person !== holder.person || successor === holder) checkNewcomer(log, { name: key.fingerprint, key })
    return planKey(session, log, holder, {
      name: holder.keyName,
      key,
      kind: holder.kind === 'device' ? 'device' : 'person',
    })
  })
  const { log } = await look(session.store)
  const failed = result.unfinished.find(({ environment }) => log.may(me, 'write', environment))
  if (failed) {
    const { code, reason, hint = '' } = failed.error
    throw new CoffretError(
      code,
      `the new key is added, but the old one stays: ${reason}`,
      `${hint} Then run this again.`,
    )
  }
  await appendAccess(session, () => ({
    changes: [{ do: 'remove-member', member: old, pins: {}, person: result.member.person, replaced: true }],
  }))
  return result
}

/** Gives someone who was removed and added again their personal environment back. Their key opens it as it is. */
export async function restorePersonal(session: Session, person: string): Promise<Environment[]> {
  let layers: Environment[] = []
  await appendAccess(session, ({ log }) => {
    layers = log.restorable(person)
    return {
      changes: layers.map(({ id }) => ({
        do: 'grant',
        environment: id,
        member: person,
        role: 'owner',
        restores: true,
      })),
    }
  })
  return layers
}

/**
 * The current keys that these added, or that those added in turn, and that their holder may therefore have a copy of.
 * To confirm a key counts as adding it. The trail ends at `me`, and at their other confirmed keys.
 */
export function addedBy(log: AccessLog, keys: readonly string[], me?: string): Member[] {
  const found = new Set(keys)
  // What a lost key of my own has added may be a thief's.
  const spared = me && !keys.some((key) => log.personOf(key) === log.personOf(me)) && log.personOf(me)
  const isMine = (key: string) => key === me || (!!spared && speaksFor(log, key, spared))
  for (const { record, change } of log.standing()) {
    if (change.do !== 'add-member' || !found.has(record.author) || isMine(change.member)) continue
    if (change.confirmed || log.everyone.get(change.member)?.addedBy === record.author) found.add(change.member)
  }
  return [...log.members.values()].filter(({ fingerprint }) => found.has(fingerprint) && !keys.includes(fingerprint))
}
