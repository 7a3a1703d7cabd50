import { gaveNoVerdict } from '@coffret/backend/internal'
import { CoffretError, hasCode } from '@coffret/base'
import {
  ACCESS,
  type AccessLog,
  type Environment,
  type Layers,
  layersDownTo,
  readLayers,
  refOf,
  type Selection,
  type Store,
  step,
  strandedWarnings,
  type Task,
} from '@coffret/vault/internal'
import { hasCredentials } from '../backend-url.js'
import type { Context } from '../context.js'
import { chooseEnvironments, explainChoice } from '../locate/choice.js'
import type { Handover } from '../locate/handover.js'
import type { Location } from '../locate/locate.js'
import { Project } from '../project.js'
import { type Chosen, settleChoice } from './choose.js'
import { asDotencJob } from './dotenc-job.js'
import { flatten } from './flatten.js'
import { isPersonalByDefault, ownEnvironment } from './personal.js'
import type { LoadRequest, Reading } from './reading.js'
import { refuseUnfinished } from './unfinished.js'

/** A reading of our own vault, with the records behind it. */
export interface Loaded extends Reading, Layers {
  version: number
  handover: Handover
}

const UNITS = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000 }

/** "90s", "15m", "12h", "7d", or bare seconds, in milliseconds. */
export function parseDuration(text: string, what: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)([smhd])?$/.exec(text.trim()) ?? []
  if (amount) return Number(amount) * UNITS[(unit ?? 's') as keyof typeof UNITS]
  throw new CoffretError('usage', `${what} is not a length of time`, 'Write it as 90s, 15m, 12h or 7d.')
}

function describeAge(milliseconds: number): string {
  const units = [
    ['day', UNITS.d],
    ['hour', UNITS.h],
    ['minute', UNITS.m],
  ] as const
  const [unit, size] = units.find(([, length]) => milliseconds >= length * 2) ?? ['second', UNITS.s]
  const amount = Math.max(0, Math.floor(milliseconds / size))
  return `${amount} ${unit}${amount === 1 ? '' : 's'}`
}

/** Opens a project for loading. With a copy to fall back on, there is no reason to wait long for the backend. */
export function openForLoad(context: Context, location: Location, request: LoadRequest): Project {
  const project = new Project(context, location, { cache: request.cache })
  const { copy, storage } = project
  if (request.offline !== 'fallback' || !copy || storage.folder !== undefined) return project
  const { names, isNamed } = chooseEnvironments(context, request.environment, location.id)
  const isCopied = (name: string) =>
    layersDownTo(location.folder).some((layer) => copy.confirmed(refOf({ name, layer })))
  // A token may pick another name than the default, which only the log can tell.
  const hasCopy = names.every(isCopied) || (!isNamed && !!context.env.COFFRET_KEY && !!copy.confirmed(ACCESS))
  return hasCopy ? new Project(context, location, { cache: request.cache, impatient: true }) : project
}

/** Those of the names that can be loaded, with a warning for each other. Damage is never passed over. */
function* loadable(names: string[], read: (names: string[]) => Task<Layers>, warn: Context['warn']): Task<string[]> {
  const failures = new Map<string, CoffretError>()
  for (const name of names) {
    try {
      yield* read([name])
    } catch (error) {
      if (!hasCode(error, 'not-found', 'no-access')) throw error
      failures.set(name, error)
    }
  }
  const left = names.filter((name) => !failures.has(name))
  for (const [name, failure] of failures) {
    if (left.length === 0) throw failure
    warn(`going on without ${name}: ${failure.reason}`)
  }
  return left
}

