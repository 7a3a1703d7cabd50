import type { StoredObject } from '@coffret/backend'
import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { loadLog } from '../access/load.js'
import type { AccessLog, Environment } from '../access/log.js'
import { unlessRefused } from '../closed.js'
import { requireInPlace, untilSwapped } from '../contention.js'
import { ACCESS, placeName, refOf } from '../names.js'
import { readEnvironment } from '../read.js'
import { intact, Store } from '../store.js'
import { runTask } from '../task.js'
import { ownHeads, tipsOf, verifiedHeads } from '../versions/heads.js'
import { History } from '../versions/history.js'
import { logHeads, look, readRefs } from '../view.js'
import { writeEnvironment } from '../write.js'

/** Accepts the store as it stands, provided its access log verifies. Returns what had gone back or forked. */
export async function acceptStore({ backend, project, memory }: Store): Promise<string[]> {
  const { seen } = memory
  if (!seen) return []
  const store = new Store(backend, project)
  const { log } = await look(store)
  const accepted: string[] = []
  if (!seen.get(ACCESS).every(({ id }) => log.contains([id]))) accepted.push('the access log')
  seen.forget(ACCESS)
  seen.advance(ACCESS, logHeads(log))
  for (const environment of log.environments) {
    const earlier = seen.get(environment.id)
    if (earlier.length === 0) continue
    const history = new History(store, environment)
    seen.forget(environment.id)
    try {
      const view = await unlessRefused(look(store, [environment]))
      if (!view) continue
      const heads = await runTask(verifiedHeads(view, history))
      const kept = await Promise.all(earlier.map((head) => runTask(history.includes(heads, head))))
      if (kept.includes(false)) accepted.push(placeName(environment))
      seen.advance(
        environment.id,
        heads.map(({ id, header }) => ({ id, number: header.number })),
      )
    } catch (error) {
      // Readers go on refusing what is wrong with it; there is just no earlier state to hold it to.
      if (!hasCode(error, 'integrity')) throw error
    }
  }
  return accepted
}

/** Uploads whatever this machine has copied below a prefix and the store lacks. */
async function upload(store: Store, prefix: string): Promise<void> {
  const { copy } = store.memory
  const stored = new Set(await store.backend.listObjects(prefix))
  const objects: StoredObject[] = []
  for (const key of copy?.keys(prefix) ?? []) {
    const bytes = stored.has(key) ? undefined : intact(key, copy?.get(key))
    if (bytes) objects.push({ key, bytes })
  }
  await store.backend.putObjects(objects)
}

const noCopy = (what: string) =>
  new CoffretError(
    'failure',
    `this machine has no copy of the lost versions of ${what}`,
    'Restore from another machine, or accept the loss with `coffret trust`.',
  )

function restoreLog(store: Store): Promise<boolean> {
  const seen = (store.memory.seen?.get(ACCESS) ?? []).map(({ id }) => id)
  return untilSwapped('the access log', async () => {
    const { refs, moved } = await runTask(readRefs(store, [ACCESS]))
    requireInPlace({ store, moved })
    const stored = refs.get(ACCESS) ?? []
    const all = [...new Set([...stored, ...seen])].sort()
    if (all.length === 0) throw noCopy('the access log')
    const log = await runTask(loadLog(store, all))
    const tips = all.filter((id) => !all.some((other) => other !== id && log.at([other]).contains([id])))
    if (tips.join() === stored.join()) return false
    await upload(store, `${ACCESS}/`)
    return (await store.backend.swapRef(ACCESS, stored, tips)) || undefined
  })
}

function restoreHeads(store: Store, environment: Environment): Promise<boolean> {
  const seen = store.memory.seen?.get(environment.id) ?? []
  const ref = refOf(environment)
  return untilSwapped(placeName(environment), async () => {
    if (seen.length === 0) return false
    const stored = (await runTask(readRefs(store, [ref]))).refs.get(ref) ?? []
    const history = new History(store, environment)
    const heads = await runTask(ownHeads(history, stored))
    const lost = []
    for (const head of seen) {
      if (await runTask(history.includes(heads, head))) continue
      const version = await runTask(history.find(head.id))
      if (!version) throw noCopy(placeName(environment))
      lost.push(version)
    }
    if (lost.length === 0) return false
    await upload(store, `${ref}/`)
    const ahead = []
    for (const head of heads) {
      if (!(await runTask(history.includes(lost, { id: head.id, number: head.header.number })))) ahead.push(head)
    }
    const tips = (await runTask(tipsOf(history, [...lost, ...ahead]))).map(({ id }) => id).sort()
    return (await store.backend.swapRef(ref, stored, tips)) || undefined
  })
}

/**
 * Puts back, from this machine's copy, what the store has lost. Anything written there since is kept and merged.
 * Returns what was put back.
 */
export async function restoreStore(store: Store, identify: (log: AccessLog) => Promise<PrivateKey>): Promise<string[]> {
  const restored = (await restoreLog(store)) ? ['the access log'] : []
  const { log } = await look(store)
  const session = { store, key: await identify(log) }
  const me = session.key.publicKey.fingerprint
  let refusal: CoffretError | undefined
  for (const environment of log.environments) {
    // The HTTP vault lets only writers put versions back. That must not keep the other environments waiting.
    const isRestored = await restoreHeads(store, environment).catch((error) => {
      if (!hasCode(error, 'no-access')) throw error
      if (log.may(me, 'read', environment)) refusal ??= error
    })
    if (!isRestored) continue
    restored.push(placeName(environment))
    if (!log.may(me, 'write', environment)) continue
    // Adopting closes gaps in the history, but must not let in a version that readers refuse.
    const view = await look(store, [environment])
    const verdict = await runTask(verifiedHeads(view, new History(store, environment))).catch((error) => error)
    if (hasCode(verdict, 'integrity')) {
      refusal ??= verdict
      continue
    }
    // The copy holds only versions that this machine has read, so the history may have gaps to put on record.
    const [newest] = store.memory.seen?.get(environment.id) ?? []
    await writeEnvironment(
      session,
      environment,
      async (next, { history, heads, missing }) => {
        const dropped = await runTask(history.dropped(heads))
        await runTask(history.preload())
        await runTask(history.ancestors(heads, undefined, missing))
        for (const id of dropped) missing.delete(id)
        if (missing.size > 0) next.note = 'restored'
      },
      newest?.id,
    )
    await readEnvironment(session, environment)
  }
  if (refusal) throw refusal
  const { refs } = await runTask(readRefs(store, log.environments.map(refOf)))
  const lost = log.environments.filter((each) => refs.get(refOf(each))?.length === 0).map(placeName)
  if (lost.length === 0) return restored
  throw new CoffretError(
    'integrity',
    `${restored.length > 0 ? `restored ${restored.join(', ')}, but ` : ''}this machine has no copy of ${lost.join(', ')}`,
    'Run `coffret trust --restore` on a machine that has read it, or `coffret env delete NAME` and create it again.',
  )
}
