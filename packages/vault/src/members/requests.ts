import { CoffretError, hasCode } from '@coffret/base'
import type { PublicKey } from '@coffret/crypto'
import { canonicalKey } from '../access/load.js'
import { unlessRefused } from '../closed.js'
import { checkName, isName, REQUESTS } from '../names.js'
import { readRecord, writeRecord } from '../record.js'
import { fields, recordId, text, time } from '../shape.js'
import type { Session, Store } from '../store.js'
import { runTask } from '../task.js'

export const MOST_PENDING = 200

const requestHeader = fields({ project: recordId, name: isName, key: text, time })

/** A newcomer's wish to join. Anyone who can write to the store can leave one, so it proves nothing by itself. */
export interface DeviceRequest {
  name: string
  key: PublicKey
  time: string
  /** Where it is stored. */
  object: string
}

/** A stored request, if it is for this project and signed by its own key. */
export function readRequest(project: string, object: string, bytes: Buffer): DeviceRequest | undefined {
  const record = readRecord('request', requestHeader, object, bytes)
  const { name, time } = record.header
  const key = record.header.project === project && canonicalKey(record.header.key)
  return key && record.isSignedBy(key) ? { name, key, time, object } : undefined
}

/** The requests that are well formed and signed by their own key, oldest first. */
export async function listRequests(store: Store): Promise<DeviceRequest[]> {
  const keys = (await store.backend.listObjects(`${REQUESTS}/`)).slice(0, MOST_PENDING * 5)
  await runTask(store.fetch(keys))
  const requests: DeviceRequest[] = []
  for (const object of keys) {
    try {
      const bytes = await runTask(store.find(object))
      const request = bytes && readRequest(store.project, object, bytes)
      if (request) requests.push(request)
    } catch (error) {
      // A stranger's junk must not hide the other requests.
      if (!hasCode(error, 'integrity', 'newer-format')) throw error
    }
  }
  return requests.sort((a, b) => a.time.localeCompare(b.time))
}

/** Leaves a request for the session's key, in place of any it left before. */
export async function leaveRequest({ store, key }: Session, name: string): Promise<void> {
  checkName(name, 'a member')
  const header = { project: store.project, name, key: key.publicKey.line, time: new Date().toISOString() }
  const { id, bytes } = writeRecord('request', header, key)
  // The HTTP vault shows a newcomer nothing. It keeps the count, and replaces an earlier request, itself.
  const pending = (await unlessRefused(listRequests(store))) ?? []
  if (pending.length >= MOST_PENDING) {
    const hint = 'Ask an admin to clear some with `coffret device revoke`.'
    throw new CoffretError('failure', `${MOST_PENDING} devices are already waiting`, hint)
  }
  await store.backend.putObjects([{ key: `${REQUESTS}/${id}`, bytes }])
  await removeRequests(store, pending, key.publicKey.fingerprint)
}

export function removeRequests(store: Store, requests: readonly DeviceRequest[], fingerprint: string): Promise<void> {
  const theirs = requests.filter(({ key }) => key.fingerprint === fingerprint)
  return store.backend.deleteObjects(theirs.map(({ object }) => object))
}
