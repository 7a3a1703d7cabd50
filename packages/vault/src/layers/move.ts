import { CoffretError } from '@coffret/base'
import { appendAccess } from '../access/append.js'
import type { Change } from '../access/changes.js'
import type { AccessLog, Environment } from '../access/log.js'
import { findLayers, listNames, requireRole } from '../access/lookup.js'
import { layersAt } from '../bases.js'
import { untilSwapped } from '../contention.js'
import { deleteEnvironment, firstVersion, isAt, layerLike } from '../environments.js'
import { sameFiles } from '../files.js'
import { commandAt, isLayer, type Place, placeName, refOf } from '../names.js'
import { readEnvironment, stillThere } from '../read.js'
import { refuseRevivedReaders } from '../readers.js'
import type { Session } from '../store.js'
import { findStranded, strandedMessage } from '../stranded.js'
import { runTask } from '../task.js'
import { baseNamed } from '../versions/base.js'
import { conflictIn, type Snapshot } from '../versions/snapshot.js'
import { look } from '../view.js'
import { carryVersions } from './carry.js'

export interface LayerMoves {
  moved: { from: Environment; to: Environment }[]
  /** The layers that are still in the old folder, each with the cause and who can move it. */
  left: { environment: Environment; error: CoffretError }[]
}

export const isWithin = (path: string, folder: string): boolean =>
  folder === '' || path === folder || path.startsWith(`${folder}/`)

/** Where a path goes when a folder moves; undefined if it stays, or has arrived already. */
export function movedPath(path: string, from: string, to: string): string | undefined {
  if (!isWithin(path, from) || (isWithin(to, from) && isWithin(path, to))) return undefined
  return to ? to + path.slice(from.length) : path.slice(from.length + 1)
}

const layerAt = (log: AccessLog, { name, layer }: Place) =>
  log.environments.find((each) => each.name === name && each.layer === layer)

/** Whoever creates a layer owns it, so only an owner moves one without gaining a role. */
export function requireMover(log: AccessLog, me: string, source: Environment): void {
  const owners = log.holders(source, 'owner').filter(({ name }) => !source.personal || name === source.name)
  if (owners.some(({ fingerprint }) => fingerprint === me)) return
  throw new CoffretError(
    'no-access',
    source.personal ? `it is ${source.name}'s own` : 'only an owner may move it',
    owners.length > 0
      ? `Ask ${listNames(owners)} to run the same command.`
      : `It has no owner left. An admin can delete it with \`coffret env delete ${source.name} --id ${source.id.slice(0, 12)}\`.`,
  )
}

/** The source, if it is in a state to be signed anew by this member. */
export async function readSource(session: Session, environment: Environment): Promise<Snapshot> {
  const source = await readEnvironment(session, environment)
  const { log } = source.view
  const conflict = conflictIn(source)
  if (conflict) throw conflict
  refuseRevivedReaders(source)
  const name = baseNamed(log, environment, source.bases)
  const base = log.environments.filter((each) => each.name === name)
  const me = session.key.publicKey.fingerprint
  if (base[0] && !base.some((each) => log.may(me, 'read', each))) requireRole(log, me, 'read', base[0])
  return source
}

function planCreation(log: AccessLog, me: string, source: Environment, place: Place): Change {
  const { name, layer } = place
  const below = log.environments.filter((each) => each.name === name && isWithin(each.layer, layer))
  const nearest = below.filter((each) => !below.some((other) => other !== each && isWithin(each.layer, other.layer)))
  for (const neighbour of [...layersAt(log, name, layer).slice(-1), ...nearest]) {
    requireRole(log, me, 'write', neighbour)
    if (neighbour.family === source.family) continue
    const reason = `it was created separately from ${placeName(neighbour)}, and would load together with it`
    throw new CoffretError('conflict', reason, 'Delete one of them first, or choose another folder.')
  }
  return layerLike(log, me, source, place)
}

