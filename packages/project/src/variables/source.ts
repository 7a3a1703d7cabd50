import { gaveNoVerdict } from '@coffret/backend/internal'
import { CoffretError, hasCode } from '@coffret/base'
import { runTask, runTaskNow, type Task } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { type Handover, handoverIn } from '../locate/handover.js'
import { type Location, locateAny, noProject } from '../locate/locate.js'
import { Project } from '../project.js'
import { otherFiles } from './env-path.js'
import { flatten } from './flatten.js'
import { ForeignProject } from './foreign-project.js'
import { inheritedReading, served, takesSameLayers } from './inherited.js'
import { closing, loadVariables, openForLoad } from './load.js'
import type { LoadRequest, Reading, Site } from './reading.js'
import { changedSinceRun, hasChanged } from './since-run.js'

/** Where values come from: a project of ours, another tool's, or a `run` further up. */
export interface Source extends Site {
  read(request: LoadRequest): Promise<Reading>
  /** Without waiting; undefined where a backend has to be awaited. */
  readNow(request: LoadRequest): Reading | undefined
}

export class VaultSource implements Source {
  constructor(
    readonly context: Context,
    readonly place: Location,
  ) {}

  read(request: LoadRequest): Promise<Reading> {
    return runTask(this.#read(request))
  }

  readNow(request: LoadRequest): Reading | undefined {
    return runTaskNow(this.#read(request))?.value
  }

  *#load(project: Project, request: LoadRequest): Task<Reading> {
    const { variables, parts, names, version, handover, snapshots } = yield* loadVariables(project, request)
    const above = handoverIn(this.context, this.place.id)
    const changedSince = above && !takesSameLayers(above, handover) ? yield* changedSinceRun(project, above) : undefined
    const titles = request.bySection && new Set(snapshots.flatMap((each) => [...each.variables.sections.keys()]))
    const sections = titles ? new Map([...titles].map((title) => [title, flatten(snapshots, title)])) : undefined
    const hasFiles = snapshots.some(({ files }) => files?.state)
    return { variables, parts, sections, names, version, hasFiles, handover, changedSince }
  }

  *#read(request: LoadRequest): Task<Reading> {
    const { context, place } = this
    const handover = context.env.COFFRET_KEY ? undefined : handoverIn(context, place.id)
    const inherited = handover && inheritedReading(context, handover, place.folder, request)
    if (inherited) {
      // Without the cache, so that a refusal here does not withdraw the offline copy that the parent relies on.
      const quiet = new Project({ ...context, ask: undefined }, place, { cache: false, impatient: true })
      const reading = yield* closing(quiet, this.#refresh(quiet, request, handover, inherited))
      if (reading) return reading === inherited ? served(context, reading, request) : reading
    }
    const project = openForLoad(context, place, request)
    try {
      return yield* closing(project, this.#load(project, request))
    } catch (error) {
      if (!handover?.isFinal || !hasCode(error, 'no-access') || project.context.identity) throw error
      const hint =
        `\`coffret run\` loaded ${handover.names.join(', ')} in ${handover.folder || 'the root'}, and does not pass its key on. ` +
        'This needs other values, or some that a task runner has filtered out. Start `coffret run` here, or pass on COFFRET_KEY yourself.'
      throw new CoffretError('no-access', error.reason, hint)
    }
  }

  /** Beneath a `run`, a key that is at hand gives today's values, and the parent's serve otherwise. Undefined asks for one. */
  *#refresh(quiet: Project, request: LoadRequest, handover: Handover, inherited: Reading): Task<Reading | undefined> {
    const { context } = this
    const isRemote = !quiet.storage.backend.sync
    if (isRemote && (request.offline === 'only' || (handover.isFinal && request.forProcess))) return inherited
    try {
      return yield* this.#load(quiet, { ...request, offline: undefined })
    } catch (error) {
      if (gaveNoVerdict(error)) return inherited
      if (!hasCode(error, 'no-access')) throw error
      if (!(yield* hasChanged(quiet, handover))) return inherited
      if (context.ask && !handover.isFinal) return undefined
      context.warn(`the vault has changed since \`coffret run\` loaded ${handover.names.join(', ')}; using its values`)
      return inherited
    }
  }
}

/** Beneath a `run` that had only a token, or a vault elsewhere, there is no project to find. */
export function inheritedSource(context: Context, files?: readonly string[]): Source | undefined {
  const handover = handoverIn(context)
  if (!handover || otherFiles(files, handover.names).length > 0) return undefined
  const readNow = (request: LoadRequest) => {
    const reading = inheritedReading(context, handover, handover.folder, request)
    if (reading) return served(context, reading, request)
    throw noProject(context)
  }
  return { context, place: { root: undefined, folder: '' }, readNow, read: async (request) => readNow(request) }
}

export function openSource(context: Context): Source {
  const found = locateAny(context)
  if (found) return 'tool' in found ? new ForeignProject(context, found) : new VaultSource(context, found)
  const inherited = inheritedSource(context)
  if (inherited) return inherited
  throw noProject(context)
}
