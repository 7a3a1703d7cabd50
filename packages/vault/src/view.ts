import { gaveNoVerdict } from '@coffret/backend/internal'
import { CoffretError, hasCode } from '@coffret/base'
import { CopiedLog } from './access/copied-log.js'
import { HALF_COMMIT_HINT, loadLog } from './access/load.js'
import type { AccessLog } from './access/log.js'
import { isRemoval } from './access/rights.js'
import type { SeenHead } from './memory.js'
import { ACCESS, type Place, refOf, shortId } from './names.js'
import { MissingRecord } from './record.js'
import { MOVED, type Store } from './store.js'
import { done, runTask, type Task } from './task.js'
import type { Turn } from './turn.js'

/** The store at one moment: its verified access log, and the refs that were asked for. */
export interface View {
  store: Store
  log: AccessLog
  /** Heads by ref name, the access log's included. */
  refs: Map<string, string[]>
  /** The project has gone to another backend; what is here still reads, but is frozen. */
  moved: boolean
}

export function wentBack(store: Store, what: string): CoffretError {
  return new CoffretError(
    'integrity',
    `${store.backend.location} has gone back or forked: it lacks changes to ${what} that this machine has seen`,
    'If it was restored on purpose, accept that with `coffret trust`. ' +
      'To put the lost versions back from this machine, run `coffret trust --restore`.',
  )
}

export const logHeads = (log: AccessLog): SeenHead[] => log.heads.map((id) => ({ id, number: log.records.length }))

export function* readRefs(store: Store, names: readonly string[]): Task<{ refs: View['refs']; moved: boolean }> {
  const heads = yield* store.refs(names)
  const refs = new Map(names.map((name, index) => [name, (heads[index] ?? []).filter((id) => id !== MOVED)]))
  return { refs, moved: heads.some((ids) => ids.includes(MOVED)) }
}

/** Adds places that only the view itself could name, such as a base. */
export function* widen(view: View, places: readonly Place[]): Task<void> {
  const names = [...new Set(places.map(refOf))].filter((name) => !view.refs.has(name))
  if (names.length === 0) return
  for (const [name, heads] of (yield* readRefs(view.store, names)).refs) view.refs.set(name, heads)
}

const MOST_READS = 8

/**
 * Runs `use` on the current view. Refs are not read in one instant, and a writer may prune behind a reader, so damage
 * counts only once the refs have stood still. A refusal withdraws this machine's offline copy of what was refused.
 * A writer's `turn` is read in the same round trip.
 */
export function* withView<T>(
  store: Store,
  places: readonly Place[],
  use: (view: View) => Task<T>,
  turn?: Turn,
): Task<T> {
  const names = [...new Set([ACCESS, ...places.map(refOf)])]
  let previous: string | undefined
  let refusal: CoffretError | undefined
  for (let reads = 1; ; reads++) {
    let refs: View['refs'] | undefined
    let log: AccessLog | undefined
    try {
      const found = yield* readRefs(store, turn ? [...names, turn.ref] : names)
      refs = found.refs
      if (turn) {
        turn.seen = refs.get(turn.ref) ?? []
        refs.delete(turn.ref)
      }
      log = yield* currentLog(store, refs)
      return yield* use({ store, ...found, log })
    } catch (caught) {
      const state = refs && JSON.stringify([...refs])
      // An outage during the second look must not turn a refusal into a reason to use the offline copy.
      const error: unknown = (gaveNoVerdict(caught) && refusal) || caught
      if (error === caught && hasCode(error, 'integrity') && state !== previous && reads < MOST_READS) {
        previous = state
        // A record that is only missing may have been pruned behind us, which is no refusal.
        refusal = error instanceof MissingRecord ? undefined : error
        store.reset()
        continue
      }
      // A key that only lacks its passphrase has not been refused, and a store that was not asked has refused nobody.
      if (
        hasCode(error, 'integrity', 'no-access', 'conflict', 'newer-format') &&
        !('lacking' in error || 'unasked' in error)
      ) {
        for (const name of log && refs ? [...refs.keys()].slice(1) : names) store.memory.copy?.withdraw(name)
      }
      throw error
    }
  }
}

/** The view alone, for work that goes on with promises. */
export const look = (store: Store, places: readonly Place[] = [], turn?: Turn): Promise<View> =>
  runTask(withView(store, places, done, turn))

function* currentLog(store: Store, refs: View['refs']): Task<AccessLog> {
  const heads = refs.get(ACCESS) ?? []
  const seen = store.memory.seen?.get(ACCESS) ?? []
  if (heads.length === 0) {
    if (seen.length > 0) throw wentBack(store, 'the project')
    throw new CoffretError(
      'integrity',
      `${store.backend.location} does not hold project ${shortId(store.project)}`,
      `${HALF_COMMIT_HINT} In a sparse checkout, \`git sparse-checkout add\` that folder. Outside a repository, check the backend URL.`,
    )
  }
  const versions = [...refs].flatMap(([ref, ids]) => (ref === ACCESS ? [] : ids.map((id) => `${ref}/${id}`)))
  const log = yield* loadLog(store, heads, versions)
  if (!seen.every(({ id }) => log.contains([id]))) throw wentBack(store, 'the members and their access')
  // A dispute between the owners of one environment stops that one alone.
  if (log.disputed.some(({ change }) => change.do === 'remove-member')) throw dispute(log)
  confirmLog(store, log)
  return 'isCopy' in store ? new CopiedLog(log.heads, log.records) : log
}

export function confirmLog(store: Store, log: AccessLog): void {
  store.memory.seen?.advance(ACCESS, logHeads(log))
  store.confirm(ACCESS, log.heads)
}

export function dispute(log: AccessLog): CoffretError {
  const removals = log.disputed.filter(({ change }) => isRemoval(change))
  const sides = removals.map((entry) => `${log.describe(entry)} (${shortId(entry.record.id)})`)
  return new CoffretError(
    'conflict',
    `changes of access contradict each other: ${sides.join(', and ')}`,
    'Agree which one stands, then have an admin run `coffret resolve --drop ID` with the id of the other.',
  )
}
