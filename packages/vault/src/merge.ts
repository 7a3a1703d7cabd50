import { type Cell, type Section, type Side, stateOf, stateOfSide, Variables } from './variables.js'

/** One side of a merge, and the version that a conflict will name for it. */
export interface Branch {
  variables: Variables
  version: string
}

/**
 * Merges per variable, three-way. A variable changed differently on both sides keeps both. Without a base, nobody can
 * tell who changed what, so every difference does.
 */
export function mergeVariables(base: Variables | undefined, left: Branch, right: Branch): Variables {
  const merged = new Map<string, Section>()
  for (const section of mergeOrder(base?.sections, left.variables.sections, right.variables.sections)) {
    const [was, ours, theirs] = [base, left.variables, right.variables].map((side) => side?.sections.get(section))
    const cells = new Map<string, Cell>()
    for (const name of mergeOrder(was?.cells, ours?.cells, theirs?.cells)) {
      const [old, a, b] = [was, ours, theirs].map((side) => side?.cells.get(name))
      const [before, first, second] = [old, a, b].map(stateOf)
      let cell: Cell | undefined
      if (first === second || (base && second === before)) cell = a
      else if (base && first === before) cell = b
      else cell = { sides: distinct([...sidesOf(a, left.version), ...sidesOf(b, right.version)]) }
      if (!cell) continue
      const above = changedOf(old?.above, (a ?? old)?.above, (b ?? old)?.above)
      const inline = changedOf(old?.inline, (a ?? old)?.inline, (b ?? old)?.inline)
      cells.set(name, { value: cell.value, template: cell.template, sides: cell.sides, above, inline })
    }
    const footer = changedOf(was?.footer, ours?.footer, theirs?.footer)
    if (cells.size > 0 || footer) merged.set(section, { cells, footer })
  }
  return new Variables(merged)
}

/** Comments never conflict: the first side that changed one has its way. */
const changedOf = <T>(base: T, first: T, second: T): T => (first === base ? second : first)

export const sidesOf = (cell: Cell | undefined, version: string): Side[] =>
  cell?.sides ?? [{ value: cell?.value ?? null, ...(cell?.template && { template: true }), version }]

export const distinct = (sides: Side[]): Side[] =>
  sides.filter((side, index) => sides.findIndex((other) => stateOfSide(other) === stateOfSide(side)) === index)

type Named = ReadonlyMap<string, unknown> | undefined

/** Every name of both sides: in the order of the side that rearranged them, the other's new names after their neighbours. */
function mergeOrder(base: Named, left: Named, right: Named): string[] {
  const shared = (names: Named, other: Named) =>
    [...(names?.keys() ?? [])].filter((name) => other?.has(name)).join('\0')
  const rearranged = (side: Named) => shared(side, base) !== shared(base, side)
  const [leading, other] = rearranged(right) && !rearranged(left) ? [right, left] : [left, right]

  const following = new Map<string | undefined, string[]>()
  let neighbour: string | undefined
  for (const name of other?.keys() ?? []) {
    if (leading?.has(name)) neighbour = name
    else if (!following.get(neighbour)?.push(name)) following.set(neighbour, [name])
  }
  // Names that the other side put last stay last.
  const last = following.get(neighbour) ?? []
  following.delete(neighbour)
  return [undefined, ...(leading?.keys() ?? [])]
    .flatMap((name) => [...(name === undefined ? [] : [name]), ...(following.get(name) ?? [])])
    .concat(last)
}