/** Makes an empty layer with the source's roles, unless the place has one. */
async function createLike(session: Session, source: Environment, place: Place): Promise<Environment> {
  const { store, key } = session
  const ref = refOf(place)
  const log = await appendAccess(session, ({ log }) => ({
    changes: layerAt(log, place) ? [] : [planCreation(log, key.publicKey.fingerprint, stillThere(log, source), place)],
    async prepare(next) {
      const { id, object } = firstVersion(key, next, layerAt(next, place) as Environment)
      await store.backend.putObjects([object])
      await untilSwapped(ref, async () => {
        const [heads = []] = await store.backend.getRefs([ref])
        return (await store.backend.swapRef(ref, heads, [...heads, id].sort())) || undefined
      })
    },
  }))
  return findLayers(log, place.name, place.layer).at(-1) as Environment
}

const isCopy = (target: Snapshot, source: Snapshot) =>
  target.number > source.number &&
  target.variables.differencesFrom(source.variables).length === 0 &&
  sameFiles(target.files, source.files) &&
  target.bases[0]?.family === source.bases[0]?.family

const inTheWay = (target: Environment) =>
  new CoffretError(
    'conflict',
    `${placeName(target)} exists already, with other values or other roles`,
    `Take what you need from it, delete it with ${commandAt(target, `env delete ${target.name}`)}, and run this again.`,
  )

/** A revert of a move leaves the values in the old place, and a new layer there would hide that they do not load. */
async function refuseIfStranded({ view: { store, log } }: Snapshot, place: Place): Promise<void> {
  const waiting = (await runTask(findStranded(store, log))).find(({ environment }) => isAt(place)(environment))
  if (!waiting) return
  const hint = '`coffret resolve` shows it. Adopt or drop it, and run this again.'
  throw new CoffretError('conflict', strandedMessage(log, waiting.environment), hint)
}

/** Brings the place to be a whole copy of the source, from wherever an earlier attempt stopped. */
async function copyLayer(session: Session, environment: Environment, place: Place): Promise<Environment> {
  await refuseIfStranded(await readSource(session, environment), place)
  const copy = await createLike(session, environment, place)
  return untilSwapped(placeName(place), async () => {
    const source = await readSource(session, environment)
    const { log } = source.view
    if (String(log.rolesIn(copy)) !== String(log.rolesIn(environment))) throw inTheWay(copy)
    const target = await readEnvironment(session, copy)
    if (isCopy(target, source)) return copy
    if (target.number > 0) throw inTheWay(copy)
    await carryVersions(session, source, target)
    // Read it back, won or lost.
    return undefined
  })
}

/**
 * Moves every layer that is given a folder: each is made anew with the same roles and history, and only then deleted, so
 * that the access log needs no new kind of change. It can be interrupted and repeated.
 */
export async function moveEach(
  session: Session,
  folderFor: (each: Environment) => string | undefined,
): Promise<LayerMoves> {
  const { log } = await look(session.store)
  const result: LayerMoves = { moved: [], left: [] }
  const failureOf = (step: () => Promise<unknown>) =>
    step().then(
      () => undefined,
      (error) => (error instanceof CoffretError && error.code !== 'unreachable' ? error : Promise.reject(error)),
    )

  let copied: LayerMoves['moved'] = []
  for (const environment of log.environments.toSorted((a, b) => a.layer.length - b.layer.length)) {
    const layer = folderFor(environment)
    if (layer === undefined) continue
    if (!isLayer(layer))
      throw new CoffretError('usage', "that folder's name cannot be used for a layer", 'Choose another name.')
    const error = await failureOf(async () => {
      requireMover(log, session.key.publicKey.fingerprint, environment)
      copied.push({ from: environment, to: await copyLayer(session, environment, { name: environment.name, layer }) })
    })
    if (error) result.left.push({ environment, error })
  }

  // A base cannot be deleted before what extends it, so go round while any goes.
  while (copied.length > 0) {
    const failed = new Map<(typeof copied)[number], CoffretError>()
    for (const move of copied.toReversed()) {
      const error = await failureOf(async () => {
        // Somebody may have written to it since.
        await copyLayer(session, move.from, move.to)
        await deleteEnvironment(session, move.from)
      })
      if (error) failed.set(move, error)
      else result.moved.unshift(move)
    }
    const isStuck = failed.size === copied.length
    if (isStuck) for (const [move, error] of failed) result.left.push({ environment: move.from, error })
    copied = isStuck ? [] : [...failed.keys()]
  }
  return result
}

/** Moves every layer at or below a folder. */
export const moveLayers = (session: Session, from: string, to: string): Promise<LayerMoves> =>
  moveEach(session, ({ layer }) => movedPath(layer, from, to))
