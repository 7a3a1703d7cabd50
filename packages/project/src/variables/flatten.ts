import { CoffretError } from '@coffret/base'
import { placeName, type Snapshot, type Variables } from '@coffret/vault/internal'

/** A variable's value, and where that value comes from. */
export interface Resolved {
  name: string
  value: string
  section: string
  snapshot: Snapshot
  above?: string | undefined
  inline?: string | undefined
}

/** The warning for a name that one layer holds in several sections. */
export function shadowing(variables: Variables, name: string, place: string): string | undefined {
  const sections = variables.sectionsWith(name)
  if (sections.length < 2) return undefined
  return `${name} is in the sections ${sections.join(' and ')} of ${place}; the value in ${sections.at(-1)} is used`
}

/** Layers over layers, and within one, later sections over earlier ones. */
export function flatten(snapshots: readonly Snapshot[], only: string | undefined, warn: (message: string) => void) {
  if (only !== undefined && !snapshots.some(({ variables }) => variables.sections.has(only))) {
    const places = snapshots.map(({ environment }) => placeName(environment)).join(', ')
    throw new CoffretError('not-found', `there is no section ${only} in ${places}`, '`coffret sections` lists them.')
  }
  const resolved = new Map<string, Resolved>()
  for (const snapshot of snapshots) {
    const { variables, environment } = snapshot
    const repeated = new Set<string>()
    for (const section of variables.sections.keys()) {
      if (only !== undefined && section !== only) continue
      for (const { name, value, above, inline } of variables.list(section)) {
        if (resolved.get(name)?.snapshot === snapshot) repeated.add(name)
        resolved.set(name, { name, value, section, snapshot, above, inline })
      }
    }
    for (const name of repeated) warn(shadowing(variables, name, placeName(environment)) ?? name)
  }
  return resolved
}
