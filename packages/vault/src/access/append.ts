import { CoffretError } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { inTurn, requireInPlace } from '../contention.js'
import { ACCESS } from '../names.js'
import { writeRecord } from '../record.js'
import type { Session } from '../store.js'
import { confirmLog, look, type View } from '../view.js'
import { type AccessRecord, type Change, formatOf } from './changes.js'
import { accessKey, keepLog } from './load.js'
import { AccessLog } from './log.js'

/** Signs the record that follows a log (or starts one), and gives the log that results. */
export function signChanges(key: PrivateKey, after: AccessLog | { nonce: string }, changes: Change[]) {
  const [origin, parents, earlier] =
    after instanceof AccessLog ? [{ project: after.records[0]?.id }, [...after.heads], after.records] : [after, [], []]
  const header = { ...origin, parents, author: key.publicKey.fingerprint, time: new Date().toISOString(), changes }
  const { id, bytes } = writeRecord('access', header, key, '', formatOf(changes))
  const record: AccessRecord = { id, ...header }
  return { id, object: { key: accessKey(id), bytes }, log: new AccessLog([id], [...earlier, record]) }
}

export interface Plan {
  changes: Change[]
  /** Stores what must exist before the record counts. */
  prepare?(log: AccessLog): Promise<void>
}

/** Appends the changes that `plan` makes of the current log, planning again if another writer gets there first. */
export function appendAccess(session: Session, plan: (view: View) => Plan | Promise<Plan>): Promise<AccessLog> {
  const { store, key } = session
  return inTurn(store, ACCESS, 'the access log', async (turn) => {
    const view = await look(store, [], turn)
    if (turn?.isAnothers) return undefined
    requireInPlace(view)
    const { changes, prepare } = await plan(view)
    if (changes.length === 0) return view.log

    const { id, object, log } = signChanges(key, view.log, changes)
    const refused = [...log.fallen, ...log.disputed].find(({ record }) => record.id === id)
    if (refused) {
      const hint = '`coffret whoami` shows what you may do.'
      throw new CoffretError('no-access', `other members would refuse this change: ${log.describe(refused)}`, hint)
    }
    await store.backend.putObjects([object])
    await prepare?.(log)
    if (await store.backend.swapRef(ACCESS, view.log.heads, [id])) {
      store.add(object)
      keepLog(store, log)
      confirmLog(store, log)
      return log
    }
    // The swap may have landed, with only its reply lost.
    const latest = (await look(store)).log
    if (latest.contains([id])) return latest
    if (latest.heads.join() !== view.log.heads.join()) await store.backend.deleteObjects([object.key])
    return undefined
  })
}
