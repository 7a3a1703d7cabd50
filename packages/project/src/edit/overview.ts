import { hasCode } from '@coffret/base'
import { DEFAULT_SECTION, layersAt, runTask } from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { type Resolved, valuesOf } from '../variables/compose.js'
import { loadVariables } from '../variables/load.js'
import { siteOf } from '../variables/reading.js'
import { readSchema } from '../variables/schema-file.js'

export interface OverviewCell {
  /** `unset` and `default` are absences that the schema allows for. `unknown` is in an environment that is unread. */
  status: 'set' | 'missing' | 'unset' | 'default' | 'unknown'
  /** Absent where a template has no result. */
  value?: string
  problem?: string
  template?: true
  /** The base, or the layer further up, that gives it. */
  inherited?: { environment: string; layer: string }
  /** The other environments that hold an equal value of their own. */
  sameAs?: string[]
}

export interface Overview {
  /** `unread` says why an environment could not be read. */
  environments: { name: string; unread?: string }[]
  /** Each has a cell for each environment, in their order. */
  variables: { name: string; cells: OverviewCell[] }[]
}

interface Column {
  name: string
  /** The nearest layer, which is the environment's own. */
  layer: string
  values?: Map<string, Resolved>
  unread?: string
}

async function columnsOf(project: Project, { log, key }: MemberSession): Promise<Column[]> {
  const layersOf = (name: string) => layersAt(log, name, project.location.folder)
  const isOpen = (name: string) =>
    layersOf(name).length > 0 && layersOf(name).every((each) => log.may(key.publicKey.fingerprint, 'read', each))
  const columns: Column[] = []
  for (const name of new Set(log.environments.map((each) => each.name))) {
    const nearest = layersOf(name).at(-1)
    if (!nearest || (nearest.personal && !isOpen(name))) continue
    const { layer, personal } = nearest
    if (!isOpen(name)) {
      columns.push({ name, layer, unread: 'you have no access' })
      continue
    }
    try {
      const environment = personal && isOpen('development') ? ['development', name] : name
      const values = valuesOf(siteOf(project), await runTask(loadVariables(project, { environment })))
      if (!personal || [...values.values()].some((each) => each.environment === name))
        columns.push({ name, layer, values })
    } catch (error) {
      if (!hasCode(error, 'no-access', 'conflict', 'not-found')) throw error
      columns.push({ name, layer, unread: error.reason })
    }
  }
  return columns
}

/** Every variable against every environment of this folder. A personal one counts if it is the member's and holds any. */
export async function overviewOf(project: Project, session: MemberSession, section?: string): Promise<Overview> {
  const columns = await columnsOf(project, session)
  const declared = readSchema(project.location)?.variables ?? []
  const names = [...columns.flatMap(({ values }) => [...(values?.values() ?? [])]), ...declared]
    .filter((each) => section === undefined || (each.section ?? DEFAULT_SECTION) === section)
    .map(({ name }) => name)
  const entries = new Map(declared.map((each) => [each.name, each]))

  function cellOf(name: string, column: Column): OverviewCell {
    if (!column.values) return { status: 'unknown' }
    const found = column.values.get(name)
    if (!found) {
      const { default: fallback, required = true } = entries.get(name) ?? {}
      const isRequired = typeof required === 'boolean' ? required : required.includes(column.name)
      return { status: fallback !== undefined ? 'default' : isRequired ? 'missing' : 'unset' }
    }
    const { environment, layer, problem } = found
    const isEqual = (other: Resolved | undefined) =>
      other && other.environment !== environment && !other.problem && other.value === found.value
    const sameAs =
      problem || environment !== column.name || found.value === ''
        ? []
        : columns.filter(
            (other) => other.values?.get(name)?.environment === other.name && isEqual(other.values.get(name)),
          )
    return {
      status: 'set',
      ...(problem ? { problem: problem.reason } : { value: found.value }),
      ...(found.template !== undefined && { template: true }),
      ...((environment !== column.name || layer !== column.layer) && { inherited: { environment, layer } }),
      ...(sameAs.length > 0 && { sameAs: sameAs.map((other) => other.name) }),
    }
  }
  return {
    environments: columns.map(({ name, unread }) => ({ name, ...(unread && { unread }) })),
    variables: [...new Set(names)].map((name) => ({ name, cells: columns.map((column) => cellOf(name, column)) })),
  }
}
