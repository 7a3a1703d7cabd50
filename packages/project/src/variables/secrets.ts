import { hasCode } from '@coffret/base'
import {
  hasTemplates,
  look,
  placeName,
  readEnvironment,
  runTask,
  type Session,
  type Snapshot,
  type Store,
} from '@coffret/vault/internal'
import type { Project } from '../project.js'
import { compose, type Values, valuesOf, withoutKeys } from './compose.js'
import { flatten } from './flatten.js'
import { layersUnder } from './layers.js'
import type { Reading, Site } from './reading.js'
import { readSchema } from './schema-file.js'

/** Tells the names whose values are kept out of logs: all but those that the schema marks as not sensitive. */
export function secretNames(place: Site['place']): (name: string) => boolean {
  const declared = readSchema(place)?.variables ?? []
  const plain = new Set(declared.map(({ name }) => name))
  for (const { name, sensitive } of declared) if (sensitive !== false) plain.delete(name)
  return (name) => !plain.has(name)
}

export function secretsOf(values: Values, place: Site['place']): string[] {
  const isSecret = secretNames(place)
  return Object.entries(values).flatMap(([name, value]) => (isSecret(name) ? value : []))
}

/** What `run` would add to the environment, checked against the schema, with which of them are secrets. */
export function variablesForJob(
  site: Site,
  reading: Reading,
  options: { validate: boolean; section: string | undefined },
): { name: string; value: string; secret: boolean }[] {
  const { added } = compose(site, reading, withoutKeys(site.context.env), { ...options, override: true })
  const isSecret = secretNames(site.place)
  return Object.entries(added).map(([name, value]) => ({ name, value, secret: isSecret(name) }))
}

export interface ProjectSecrets {
  secrets: { name: string; value: string; environment: string }[]
  /** The shared environments that this member may not read. */
  closed: string[]
}

/** The results of the templates that load with a layer on top. */
async function resultsWith({ context, location }: Project, session: Session, snapshot: Snapshot) {
  const variables = flatten([...(await layersUnder(session, snapshot.environment)), snapshot])
  const values = valuesOf(
    { context, place: { root: location.root, folder: snapshot.environment.layer } },
    { variables },
  )
  return [...values.values()].filter(({ template, problem }) => template !== undefined && !problem)
}

async function secretsIn(project: Project, store: Store, isCopy: boolean): Promise<ProjectSecrets> {
  const { log } = await look(store)
  const { key } = await runTask(project.identify(log))
  const read = await Promise.all(
    log.environments.map((each) =>
      log.may(key.publicKey.fingerprint, 'read', each)
        ? readEnvironment({ store, key }, each).catch((error) => (isCopy ? undefined : Promise.reject(error)))
        : undefined,
    ),
  )
  const closed = log.environments.filter((each, index) => !read[index] && !each.personal).map(placeName)
  const snapshots = read.filter((each) => each !== undefined)
  const usesTemplates = snapshots.some(({ variables }) => hasTemplates(variables))
  const secrets = snapshots.map(async (snapshot) => {
    const isSecret = secretNames({ root: project.location.root, folder: snapshot.environment.layer })
    // Both sides of a conflict count, and so does a value that a later section hides.
    const literals = [...snapshot.variables.sections.values()]
      .flatMap((section) => [...section.cells])
      .flatMap(([name, cell]) =>
        (cell.sides ?? [cell]).flatMap(({ value, template }) => (template ? [] : { name, value })),
      )
    const environment = placeName(snapshot.environment)
    return [...literals, ...(usesTemplates ? await resultsWith(project, { store, key }, snapshot) : [])].flatMap(
      ({ name, value }) => (value && isSecret(name) ? { name, value, environment } : []),
    )
  })
  return { secrets: (await Promise.all(secrets)).flat(), closed }
}

/** The secret values of every environment and layer that this member can read. */
export async function projectSecrets(project: Project): Promise<ProjectSecrets> {
  try {
    return await secretsIn(project, project.store(), false)
  } catch (outage) {
    if (!hasCode(outage, 'unreachable') || !project.copy) throw outage
    const found = await secretsIn(project, project.offlineStore(project.copy), true).catch(() => undefined)
    if (!found?.secrets.length) throw outage
    project.context.warn(`${outage.reason}; using the offline copy`)
    return found
  }
}
