import { CoffretError } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import type { AccessLog, Environment } from './access/log.js'
import { findLayers } from './access/lookup.js'
import { baseCycle, isBaseAt } from './bases.js'
import { layersDownTo, type Place } from './names.js'
import type { Session, Store } from './store.js'
import { runTask, type Task } from './task.js'
import { baseNamed } from './versions/base.js'
import { conflictIn, readSnapshot, type Snapshot } from './versions/snapshot.js'
import { type View, widen, withView } from './view.js'

export interface Selection {
  /** Environments, lowest first. */
  names: readonly string[]
  /** The folder below the project root, with forward slashes. Default: the root. */
  folder?: string | undefined
  /** Only the layer of that very folder. */
  localOnly?: boolean | undefined
  /** Return variables in conflict as they are, where they would otherwise be an error. */
  allowConflicts?: boolean | undefined
  /** Other names in place of these, once the log and the member are known. */
  choose?: ((view: View, member: string) => Task<readonly string[]>) | undefined
  /** Another of the user's keys, for a layer that the first may not read. */
  keyFor?: ((log: AccessLog, environment: Environment) => Task<PrivateKey>) | undefined
}

export interface Layers {
  view: View
  key: PrivateKey
  /** The environments that were asked for, without their bases. */
  names: string[]
  /** Lowest first. */
  snapshots: Snapshot[]
}

/** Every place that a name could load, so that all its refs are read in one round trip. */
const placesOf = (names: readonly string[], folder = ''): Place[] =>
  names.flatMap((name) => layersDownTo(folder).map((layer) => ({ name, layer })))

/** One name's layers, on top of its base's. `above` are the names that extend it. */
function* readName(view: View, key: PrivateKey, selection: Selection, name: string, above: string[]): Task<Snapshot[]> {
  const { log } = view
  const { folder = '', localOnly } = selection
  if (above.includes(name)) throw baseCycle([...above, name])
  const layers = findLayers(log, name, folder).filter(({ layer }) => !localOnly || layer === folder)
  if (layers.length === 0 && above.length === 0) {
    const hint = `Leave out --local-only, or make one with \`coffret env create ${name}\`.`
    throw new CoffretError('not-found', `${name} has no layer in ${folder}`, hint)
  }
  yield* widen(view, layers)
  const snapshots: Snapshot[] = []
  for (const environment of layers) {
    const { keyFor } = selection
    const isClosed = keyFor && !log.may(key.publicKey.fingerprint, 'read', environment)
    const snapshot = yield* readSnapshot(view, isClosed ? yield* keyFor(log, environment) : key, environment)
    const conflict = selection.allowConflicts ? undefined : conflictIn(snapshot)
    if (conflict) throw conflict
    snapshots.push(snapshot)
  }
  const extending = snapshots.findLast(({ bases }) => bases.length > 0)
  const base = extending && baseNamed(log, extending.environment, extending.bases)
  const isHere = extending?.bases.some((each) => isBaseAt(log, each, folder))
  return base && isHere ? [...(yield* readName(view, key, selection, base, [...above, name])), ...snapshots] : snapshots
}

/** Reads every layer or none. The key is chosen once the verified log says who the members are. */
export function readLayers(
  store: Store,
  selection: Selection,
  identify: (log: AccessLog) => Task<PrivateKey>,
): Task<Layers> {
  return withView(store, placesOf(selection.names, selection.folder), function* (view) {
    const key = yield* identify(view.log)
    const names = [...(selection.choose ? yield* selection.choose(view, key.publicKey.fingerprint) : selection.names)]
    const snapshots: Snapshot[] = []
    for (const name of names) {
      // A base that an earlier name has brought stays below that name.
      const isNew = ({ environment }: Snapshot) =>
        environment.name === name || !snapshots.some((each) => each.environment === environment)
      snapshots.push(...(yield* readName(view, key, selection, name, [])).filter(isNew))
    }
    return { view, key, names, snapshots }
  })
}

/** The environment as the log now has it. */
export function stillThere(log: AccessLog, { id, name }: Environment): Environment {
  const environment = log.environments.find((each) => each.id === id)
  if (environment) return environment
  throw new CoffretError(
    'not-found',
    `the environment ${name} has been deleted`,
    '`coffret env list` shows the others.',
  )
}

/** One layer on its own, conflicts included. */
export function readEnvironment({ store, key }: Session, environment: Environment, adopt?: string): Promise<Snapshot> {
  return runTask(
    withView(store, [environment], (view) => readSnapshot(view, key, stillThere(view.log, environment), adopt)),
  )
}