function* readFrom(project: Project, store: Store, request: LoadRequest): Task<Loaded> {
  const { context, location } = project
  const { folder } = location
  const { section, localOnly = false, files } = request
  const choice = chooseEnvironments(context, request.environment, location.id)
  const keyFor = function* (log: AccessLog, ...environments: Environment[]) {
    return (yield* project.identify(log, { environments })).key
  }
  const read = function* (names: string[], choose?: Selection['choose']) {
    const identify = (log: AccessLog) =>
      keyFor(log, ...project.layersOf(log, names).filter(({ layer }) => !localOnly || layer === folder))
    const layers = yield* readLayers(store, { names, folder, localOnly, choose, keyFor }, identify)
    refuseUnfinished(layers.snapshots)
    return layers
  }
  let chosen!: Chosen
  let layers: Layers
  try {
    const names =
      request.lenient && choice.names.length > 1 ? yield* loadable(choice.names, read, context.warn) : choice.names
    layers = yield* read(names, function* (view, member) {
      chosen = yield* settleChoice(view, member, { choice: { ...choice, names }, folder, files })
      const isDefault = request.forProcess && !chosen.isNamed && chosen.names.join() === 'development'
      const wantsOwn =
        request.personal ||
        chosen.personal ||
        (choice.handover
          ? choice.handover.personal && chosen.names === names
          : isDefault && isPersonalByDefault(project))
      const own = wantsOwn && ownEnvironment(view.log, member, localOnly ? [folder] : layersDownTo(folder))
      chosen.personal = !!wantsOwn
      return own && !chosen.names.includes(own) ? [...chosen.names, own] : chosen.names
    })
  } catch (error) {
    throw explainChoice(error, choice)
  }
  for (const warning of [...chosen.warnings, ...(yield* strandedWarnings(layers.view))]) context.warn(warning)
  const { view, snapshots, names } = layers
  const loaded = new Set([...names, ...snapshots.flatMap(({ bases }) => bases.map(({ name }) => name))])
  const version = snapshots.at(-1)?.number ?? 0
  const handover: Handover = {
    project: location.id,
    names: chosen.names,
    isNamed: chosen.isNamed,
    personal: !!chosen.personal,
    folder,
    section,
    localOnly,
    layers: [...new Set(view.log.environments.filter(({ name }) => loaded.has(name)).map(({ layer }) => layer))],
    version,
    refs: Object.fromEntries(view.refs),
    isFinal: !!context.env.COFFRET_KEY || hasCredentials(location.url),
  }
  const parts = section === undefined ? undefined : flatten(snapshots)
  return { ...layers, variables: flatten(snapshots, section, context.warn), parts, version, handover }
}

/** Reads, verifies and layers the requested environments: all of them, or an error. */
export function* loadVariables(project: Project, request: LoadRequest): Task<Loaded> {
  try {
    return yield* loadOrCopy(project, request)
  } catch (error) {
    // Where none of the caller's keys is a member, a job that is still set up for dotenc loads as it did before.
    const job = hasCode(error, 'no-access') && !project.context.identity && asDotencJob(project.context)
    if (!job) throw error
    const again = openForLoad(job, project.location, request)
    try {
      return yield* loadOrCopy(again, request)
    } catch (second) {
      throw job.identity ? second : error
    } finally {
      if (!again.storage.backend.sync) yield* step(() => again.close())
    }
  }
}

function* loadOrCopy(project: Project, request: LoadRequest): Task<Loaded> {
  const isLocal = project.isInRepository || project.storage.backend.sync !== undefined
  if (request.offline === 'only' && !isLocal) return yield* loadCopy(project, request)
  try {
    const loaded = yield* readFrom(project, project.store(), request)
    if (loaded.view.moved) {
      project.context.warn(
        `this project has moved away from ${project.storage.backend.location}; these values are frozen`,
      )
    }
    return loaded
  } catch (error) {
    if (request.offline !== 'fallback' || !gaveNoVerdict(error)) throw error
    return yield* loadCopy(project, request, error)
  }
}

function* loadCopy(project: Project, request: LoadRequest, outage?: CoffretError): Task<Loaded> {
  const { context, copy } = project
  const unusable = (why: string) =>
    new CoffretError(
      'unreachable',
      outage ? `${outage.reason}, and ${why}` : why,
      outage?.hint ?? 'Load it once while the backend can be reached.',
    )
  let wanted = chooseEnvironments(context, request.environment, project.location.id).names.join(', ')
  if (!copy) throw unusable('this machine keeps no offline copy')
  if (!copy.confirmed(ACCESS)) throw unusable(`there is no offline copy of ${wanted}`)

  let loaded: Loaded
  try {
    loaded = yield* readFrom(project, project.offlineStore(copy), request)
  } catch (error) {
    if (hasCode(error, 'integrity')) throw unusable(`there is no usable offline copy of ${wanted}`)
    throw error
  }
  wanted = loaded.handover.names.join(', ')
  const age = Date.now() - Math.min(...loaded.snapshots.map(({ history }) => copy.confirmed(history.ref)?.time ?? 0))
  const limit = context.env.COFFRET_MAX_AGE
  const maxAge = request.maxAge ?? (limit ? parseDuration(limit, 'COFFRET_MAX_AGE') : Number.POSITIVE_INFINITY)
  if (age > maxAge)
    throw unusable(`the offline copy of ${wanted} is ${describeAge(age)} old, which is past the maximum age`)
  context.warn(`${outage ? `${outage.reason}; ` : ''}using the offline copy of ${wanted}, ${describeAge(age)} old`)
  return { ...loaded, handover: { ...loaded.handover, isFinal: true } }
}
