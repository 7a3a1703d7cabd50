import { CoffretError } from '@coffret/base'
import { type AccessRecord, accessHeader } from '../access/changes.js'
import { accessKey, loadLog } from '../access/load.js'
import { requireAdmin } from '../access/lookup.js'
import { isRemoval } from '../access/rights.js'
import { requireInPlace } from '../contention.js'
import { changeRef } from '../environments.js'
import { unlessDamaged, versionHeaderOf } from '../inspect.js'
import { ACCESS, shortId } from '../names.js'
import { readRecord } from '../record.js'
import { type Session, Store } from '../store.js'
import { runTask, type Task } from '../task.js'
import { readRefs } from '../view.js'

function* readUnchecked(store: Store, id: string): Task<AccessRecord | 'missing'> {
  const bytes = yield* store.find(accessKey(id))
  return bytes ? { id, ...readRecord('access', accessHeader, accessKey(id), bytes).header } : 'missing'
}

/** Each readable access record behind these heads, and the parents of all. Signatures are not checked here. */
function* accessGraph(store: Store, heads: readonly string[]) {
  const graph = new Map<string, string[]>()
  const records = new Map<string, AccessRecord>()
  const missing = new Set<string>()
  const wanted = new Set(heads)
  for (const id of wanted) {
    const record = yield* unlessDamaged(readUnchecked(store, id))
    if (record === 'missing') missing.add(id)
    else if (record) records.set(id, record)
    const { project = id, parents = [] } = records.get(id) ?? {}
    graph.set(id, project === store.project ? parents : [])
    for (const parent of graph.get(id) ?? []) wanted.add(parent)
  }
  return { graph, records, missing }
}

/**
 * The access log without the record that `start` names and all that rests on it; undefined if it names none.
 * This is the way out of a forged record, a dispute or a second project, when the log as it stands cannot be used.
 */
export async function logWithout(store: Store, start: string) {
  const { refs, moved } = await runTask(readRefs(store, [ACCESS]))
  const heads = refs.get(ACCESS) ?? []
  const { graph, records, missing } = await runTask(accessGraph(store, heads))
  const [id, another] = [...graph.keys()].filter((each) => start.length >= 4 && each.startsWith(start))
  if (!id || another) return undefined
  const projectOf = (each: string) => (records.has(each) ? (records.get(each)?.project ?? each) : store.project)
  const foreign = projectOf(id) === store.project ? undefined : projectOf(id)
  const dropped = new Set([id, ...heads.filter((each) => projectOf(each) === foreign)])
  for (const gone of dropped) for (const [child, parents] of graph) if (parents.includes(gone)) dropped.add(child)
  const inner = new Set([...graph].flatMap(([each, parents]) => (dropped.has(each) ? [] : parents)))
  const next = [...graph.keys()].filter((each) => !dropped.has(each) && !inner.has(each)).sort()
  if (next.length === 0) {
    throw new CoffretError('integrity', 'nothing would be left of the access log', 'Restore it from git or a backup.')
  }
  const log = await runTask(
    loadLog(new Store(store.backend, store.project, { ...store.memory, copy: undefined }), next),
  )

  // Whoever names one record may not know what goes with it.
  const undone = [...dropped].flatMap((each) => {
    if (missing.has(each) && !heads.includes(each)) return `the lost record ${shortId(each)}, which may be a removal`
    const record = records.get(each)
    if (
      !record ||
      each === id ||
      foreign ||
      !(log.members.has(record.author) || log.fateOf(record.author) === 'replaced')
    )
      return []
    return record.changes.flatMap((change, index) => (isRemoval(change) ? log.describe({ record, index, change }) : []))
  })
  return { heads, moved, log, dropped: [...dropped], undone, foreign }
}

/** Makes that shorter log current. The caller must be one of its admins. */
export async function dropAccessRecords(
  { store, key }: Session,
  { heads, moved, log, foreign }: NonNullable<Awaited<ReturnType<typeof logWithout>>>,
): Promise<void> {
  requireInPlace({ store, moved })
  requireAdmin(log, key.publicKey.fingerprint)
  if (foreign) await dropHeadsOf(store, foreign)
  if (!(await store.backend.swapRef(ACCESS, heads, log.heads))) {
    throw new CoffretError('conflict', 'the access log changed meanwhile, so nothing was dropped', 'Try again.')
  }
  store.memory.seen?.forget(ACCESS)
}

/** Takes another project's versions out of every ref. Their objects stay. */
async function dropHeadsOf(store: Store, project: string): Promise<void> {
  for (const ref of await store.backend.listRefs('versions/')) {
    await changeRef(store, ref, async (heads) => {
      const kept: string[] = []
      for (const id of heads) {
        const bytes = await runTask(unlessDamaged(store.find(`${ref}/${id}`)))
        if (!bytes || versionHeaderOf(`${ref}/${id}`, bytes, undefined)?.project !== project) kept.push(id)
      }
      return kept
    })
  }
}
