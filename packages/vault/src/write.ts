import type { StoredObject } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import type { Environment } from './access/log.js'
import { requireRole } from './access/lookup.js'
import { inTurn, requireInPlace } from './contention.js'
import { type Exposures, packExposures } from './exposure.js'
import { type ChangedPath, type Files, sameFiles } from './files.js'
import { LIMITS } from './limits.js'
import { placeName, refOf } from './names.js'
import { stillThere } from './read.js'
import { exposuresOf, hasOtherReaders, refuseRevivedReaders } from './readers.js'
import type { Session } from './store.js'
import { runTask } from './task.js'
import type { Difference, Variables } from './variables.js'
import { sameBases } from './versions/base.js'
import { History } from './versions/history.js'
import { type Change, fileChangesOf, nameOfVariable } from './versions/marks.js'
import { noteWrite, type Settling } from './versions/notes.js'
import { storedSections } from './versions/payload.js'
import { readSnapshot, type Snapshot } from './versions/snapshot.js'
import { type Base, sealVersion } from './versions/version.js'
import { type View, withView } from './view.js'

/** The next version, for an edit to change. */
export interface Next {
  variables: Variables
  exposures: Exposures
  /** Carried forward unless the edit replaces it. */
  files: Files | undefined
  /** Which files the edit changes. In a repository, each then has its own mark. */
  changedPaths?: (() => Promise<ChangedPath[]>) | undefined
  /** Carried forward unless the edit replaces them, which takes a note. */
  bases?: Base[] | undefined
  /** Why the version is made. With a note, one is made even if no variable changes. */
  note?: string | undefined
  /** The version that this one brings back. It is not stored: it goes beside the record, for a server's audit log. */
  restores?: number | undefined
  /** Every ancestor that is gone, if this version changes which those are. */
  dropped?: Set<string> | undefined
}

/** Called again, on the winner's state, each time another writer gets there first. */
export type Edit = (next: Next, current: Snapshot) => void | Promise<void>

export interface Written {
  environment: Environment
  /** The version that now holds the result. */
  number: number
  /** Its id, if it was created. */
  id?: string
  /** False when there was nothing to write. */
  created: boolean
  changes: Difference[]
}

/** Applies an edit as one version. When this resolves, the version is durable and current. */
export function writeEnvironment(session: Session, target: Environment, edit: Edit, adopt?: string): Promise<Written> {
  const { store, key } = session
  return inTurn(store, refOf(target), placeName(target), async (turn) => {
    const read = (view: View) => readSnapshot(view, key, stillThere(view.log, target), adopt)
    const current = await runTask(withView(store, [target], read, turn))
    if (turn?.isAnothers) return undefined
    const { result, hasLanded } = await writeVersion(session, current, edit, adopt !== undefined && 'adoption')
    if (hasLanded) return result

    // The swap may have landed, with only its reply lost.
    const { id = '', number } = result
    const { ref } = current.history
    store.reset()
    // Inside one view, which is read again if a prune removes the list of dropped versions from under it.
    const { isIncluded, refs } = await runTask(
      withView(store, [target], function* (later) {
        const latest = yield* readSnapshot(later, key, stillThere(later.log, target), adopt)
        return { isIncluded: yield* latest.history.includes(latest.heads, { id, number }), refs: later.refs }
      }),
    )
    if (isIncluded) return result
    if (refs.get(ref)?.join() !== current.view.refs.get(ref)?.join())
      await store.backend.deleteObjects([`${ref}/${id}`])
    return undefined
  })
}

