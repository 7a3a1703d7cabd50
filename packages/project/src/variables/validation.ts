import { type Report, validate } from '@coffret/schema'
import { layersDownTo, runTask } from '@coffret/vault/internal'
import type { Location } from '../locate/locate.js'
import type { Project } from '../project.js'
import { noValues } from './compose.js'
import { loadVariables } from './load.js'
import { readSchema } from './schema-file.js'

/** The shared environments that load here for this member. A personal one only ever lies on top of another. */
async function readableNames(project: Project): Promise<string[]> {
  const { log, key } = await project.session()
  const here = log.environments.filter(({ layer }) => layersDownTo(project.location.folder).includes(layer))
  const closed = new Set(
    here.filter((each) => each.personal || !log.may(key.publicKey.fingerprint, 'read', each)).map(({ name }) => name),
  )
  return [...new Set(here.map(({ name }) => name))].filter((name) => !closed.has(name))
}

/** Checks what the vault holds against the schema; undefined where there is no schema. */
export async function validateEnvironments(
  project: Project,
  which: 'all' | { environment: string | undefined },
): Promise<{ environment: string; valid: boolean; rows: Report['rows'] }[] | undefined> {
  const schema = readSchema(project.location)
  if (!schema) return undefined
  const results = []
  for (const environment of which === 'all' ? await readableNames(project) : [which.environment]) {
    const { variables, snapshots, names } = await runTask(loadVariables(project, { environment }))
    const values = noValues()
    for (const { name, value } of variables.values()) values[name] = value
    const sections = new Map<string, Map<string, string>>()
    for (const { variables: layer } of snapshots) {
      for (const section of layer.sections.keys()) {
        const held = layer.list(section).map(({ name, value }) => [name, value] as const)
        sections.set(section, new Map([...(sections.get(section) ?? []), ...held]))
      }
    }
    const { valid, rows } = validate(schema, values, { environments: names, sections })
    results.push({ environment: names.join(), valid, rows })
  }
  return results
}

/** The loaded values to keep out of logs: all but those that the schema marks as not sensitive. */
export function secretsOf(
  { variables }: { variables: ReadonlyMap<string, { name: string; value: string }> },
  location: Pick<Location, 'root' | 'folder'>,
): string[] {
  const declared = readSchema(location)?.variables ?? []
  const isPlain = (name: string) => {
    const entries = declared.filter((each) => each.name === name)
    return entries.length > 0 && entries.every(({ sensitive }) => sensitive === false)
  }
  return [...variables.values()].filter(({ name }) => !isPlain(name)).map(({ value }) => value)
}
