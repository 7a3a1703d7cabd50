import type { StoredObject } from '@coffret/backend'
import { MOST_PENDING, readRequest, unlessMalformed } from '@coffret/vault/server'
import type { Compilable } from 'kysely'
import { networkOf } from '../address.js'
import type { AuditEvent } from '../audit.js'
import { bytesOf } from '../database/database.js'
import type { Services } from '../module.js'
import { Refusal } from '../refusal.js'
import type { Caller } from './caller.js'
import { malformed } from './operation.js'

/** So that one stranger cannot take every place. */
const MOST_FROM_ONE_ADDRESS = 50

const pendingIn = ({ storage: { db, project } }: Caller) =>
  db.selectFrom('requests').selectAll().where('project_id', '=', project).execute()

/** Files device requests, each in place of its key's earlier one. Only a move brings other keys' requests. */
export async function requestStatements(
  { db, audit, now }: Services,
  caller: Caller,
  objects: readonly StoredObject[],
) {
  if (objects.length === 0) return []
  const { storage, address, isMoving } = caller
  const pending = await pendingIn(caller)
  return objects.flatMap(({ key, bytes }): Compilable[] => {
    const request = unlessMalformed(() => readRequest(storage.project, key, bytesOf(bytes)))
    if (!request && isMoving) return []
    if (!request || (!isMoving && request.key.fingerprint !== caller.fingerprint)) {
      throw malformed('a device request for this project, signed by the key that sends it')
    }
    const {
      name,
      key: { fingerprint },
    } = request
    const earlier = pending.find((each) => each.fingerprint === fingerprint)
    if (earlier?.key === key) return []
    const fromHere = pending.filter((each) => networkOf(each.address) === networkOf(address)).length
    if (!earlier && !isMoving && (pending.length >= MOST_PENDING || fromHere >= MOST_FROM_ONE_ADDRESS)) {
      const hint = 'Ask an admin to approve some, or to clear them with `coffret device revoke`.'
      throw new Refusal(429, 'pending', 'too many devices are already waiting', hint)
    }
    // A member keeps their own name, whichever they ask for.
    const event = caller.member
      ? caller.event('register', undefined, `as ${name}`)
      : { ...caller.event('register'), actor: name }
    const row = { key, name, at: now(), address }
    return [
      ...(earlier && !isMoving ? storage.delete([earlier.key]) : []),
      db
        .insertInto('requests')
        .values({ project_id: storage.project, fingerprint, ...row })
        .onConflict((conflict) => conflict.columns(['project_id', 'fingerprint']).doUpdateSet(row)),
      ...(isMoving ? [] : [audit.statement(event)]),
    ]
  })
}

/** Only an admin removes others' requests. Returns what to record: those of keys that have not become members were declined. */
export async function checkRequestRemoval(caller: Caller, keys: readonly string[]): Promise<AuditEvent[]> {
  if (keys.length === 0) return []
  const pending = await pendingIn(caller)
  const isOwn = (key: string) =>
    pending.some(
      (each) =>
        each.key === key && caller.member && caller.log?.members.get(each.fingerprint)?.person === caller.member.person,
    )
  if (!keys.every(isOwn)) caller.requireAdmin()
  return pending
    .filter(({ key, fingerprint }) => keys.includes(key) && !caller.log?.members.has(fingerprint))
    .map(({ name, fingerprint }) => caller.event('decline', undefined, `${name} (${fingerprint})`))
}
