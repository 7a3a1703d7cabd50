import { CoffretError } from '@coffret/base'
import type { PublicKey } from '@coffret/crypto'
import { LIMITS } from '../limits.js'
import { ACCESS, shortId } from '../names.js'
import { damaged, MissingRecord } from '../record.js'
import type { Store } from '../store.js'
import type { Task } from '../task.js'
import { inOrder } from './ancestry.js'
import type { AccessRecord } from './changes.js'
import { AccessLog } from './log.js'
import { accessKey, canonicalKey, isKeyOf, parseRecord, signedRecord } from './parse.js'

export { accessKey, canonicalKey }

/** A shorter log is checked afresh faster than a cache is read. */
const WORTH_CACHING = 8

/** Each ignored change may cost a pass over the log, and a member can sign any number of them. */
const MOST_REPLAYED = 200_000

export const HALF_COMMIT_HINT =
  'If the last change was committed with `git commit -a` or `git add -u`, which skip new files, ' +
  'its author should `git add .coffret` and commit again.'

/** An earlier release on the same machine must not find in the cache a log that it would refuse to read. */
const inFormat2 = (heads: readonly string[]) => [...heads, 'format-2']

const knownRecords = ({ log, memory: { logs } }: Store, heads: readonly string[]) =>
  log?.heads.join() === heads.join() ? log.records : (logs?.get(heads) ?? logs?.get(inFormat2(heads)))

/**
 * Reads and verifies the log behind these heads. `alongside` is fetched in the same round trip, and the log is
 * listed so that the rest of it arrives in one more, however long it is.
 */
export function* loadLog(store: Store, heads: readonly string[], alongside: readonly string[] = []): Task<AccessLog> {
  const known = knownRecords(store, heads)
  const headKeys = heads.map(accessKey)
  const isCold = !known && heads[0] !== store.project && !headKeys.every((key) => store.memory.copy?.get(key))
  const listed = yield* store.fetch([...headKeys, ...alongside], isCold ? `${ACCESS}/` : undefined)
  yield* store.fetch(listed.slice(0, LIMITS.accessRecords))

  if (known) {
    for (const id of heads) ownRecord(store, id, yield* store.find(accessKey(id)), heads)
    if (store.log?.records !== known) store.log = new AccessLog(heads, known)
    return store.log
  }
  if (heads.length > 1) yield* refuseSecondProject(store, heads)
  const records = inOrder(yield* readAncestors(store, heads))
  yield* checkSignatures(store, records)
  const log = new AccessLog(heads, records)
  checkAuthority(log)
  keepLog(store, log)
  return log
}

export function keepLog(store: Store, log: AccessLog): void {
  store.log = log
  if (log.records.length < WORTH_CACHING) return
  store.memory.logs?.put(log.format === 1 ? log.heads : inFormat2(log.heads), log.records)
}

function ownRecord(store: Store, id: string, bytes: Buffer | undefined, heads: readonly string[]): AccessRecord {
  if (!bytes) {
    throw new MissingRecord(
      `the access record ${accessKey(id)}`,
      `${heads.includes(id) ? `${HALF_COMMIT_HINT} ` : ''}After a cherry-pick or a revert, run \`coffret resolve --replay\`. ` +
        'Otherwise restore it from a backup.',
    )
  }
  const record = parseRecord(id, bytes)
  const { project, parents } = record
  const found = parents.length === 0 ? id : project
  if (found !== store.project) {
    throw new CoffretError(
      'integrity',
      `the record ${accessKey(id)} belongs to project ${shortId(found ?? '?')}, not to ${shortId(store.project)}`,
      'The vault or coffret.json was replaced. Restore it from git or a backup.',
    )
  }
  return record
}

/** Two branches that each ran `init` merge into one folder, with the heads of both. */
function* refuseSecondProject(store: Store, heads: readonly string[]): Task<void> {
  const projects: string[] = []
  for (const id of heads) {
    const bytes = yield* store.find(accessKey(id))
    projects.push(bytes ? (parseRecord(id, bytes).project ?? id) : store.project)
  }
  const other = projects.findIndex((each) => each !== store.project)
  if (other < 0 || !projects.includes(store.project)) return
  throw new CoffretError(
    'integrity',
    `the record ${accessKey(heads[other] ?? '')} belongs to project ${shortId(projects[other] ?? '')}, ` +
      `not to ${shortId(store.project)}, as when two branches each ran \`init\``,
    `An admin of the project in coffret.json keeps that one with \`coffret resolve --drop ${shortId(heads[other] ?? '')}\`. ` +
      "Export the other's values on its own branch.",
  )
}

function* readAncestors(store: Store, heads: readonly string[]): Task<AccessRecord[]> {
  const records: AccessRecord[] = []
  const wanted = new Set(heads)
  for (const id of wanted) {
    const record = ownRecord(store, id, yield* store.find(accessKey(id)), heads)
    records.push(record)
    for (const parent of record.parents) wanted.add(parent)
    if (wanted.size > LIMITS.accessRecords) {
      throw damaged(accessKey(id), `is in a log of more than ${LIMITS.accessRecords} records`)
    }
  }
  return records
}

/** A record names its parents by hash, so its signature also proves those of them that have the same author. */
function* checkSignatures(store: Store, records: readonly AccessRecord[]): Task<void> {
  const authors = new Map<string, string>()
  const proved = new Set<string>()
  for (const { id, author, parents } of store.checksEverySignature ? [] : records) {
    authors.set(id, author)
    for (const parent of parents) if (authors.get(parent) === author) proved.add(parent)
  }
  // A fingerprint is its key's hash, so any earlier record can supply the key; who had which right comes later.
  const lines = new Map<string, string>()
  const keys = new Map<string, PublicKey | undefined>()
  for (const { id, author, parents, changes } of records) {
    if (parents.length > 0 && !lines.has(author)) throw forged(id, 'is signed by a key that is not a member')
    for (const change of changes) {
      if (change.do !== 'add-member') continue
      if (!isKeyOf(change.member, change.key)) throw damaged(accessKey(id), 'holds a key that is not valid')
      lines.set(change.member, change.key)
    }
    if (!keys.has(author)) keys.set(author, canonicalKey(lines.get(author) ?? ''))
    const key = keys.get(author)
    const isSigned =
      key && (proved.has(id) || signedRecord(id, (yield* store.find(accessKey(id))) as Buffer).isSignedBy(key))
    if (!isSigned) throw forged(id, 'has a signature that does not match')
    if (changes.length === 0) throw damaged(accessKey(id), 'is malformed')
  }
}

/** A change that fell to a removal it could not know of is ignored; one that never had the right is a forgery. */
function checkAuthority(log: AccessLog): void {
  const { doubtful } = log
  let recordsLeft = MOST_REPLAYED
  for (const record of log.records.toReversed()) {
    if (!doubtful.has(record)) continue
    const then = log.at([record.id])
    const wereDoubtful = then.doubtful
    if (wereDoubtful.has(record)) {
      throw forged(record.id, `is signed by ${log.nameOf(record.author)}, who had no right to make that change`)
    }
    // A past in which every change stood needs no second look.
    if (wereDoubtful.size === 0) for (const earlier of then.records) doubtful.delete(earlier)
    recordsLeft -= log.records.length
    if (recordsLeft < 0) throw forged(record.id, 'is among too many ignored changes to be checked')
  }
}

const forged = (id: string, problem: string) =>
  new CoffretError(
    'integrity',
    `the access record ${shortId(id)} ${problem}`,
    `Revert the commit that added it, or run \`coffret resolve --drop ${shortId(id)}\`.`,
  )