/** One attempt to put a version on top of a snapshot. */
export async function writeVersion({ store, key }: Session, current: Snapshot, edit: Edit, settles: Settling) {
  const { view, environment, heads, history, opener } = current
  requireInPlace(view)
  requireRole(view.log, key.publicKey.fingerprint, 'write', environment)
  refuseRevivedReaders(current)

  const next: Next = { variables: current.variables.clone(), exposures: exposuresOf(current), files: current.files }
  await edit(next, current)
  const changes = next.variables.differencesFrom(current.variables)
  const expected = view.refs.get(history.ref) ?? []
  const note = next.note ?? (changes.length === 0 ? reasonToWrite(current, next, expected) : undefined)
  const result: Written = { environment, number: current.number, created: false, changes }
  if (changes.length === 0 && !note) return { result, hasLanded: true }
  checkLimits(current, next.variables)

  if (current.missing.size > 0) {
    next.dropped = new Set([...(next.dropped ?? (await runTask(history.dropped(heads)))), ...current.missing])
  }
  // A replay's history lies in git's archive, and the list goes in the store.
  const list = next.dropped && new History(store, environment).droppedList(next.dropped)
  const parentKeys = Object.fromEntries(heads.map((head) => [head.id, opener.fileKeyOf(head)]))
  const { variables, files, bases = current.bases } = next
  const exposures = packExposures(next.exposures, next)
  const payload = { variables, exposures, changes, note, parentKeys, files }
  const draft = { environment, parents: heads, payload, dropped: list && [list.id], bases }
  const { id, number, object } = sealVersion(key, view.log, draft)
  if (next.restores !== undefined) Object.assign(object, { restores: next.restores })
  const objects: (StoredObject & { bytes: Buffer })[] = list ? [list.object, object] : [object]
  await store.backend.putObjects(objects)

  Object.assign(result, { number, id, created: true })
  if (!(await store.backend.swapRef(history.ref, expected, [id, ...current.undecided])))
    return { result, hasLanded: false }
  for (const each of objects) store.add(each)
  store.memory.seen?.advance(environment.id, [{ id, number }])
  store.confirm(history.ref, [id])
  const { graph } = store.memory
  if (graph) {
    // The write has landed, and readers do without its edges.
    const marked = await changesToMark(current, { ...next, bases }, changes)
    const write = { id, parents: heads, log: view.log, opener, changes: marked }
    await runTask(noteWrite(new History(store, environment), graph, write, settles)).catch((error) => {
      if (!(error instanceof CoffretError)) throw error
    })
  }
  return { result, hasLanded: true }
}

async function changesToMark(current: Snapshot, next: Next, differences: readonly Difference[]): Promise<Change[]> {
  const changes = differences.map((each): Change => ({ of: 'v', name: nameOfVariable(each), kind: each.kind }))
  if (!sameFiles(next.files?.state ?? null, current.files?.state ?? null))
    changes.push(...fileChangesOf(await next.changedPaths?.().catch(() => undefined)))
  if (!sameBases(next.bases, current.bases)) changes.push({ of: 'b', name: '', kind: 'changed' })
  return changes
}

function reasonToWrite(current: Snapshot, { variables, files }: Next, heads: readonly string[]): string | undefined {
  if (!sameFiles(files, current.files)) return 'files changed'
  const [before, after] = [current.variables, variables].map((each) => JSON.stringify(storedSections(each)))
  if (before !== after) return 'comments or order changed'
  if (heads.length > 1) return 'branches merged'
  return hasOtherReaders(current) ? 'readers changed' : undefined
}

/** A merge can pass a limit that neither branch did; it must stay possible to shrink or re-encrypt the result. */
function checkLimits(current: Snapshot, variables: Variables): void {
  const size = variables.size()
  const refuse = (limit: string) =>
    new CoffretError(
      'invalid',
      `${placeName(current.environment)} would be over the limit of ${limit}, so nothing was written`,
      'Split it into several environments, and load them together with -e a,b.',
    )
  if (size.variables > LIMITS.variables && size.variables > current.variables.size().variables) {
    throw refuse('20,000 variables')
  }
  if (size.bytes > LIMITS.environmentBytes && size.bytes > current.variables.size().bytes) throw refuse('16 MiB')
}

/** Writes the environment again under a fresh key, for its current readers, merging any branches. */
export const rotateEnvironment = (session: Session, environment: Environment): Promise<Written> =>
  writeEnvironment(session, environment, (next) => {
    next.note = 're-encrypted'
  })
