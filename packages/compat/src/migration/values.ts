import { CoffretError } from '@coffret/base'
import {
  type Environment,
  placeName,
  readEnvironment,
  type Session,
  type Snapshot,
  type Variables,
  writeEnvironment,
} from '@coffret/vault/internal'
import { type Cell, cellsOf, keyOf, PARTLY, pastOf } from './history.js'
import type { Plan } from './plan.js'

export interface Carried {
  /** How many variables were added, changed or removed. */
  changed: number
  /** Those on which the source and an edit in Coffret disagree. The edit stays. */
  kept: Cell[]
  /** Those that are missing, and may have been deleted in a version that is pruned. They are not added. */
  doubtful: Cell[]
}

/** Brings an environment in line with the source, but for the variables that were edited in Coffret. */
export async function carryValues(
  session: Session,
  environment: Environment,
  wanted: Variables,
  { tool, note, marker, neverRemoves }: Pick<Plan, 'tool' | 'neverRemoves'> & { note: string; marker: string },
): Promise<Carried> {
  let kept: Cell[] = []
  let doubtful: Cell[] = []
  const { changes } = await writeEnvironment(session, environment, async (next, current) => {
    const { last, edited, forgetsDeletions } = await pastOf(current, tool, marker)
    const isEdited = (cell: Cell) => edited.has(keyOf(cell)) && cell.name !== marker
    const all = wanted.differencesFrom(current.variables)
    const differences = neverRemoves ? all.filter(({ kind }) => kind !== 'removed') : all
    kept = differences.filter((each) => isEdited(each) && each.kind !== 'removed')
    const missing = differences.filter(({ kind, name }) => kind === 'added' && name !== marker)
    doubtful = forgetsDeletions ? missing.filter((each) => !isEdited(each)) : []
    const withheld = new Set(doubtful)
    const due = differences.filter((each) => !isEdited(each) && !withheld.has(each))
    const isPartial = withheld.size > 0 || missing.some(isEdited)
    const fullNote = isPartial ? PARTLY + note : note
    if (due.length === 0 && last?.note === fullNote) return
    next.note = fullNote
    if (edited.size === 0 && !isPartial && differences.length === all.length) {
      next.variables = wanted.clone()
      return
    }
    for (const { section, name } of due) {
      const cell = wanted.sections.get(section)?.cells.get(name)
      if (cell) next.variables.keep(name, cell, section)
      else next.variables.delete(name, section)
    }
  })
  return { changed: changes.filter(({ name }) => name !== marker).length, kept, doubtful }
}

/** The names whose values `carryValues` would replace, and whether the layer holds anything from elsewhere. */
export async function foresee(snapshot: Snapshot, wanted: Variables, tool: string, marker: string) {
  const { edited, holdsMore } = await pastOf(snapshot, tool, marker)
  const changed = wanted.differencesFrom(snapshot.variables).filter(({ kind }) => kind === 'changed')
  return { replaced: changed.filter((each) => !edited.has(keyOf(each))).map(({ name }) => name), holdsMore }
}

/** Reads an environment back, and throws unless it holds what the source does. */
export async function compareValues(session: Session, environment: Environment, wanted: Variables, carried: Carried) {
  const { variables } = await readEnvironment(session, environment)
  const excused = new Set([...carried.kept, ...carried.doubtful].map(keyOf))
  const differs = ({ section, name }: Cell) => variables.get(name, section) !== wanted.get(name, section)
  const wrong = cellsOf(wanted).filter((cell) => !excused.has(keyOf(cell)) && differs(cell))
  if (wrong.length === 0) return
  const names = wrong.slice(0, 10).map(({ name }) => name)
  const reason = `${placeName(environment)} does not read back as the source has it, in ${names.join(', ')}`
  throw new CoffretError('integrity', reason, 'The source is unchanged. Run the migration again.')
}
