import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { gaveNoVerdict } from '@coffret/backend/internal'
import { type CoffretError, hasCode } from '@coffret/base'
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
import { type Chosen, chooseEnvironments, explainChoice } from '../locate/choice.js'
import type { Handover } from '../locate/handover.js'
import type { Location } from '../locate/locate.js'
import { Project } from '../project.js'
import { settleChoice } from './choose.js'
import { asDotencJob } from './dotenc-job.js'
import { flatten } from './flatten.js'
import { loadCopy } from './load-copy.js'
import { isPersonalByDefault, ownEnvironment } from './personal.js'
import type { LoadRequest, Reading } from './reading.js'
import { refuseUnfinished } from './unfinished.js'
import { refuseUnmigrated, unmigratedPersonal } from './unmigrated.js'

/** A reading of our own vault, with the records behind it. */
export interface Loaded extends Reading, Layers {
  version: number
  handover: Handover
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

/** Runs a task, and then closes the project. */
export function* closing<T>(project: Project, task: Task<T>): Task<T> {
  try {
    return yield* task
  } finally {
    if (!project.storage.backend.sync) yield* step(() => project.close())
  }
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

const hasDotencFolder = ({ root }: Location) => root !== undefined && existsSync(join(root, '.dotenc'))

function* readFrom(project: Project, store: Store, request: LoadRequest): Task<Loaded> {
  const { context, location } = project
  const { folder } = location
  const { section, localOnly = false, files } = request
  const choice = chooseEnvironments(context, request.environment, location.id)
  const unread = context.global ? undefined : context.env.ENVIRONMENT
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
  let lacksOwn = false
  try {
    const names =
      request.lenient && choice.names.length > 1 ? yield* loadable(choice.names, read, context.warn) : choice.names
    layers = yield* read(names, function* (view, member) {
      chosen = yield* settleChoice(view, member, { choice: { ...choice, names }, folder, files, unread })
      const isDefault = request.forProcess && !chosen.isNamed && chosen.names.join() === 'development'
      const wantsOwn =
        request.personal ||
        chosen.personal ||
        (choice.handover
          ? choice.handover.personal && chosen.names === names
          : isDefault && isPersonalByDefault(project))
      const own = wantsOwn && ownEnvironment(view.log, member, localOnly ? [folder] : layersDownTo(folder))
      chosen.personal = !!wantsOwn
      lacksOwn = !!wantsOwn && !own
      const absent = chosen.names.filter((name) => !view.log.environments.some((each) => each.name === name))
      if (absent.length > 0) refuseUnmigrated(project, absent)
      return own && !chosen.names.includes(own) ? [...chosen.names, own] : chosen.names
    })
  } catch (error) {
    throw explainChoice(error, choice)
  }
  const stranded = layers.view.log.gone.length > 0 ? yield* strandedWarnings(layers.view) : []
  for (const warning of [...chosen.warnings, ...stranded]) context.warn(warning)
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
  const variables = flatten(snapshots, section, context.warn)
  const own = lacksOwn && hasDotencFolder(location) ? unmigratedPersonal(project, view.log, request) : []
  for (const each of own) variables.set(each.name, each)
  return { ...layers, variables, parts, version, handover }
}

/** Reads, verifies and layers the requested environments: all of them, or an error. */
export function* loadVariables(project: Project, request: LoadRequest): Task<Loaded> {
  try {
    return yield* loadOrCopy(project, request)
  } catch (error) {
    // Where none of the caller's keys is a member, a job that is still set up for dotenc loads as it did before.
    if (!hasCode(error, 'no-access') || project.context.identity) throw error
    const job = asDotencJob(project.context)
    if (!job) throw error
    const again = openForLoad(job, project.location, request)
    try {
      return yield* closing(again, loadOrCopy(again, request))
    } catch (second) {
      throw job.identity ? second : error
    }
  }
}

function* loadOrCopy(project: Project, request: LoadRequest): Task<Loaded> {
  const read = (store: Store) => readFrom(project, store, request)
  const isLocal = project.isInRepository || project.storage.backend.sync !== undefined
  if (request.offline === 'only' && !isLocal) return yield* loadCopy(project, request, read)
  try {
    const loaded = yield* read(project.store())
    if (loaded.view.moved) {
      project.context.warn(
        `this project has moved away from ${project.storage.backend.location}; these values are frozen until you get the new coffret.json`,
      )
    }
    return loaded
  } catch (error) {
    if (request.offline !== 'fallback' || !gaveNoVerdict(error)) throw error
    return yield* loadCopy(project, request, read, error)
  }
}
