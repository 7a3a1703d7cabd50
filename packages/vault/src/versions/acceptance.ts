import { CoffretError } from '@coffret/base'
import { parsePublicKey } from '@coffret/crypto'
import type { AccessLog, Environment, Member } from '../access/log.js'
import type { Entry } from '../access/rights.js'
import { commandAt, placeName, shortId } from '../names.js'
import { recipientsOf } from '../recipients.js'
import type { Task } from '../task.js'
import type { History } from './history.js'
import type { Version } from './version.js'

export const resolveCommand = (environment: Environment, action: 'adopt' | 'drop', id: string): string =>
  commandAt(environment, `resolve -e ${environment.name} --${action} ${shortId(id)}`)

function forged(environment: Environment, version: Version, problem: string): CoffretError {
  return new CoffretError(
    'integrity',
    `version ${shortId(version.id)} of ${placeName(environment)} ${problem}`,
    `Revert the commit that added it, or have a writer run ${resolveCommand(environment, 'drop', version.id)}.`,
  )
}

export function checkSignature(log: AccessLog, environment: Environment, version: Version): void {
  const author = log.everyone.get(version.header.author)
  if (!author) throw forged(environment, version, 'is signed by a key that is not a member')
  if (!version.isSignedBy(parsePublicKey(author.key))) {
    throw forged(environment, version, 'has a signature that does not match')
  }
}

/** Refuses a version whose author could not write even by the access log that they had before them. */
export function checkAuthority(log: AccessLog, environment: Environment, version: Version): void {
  const { author, access } = version.header
  if (!log.contains(access) || log.accepts(environment, author, access, () => false)) return
  if (log.at(access).may(author, 'write', environment)) return
  throw forged(environment, version, `is signed by ${log.nameOf(author)}, who had no right to write it`)
}

/**
 * Why a head with a good signature cannot be used as it is, if so. A head that a removal has not pinned, and whose
 * writer had not seen that removal, may carry the removed member's work, so its own line is checked back to the pins.
 */
export function* objectionTo(history: History, log: AccessLog, head: Version): Task<string | undefined> {
  const { environment } = history
  if (!log.contains(head.header.access)) return 'rests on a change of access that the log does not hold'

  const unpinned = new Map<Entry, Set<Version>>()
  for (const [removal, pins] of log.removalsAfter(head.header.access, environment)) {
    if (pins.includes(head.id)) continue
    const pinned: Version[] = []
    for (const id of pins) {
      const version = yield* history.peek(id)
      if (version?.header.environment === environment.id) pinned.push(version)
    }
    const { onlyLeft, missing } = yield* history.compare([head], pinned)
    const parents = new Set(onlyLeft.flatMap(({ header }) => header.parents))
    if (missing.some((id) => parents.has(id) && !pins.includes(id))) {
      return `was written before its author knew that ${log.describe(removal)}, and its missing history may hold their work`
    }
    unpinned.set(removal, new Set(onlyLeft))
  }
  for (const version of new Set([head, ...[...unpinned.values()].flatMap((versions) => [...versions])])) {
    const { author, access } = version.header
    if (log.accepts(environment, author, access, (removal) => unpinned.get(removal)?.has(version) ?? false)) continue
    return `holds work by ${log.nameOf(author)}, whose right to write was taken away before it was merged`
  }
  return undefined
}

export function needsDecision(environment: Environment, head: Version, objection: string): CoffretError {
  return new CoffretError(
    'integrity',
    `version ${shortId(head.id)} of ${placeName(environment)} ${objection}`,
    `A writer can keep it with ${resolveCommand(environment, 'adopt', head.id)}, ` +
      `or discard it with ${resolveCommand(environment, 'drop', head.id)}.`,
  )
}

/**
 * A version that rests on a lost change of access shows what that change did: it leaves out whoever was removed. To
 * adopt or drop it would quietly let them back in, so that waits for a new removal, or for a grant made since.
 */
export function reopening(
  log: AccessLog,
  environment: Environment,
  version: Version,
  readers?: readonly Member[],
): CoffretError | undefined {
  const { access, author, time } = version.header
  if (log.contains(access) || !(readers || log.may(author, 'write', environment))) return undefined
  const isRecipient = recipientsOf(version)
  const grants = log.standing().flatMap(({ record, change }) => {
    const isFresh = change.do === 'grant' && change.environment === environment.id && record.time > time
    return isFresh ? change.member : []
  })
  const [member] = (readers ?? log.holders(environment, 'read')).filter(
    ({ fingerprint, person }) => !isRecipient(fingerprint) && !grants.includes(person),
  )
  if (!member) return undefined
  const grant = `auth grant ${environment.name} ${member.name} --role ${log.personRole(environment, member.person, 'meant')}`
  const removal =
    log.keysOf(member.person).length > 1 ? `key remove ${member.fingerprint}` : `auth purge ${member.name}`
  return new CoffretError(
    'integrity',
    `version ${shortId(version.id)} of ${placeName(environment)} rests on a change of access that the log does not hold, ` +
      `and leaves out ${member.name}, whom the log lets read it: a removal may have been reverted`,
    `In a repository, \`coffret resolve --replay\` brings that change back. Or remove them again, with \`coffret ${removal}\`. ` +
      `If they are meant to read it, an owner says so with ${commandAt(environment, grant)}.`,
  )
}
