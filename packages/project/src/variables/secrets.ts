import { hasCode } from '@coffret/base'
import { look, placeName, readEnvironment, runTask, type Store } from '@coffret/vault/internal'
import type { Location } from '../locate/locate.js'
import type { Project } from '../project.js'
import { compose, withoutKeys } from './compose.js'
import type { Loaded } from './load.js'
import { secretsOf } from './validation.js'

/** Which of these names are secrets, by the rule that `run --redact` goes by. */
const secretsAmong = (names: readonly string[], place: Pick<Location, 'root' | 'folder'>) =>
  new Set(secretsOf({ variables: new Map(names.map((name) => [name, { name, value: name }])) }, place))

/** What `run` would add to the environment, checked against the schema, with which of them are secrets. */
export function variablesForJob(
  { context, location }: Project,
  { variables, names }: Loaded,
  options: { validate: boolean; section: string | undefined },
): { name: string; value: string; secret: boolean }[] {
  const values = Array.from(variables.values(), ({ name, value }) => [name, value] as const)
  const { added } = compose(location, values, withoutKeys(context.env), {
    ...options,
    override: true,
    environments: names,
  })
  const secret = secretsAmong(Object.keys(added), location)
  return Object.entries(added).map(([name, value]) => ({ name, value, secret: secret.has(name) }))
}

export interface ProjectSecrets {
  secrets: { name: string; value: string; environment: string }[]
  /** The shared environments that this member may not read. */
  closed: string[]
}

async function secretsIn(project: Project, store: Store, isCopy: boolean) {
  const { log } = await look(store)
  const { key } = await runTask(project.identify(log))
  const found: ProjectSecrets = { secrets: [], closed: [] }
  const read = log.environments.map(async (each) => {
    const environment = placeName(each)
    if (!log.may(key.publicKey.fingerprint, 'read', each)) return each.personal ? [] : environment
    const snapshot = await readEnvironment({ store, key }, each).catch((error) => {
      if (!isCopy) throw error
    })
    if (!snapshot) return environment
    // Both sides of a conflict count, and so does a value that a later section hides.
    const cells = [...snapshot.variables.sections.values()].flatMap((section) => [...section.cells])
    const names = cells.map(([name]) => name)
    const secret = secretsAmong(names, { root: project.location.root, folder: each.layer })
    return cells
      .filter(([name]) => secret.has(name))
      .flatMap(([name, cell]) =>
        (cell.sides ?? [cell]).flatMap(({ value }) => (value ? { name, value, environment } : [])),
      )
  })
  for (const result of await Promise.all(read)) {
    if (typeof result === 'string') found.closed.push(result)
    else found.secrets = found.secrets.concat(result)
  }
  return found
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
