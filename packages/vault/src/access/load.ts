import { CoffretError } from '@coffret/base'
import { type PublicKey, parsePublicKey } from '@coffret/crypto'
import { LIMITS } from '../limits.js'
import { ACCESS, shortId } from '../names.js'
import { damaged, MissingRecord, readRecord, type SignedRecord } from '../record.js'
import type { Store } from '../store.js'
import type { Task } from '../task.js'
import { inOrder } from './ancestry.js'
import { type AccessRecord, accessHeader } from './changes.js'
import { AccessLog } from './log.js'

/** A shorter log is checked afresh faster than a cache is read. */
const WORTH_CACHING = 8

/** Each ignored change may cost a pass over the log, and a member can sign any number of them. */
const MOST_REPLAYED = 200_000

export const accessKey = (id: string): string => `${ACCESS}/${id}`

type Signed = SignedRecord<Omit<AccessRecord, 'id'>>

const knownRecords = (store: Store, heads: readonly string[]) =>
  store.log?.heads.join() === heads.join() ? store.log.records : store.memory.logs?.get(heads)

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
    for (const id of heads) yield* readAccessRecord(store, id)
    if (store.log?.records !== known) store.log = new AccessLog(heads, known)
    return store.log
  }
  const signed = yield* readAncestors(store, heads)
  const records = inOrder(signed.map(({ id, header }) => ({ id, ...header })))
  checkSignatures(records, new Map(signed.map((record) => [record.id, record])), store.checksEverySignature)
  const log = new AccessLog(heads, records)
  checkAuthority(log)
  keepLog(store, log)
  return log
}

export function keepLog(store: Store, log: AccessLog): void {
  store.log = log
  if (log.records.length >= WORTH_CACHING) store.memory.logs?.put(log.heads, log.records)
}

function* readAccessRecord(store: Store, id: string): Task<Signed> {
  const key = accessKey(id)
  const bytes = yield* store.find(key)
  if (!bytes) {
    throw new MissingRecord(
      `the access record ${key}`,
      'After a cherry-pick or a revert, run `coffret resolve --replay`. Otherwise restore it from a backup.',
    )
  }
  const record = readRecord('access', accessHeader, key, bytes)
  const { project, parents } = record.header
  const found = parents.length === 0 ? id : project
  if (found !== store.project) {
    throw new CoffretError(
      'integrity',
      `the record ${key} belongs to project ${shortId(found ?? '?')}, not to ${shortId(store.project)}`,
      'The store or coffret.json has been replaced. Restore it from git or a backup.',
    )
  }
  return record
}

function* readAncestors(store: Store, heads: readonly string[]): Task<Signed[]> {
  const records: Signed[] = []
  const wanted = new Set(heads)
  for (const id of wanted) {
    const record = yield* readAccessRecord(store, id)
    records.push(record)
    for (const parent of record.header.parents) wanted.add(parent)
    if (wanted.size > LIMITS.accessRecords) {
      throw damaged(accessKey(id), `is in a log of more than ${LIMITS.accessRecords} records`)
    }
  }
  return records
}

/** A record names its parents by hash, so its signature also proves those of them that have the same author. */
function checkSignatures(
  records: readonly AccessRecord[],
  signed: ReadonlyMap<string, Signed>,
  isThorough: boolean,
): void {
  const proved = new Set(isThorough ? [] : records.flatMap(({ parents, author }) => parents.map((id) => id + author)))
  // A fingerprint is its key's hash, so any earlier record can supply the key; who had which right comes later.
  const keys = new Map<string, PublicKey>()
  for (const { id, author, parents, changes } of records) {
    if (parents.length > 0 && !keys.has(author)) throw forged(id, 'is signed by a key that is not a member')
    for (const change of changes) {
      if (change.do !== 'add-member') continue
      const key = canonicalKey(change.key)
      if (key?.fingerprint !== change.member) throw damaged(accessKey(id), 'holds a key that is not valid')
      keys.set(change.member, key)
    }
    const key = keys.get(author)
    if (!key || !(proved.has(id + author) || signed.get(id)?.isSignedBy(key))) {
      throw forged(id, 'has a signature that does not match')
    }
    if (changes.length === 0) throw damaged(accessKey(id), 'is malformed')
  }
}

export function canonicalKey(line: string): PublicKey | undefined {
  try {
    const key = line.startsWith('ssh-') ? parsePublicKey(line) : undefined
    return key?.line === line ? key : undefined
  } catch {
    return undefined
  }
}

/** A change that fell to a removal it could not know of is ignored; one that never had the right is a forgery. */
function checkAuthority(log: AccessLog): void {
  const doubtful = new Set([...log.fallen, ...log.disputed].map((entry) => entry.record))
  let recordsLeft = MOST_REPLAYED
  for (const record of log.records.toReversed()) {
    if (!doubtful.has(record)) continue
    const then = log.at([record.id])
    const wereDoubtful = new Set([...then.fallen, ...then.disputed].map((entry) => entry.record))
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
