import { hasCode } from '@coffret/base'
import { type AccessRecord, accessHeader } from './access/changes.js'
import { canonicalKey } from './access/load.js'
import { AccessLog } from './access/log.js'
import { signedRecord } from './access/parse.js'
import { readRecord, type SignedRecord } from './record.js'
import type { Task } from './task.js'
import { readVersion } from './versions/version.js'

/** What `read` gives, or undefined for bytes that are not such a record. */
export function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (hasCode(error, 'integrity')) return undefined
    throw error
  }
}

/** A task's result, or undefined where it meets damage. */
export function* unlessDamaged<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task
  } catch (error) {
    if (hasCode(error, 'integrity')) return undefined
    throw error
  }
}

/** Whom an access record names as its author. The signature is not checked. */
export const claimedAuthor = (key: string, bytes: Buffer): string | undefined =>
  unlessMalformed(() => readRecord('access', accessHeader, key, bytes).header.author)

/**
 * Undefined unless a record names exactly a verified log's heads as its parents, which is quickly seen. Otherwise the
 * costly part: a function that gives the longer log if the record is in order. It checks one signature where `loadLog`
 * checks all.
 */
export function extendLog(log: AccessLog, id: string, bytes: Buffer): (() => AccessLog | undefined) | undefined {
  const record = signedRecord(id, bytes)
  return record.header.parents.join() === log.heads.join() ? () => withRecord(log, record) : undefined
}

function withRecord(log: AccessLog, record: SignedRecord<Omit<AccessRecord, 'id'>>): AccessLog | undefined {
  const { id } = record
  const { project, author, changes } = record.header
  const signer = canonicalKey(log.members.get(author)?.key ?? '')
  const isSound =
    project === log.records[0]?.id &&
    changes.length > 0 &&
    changes.every((each) => each.do !== 'add-member' || canonicalKey(each.key)?.fingerprint === each.member) &&
    signer !== undefined &&
    record.isSignedBy(signer)
  if (!isSound) return undefined
  const next = new AccessLog([id], [...log.records, { id, ...record.header }])
  return [...next.fallen, ...next.disputed].some((entry) => entry.record.id === id) ? undefined : next
}

/** The public header of a version. With a log, only if one of its members, past or present, signed it. */
export function versionHeaderOf(key: string, bytes: Buffer, log: AccessLog | undefined) {
  const version = unlessMalformed(() => readVersion(key, bytes))
  if (!version || !log) return version?.header
  const signer = canonicalKey(log.everyone.get(version.header.author)?.key ?? '')
  return signer && version.isSignedBy(signer) ? version.header : undefined
}
