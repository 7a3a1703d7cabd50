import { CoffretError, hasCode } from '@coffret/base'
import {
  ACCESS,
  type AccessLog,
  type Environment,
  type Layers,
  layersDownTo,
  readLayers,
  refOf,
  type Store,
  step,
  type Task,
} from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { chooseEnvironments, explainChoice, personalEnvironment } from '../locate/choice.js'
import type { Location } from '../locate/locate.js'
import { Project } from '../project.js'
import { asDotencJob } from './dotenc-job.js'
import { flatten, type Resolved } from './flatten.js'
import { refuseUnfinished } from './unfinished.js'

export interface LoadRequest {
  /** One name, a list, or names joined by commas. Default: COFFRET_ENV, NODE_ENV, development. */
  environment?: string | readonly string[] | undefined
  /** Load the member's personal environment on top, if they have one. */
  personal?: boolean | undefined
  section?: string | undefined
  localOnly?: boolean | undefined
  /** `fallback` uses the offline copy when the backend cannot be reached; `only` never asks the backend. */
  offline?: 'fallback' | 'only' | undefined
  cache?: boolean | undefined
  /** Warn of a name that does not exist or is not the caller's to read, and fail only if none can be loaded. */
  lenient?: boolean | undefined
  /** The oldest offline copy to accept, in milliseconds. Default: COFFRET_MAX_AGE, else any. */
  maxAge?: number | undefined
}

export interface Loaded extends Layers {
  variables: Map<string, Resolved>
  /** The environments that were loaded. */
  names: string[]
  /** The version number of the topmost layer. */
  version: number
  isOffline: boolean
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
  const hasCopy = chooseEnvironments(context, request.environment).names.every((name) =>
    layersDownTo(location.folder).some((layer) => copy.confirmed(refOf({ name, layer }))),
  )
  return hasCopy ? new Project(context, location, { cache: request.cache, impatient: true }) : project
}

/** A member's environment that an admin made for them, as `migrate dotenc` does with one that both could open. */
function madeFor(log: AccessLog, member: string, folders: readonly string[]): Environment | undefined {
  return log.environments.find(
    (each) =>
      each.name === log.nameOf(member) &&
      folders.includes(each.layer) &&
      log.everyone.get(each.creator)?.admin &&
      log.may(member, 'owner', each),
  )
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

function* readFrom(project: Project, store: Store, request: LoadRequest): Task<Omit<Loaded, 'isOffline'>> {
  const { context, location } = project
  const { folder } = location
  const { localOnly } = request
  const choice = chooseEnvironments(context, request.environment)
  const identify = function* (log: AccessLog) {
    return (yield* project.identify(log)).key
  }
  const read = function* (names: string[]) {
    const layers = yield* readLayers(store, { names, folder, localOnly }, identify)
    refuseUnfinished(layers.snapshots)
    return layers
  }
  let { names } = choice
  let layers: Layers
  try {
    if (request.lenient && names.length > 1) names = yield* loadable(names, read, context.warn)
    layers = yield* read(names)
  } catch (error) {
    throw explainChoice(error, choice)
  }
  const folders = localOnly ? [folder] : layersDownTo(folder)
  const { log } = layers.view
  const me = layers.key.publicKey.fingerprint
  const own = request.personal && (personalEnvironment(log, me, folders) ?? madeFor(log, me, folders)?.name)
  if (own && !names.includes(own)) {
    names = [...names, own]
    layers = yield* read(names)
  }
  const variables = flatten(layers.snapshots, request.section, context.warn)
  return { ...layers, variables, names, version: layers.snapshots.at(-1)?.number ?? 0 }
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
    return { ...loaded, isOffline: false }
  } catch (error) {
    if (request.offline !== 'fallback' || !hasCode(error, 'unreachable')) throw error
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
  const wanted = chooseEnvironments(context, request.environment).names.join(', ')
  if (!copy) throw unusable('this machine keeps no offline copy')
  if (!copy.confirmed(ACCESS)) throw unusable(`there is no offline copy of ${wanted}`)

  let loaded: Omit<Loaded, 'isOffline'>
  try {
    loaded = yield* readFrom(project, project.offlineStore(copy), request)
  } catch (error) {
    if (hasCode(error, 'integrity')) throw unusable(`there is no usable offline copy of ${wanted}`)
    throw error
  }
  const age = Date.now() - Math.min(...loaded.snapshots.map(({ history }) => copy.confirmed(history.ref)?.time ?? 0))
  const limit = context.env.COFFRET_MAX_AGE
  const maxAge = request.maxAge ?? (limit ? parseDuration(limit, 'COFFRET_MAX_AGE') : Number.POSITIVE_INFINITY)
  if (age > maxAge)
    throw unusable(`the offline copy of ${wanted} is ${describeAge(age)} old, which is past the maximum age`)
  context.warn(`${outage ? `${outage.reason}; ` : ''}using the offline copy of ${wanted}, ${describeAge(age)} old`)
  return { ...loaded, isOffline: true }
}
