import { CoffretError } from '@coffret/base'
import type { Project } from '@coffret/project'
import { originOf, planRename, renameVariable, WouldReplace } from '@coffret/project/edit'
import { SCHEMA_FILE, writeChecked } from '@coffret/project/variables'
import {
  type Environment,
  layersAt,
  placeName,
  readEnvironment,
  type Snapshot,
  shape,
  type Written,
} from '@coffret/vault/internal'
import { applyChanges, type Change, changeList, tryChanges } from '../changes.js'
import { tagOf } from '../tags.js'
import { layerOf, messageOf, planOf, projectAt, route, type Visit } from '../visit.js'

const { environmentId, fields, listOf, optional, recordId, text } = shape

/** Without an environment, it is renamed in all that load in `folder`. */
const rename = fields({ from: text, to: text, environment: optional(environmentId), folder: text })
export type Rename = shape.Of<typeof rename>

const input = { changes: changeList, renames: listOf(rename, 200) }
type Draft = { changes: Change[]; renames: Rename[] }

export const savedAs = ({ environment, number, created }: Written): string =>
  created ? `Saved ${placeName(environment)} as version ${number}.` : `${placeName(environment)} needed no change.`

/** Lends the project as seen from a folder, whose schema then applies. */
async function from<T>({ project, folders }: Visit, folder: string, use: (project: Project) => Promise<T>): Promise<T> {
  if (folder === project.location.folder) return use(project)
  if (!folders.includes(folder))
    throw new CoffretError('not-found', 'that folder has no values of its own', 'Discard that change.')
  const other = projectAt(project, folder)
  return use(other).finally(() => other.close())
}

/** The page's folder if a command there would write to this layer, and else the layer's own. */
const folderFor = ({ project: { location }, session }: Visit, { id, name, layer }: Environment) =>
  layersAt(session.log, name, location.folder).at(-1)?.id === id ? location.folder : layer

const renamingOf = (visit: Visit, { from, to, environment }: Rename) => ({
  from,
  to,
  target: environment ? layerOf(visit, environment) : ('all' as const),
  replace: false,
})

async function tryRename(visit: Visit, each: Rename, changes: readonly Change[]) {
  const tried = { from: each.from, to: each.to, places: [] as string[], notes: [] as string[] }
  if (changes.some(({ name }) => name === each.to)) {
    return { ...tried, problem: 'another of these changes uses the new name\nUndo one, and make it after this save.' }
  }
  try {
    const { steps, unread } = await from(visit, each.folder, (project) =>
      planRename(project, visit.session, renamingOf(visit, each)),
    )
    for (const { environment, templates } of steps) {
      tried.places.push(placeName(environment))
      if (templates[0])
        tried.notes.push(
          `the template of ${templates.join(', ')} in ${placeName(environment)} is updated to the new name`,
        )
    }
    if (unread[0]) tried.notes.push(`you cannot read ${unread.map(placeName).join(', ')}, where the name stays`)
    return { ...tried, problem: undefined }
  } catch (error) {
    return { ...tried, problem: error instanceof WouldReplace ? `this would ${error.action}` : messageOf(error) }
  }
}

async function tryDraft(visit: Visit, { changes, renames }: Draft) {
  const { session } = visit
  const byLayer = new Map<string, Map<string, Change>>()
  for (const each of changes) {
    byLayer.set(each.environment, (byLayer.get(each.environment) ?? new Map()).set(each.name, each))
  }
  const snapshots = new Map<string, Snapshot>()
  async function read(id: string): Promise<Snapshot> {
    const snapshot = snapshots.get(id) ?? (await readEnvironment(session, layerOf(visit, id)))
    snapshots.set(id, snapshot)
    return snapshot
  }

  const steps = []
  const places = []
  for (const [id, byName] of byLayer) {
    const own = [...byName.values()]
    try {
      const snapshot = await read(id)
      const { environment } = snapshot
      const sources = new Map<string, Snapshot>()
      for (const each of own) if (each.do === 'copy') sources.set(each.source, await read(each.source))
      const folder = folderFor(visit, environment)
      const trial = await from(visit, folder, (project) => tryChanges(visit, project, snapshot, own, sources))
      for (const each of own) {
        if (each.do !== 'copy' || !byLayer.get(each.source)?.has(each.name)) continue
        trial.notes.push(`${each.name} is copied as it is saved today, without the change that you make to it`)
      }
      const readers = [...new Set(session.log.holders(environment, 'read').map(({ name }) => name))]
      places.push({ id, label: placeName(environment), readers, ...trial })
      steps.push({ snapshot, own, sources, folder })
    } catch (error) {
      const label = 'An environment that cannot be read'
      places.push({ id, label, readers: [], changes: [], collisions: [], notes: [], problem: messageOf(error) })
    }
  }
  const renamed = []
  for (const each of renames) renamed.push(await tryRename(visit, each, changes))
  const isReady = places.every((each) => !each.problem && !each.collisions[0]) && renamed.every((each) => !each.problem)
  return { steps, review: { places, renames: renamed, isReady, plan: planOf([places, renamed]) } }
}

async function saveRename(visit: Visit, each: Rename): Promise<string[]> {
  const { written, stranded, entry } = await from(visit, each.folder, (project) =>
    renameVariable(project, visit.session, renamingOf(visit, each)),
  )
  const templates = stranded.map((template) => `${template.name} in ${originOf(template)}`).join(', ')
  if (templates) visit.warnings.add(`these templates still refer to ${each.from}: ${templates}`)
  if (entry === 'kept') visit.warnings.add(`${SCHEMA_FILE} still declares ${each.from}, which an environment may need`)
  const places = written.map(({ environment }) => placeName(environment)).join(', ')
  return [`Renamed ${each.from} to ${each.to} in ${places}${entry === 'renamed' ? `, and in ${SCHEMA_FILE}` : ''}.`]
}

export const draft = {
  review: route(input, async (visit, given) => (await tryDraft(visit, given)).review),

  /** Writes one version for each layer, and then renames. The reply says how far it came. */
  save: route({ ...input, plan: recordId }, async (visit, given) => {
    const { steps, review } = await tryDraft(visit, given)
    const result = {
      layers: [] as string[],
      renames: 0,
      done: [] as string[],
      problem: undefined as string | undefined,
    }
    if (!review.isReady || review.plan !== given.plan) {
      return { ...result, problem: 'The vault has changed since this review, so nothing was saved. Look at it again.' }
    }
    try {
      for (const { snapshot, own, sources, folder } of steps) {
        const written = await from(visit, folder, (project) =>
          writeChecked(project, visit.session, snapshot.environment, ({ variables }, current) => {
            // This runs again on top of each writer who gets there first.
            const overtaken = own.find(({ name }) => tagOf(current, name) !== tagOf(snapshot, name))
            if (overtaken) {
              const reason = `${overtaken.name} has just been changed in ${placeName(current.environment)}`
              throw new CoffretError('conflict', reason, 'Nothing was saved there. Look at it again.')
            }
            applyChanges(project, variables, own, sources)
          }),
        )
        result.layers.push(snapshot.environment.id)
        result.done.push(savedAs(written))
      }
      for (const each of given.renames) {
        result.done.push(...(await saveRename(visit, each)))
        result.renames++
      }
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      result.problem = error.message
    }
    for (const { notes } of review.places) for (const note of notes) visit.warnings.delete(note)
    return result
  }),
}
