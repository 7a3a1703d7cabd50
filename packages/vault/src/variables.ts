import { CoffretError } from '@coffret/base'
import { LIMITS } from './limits.js'
import { CONTROL } from './names.js'

export const DEFAULT_SECTION = 'default'

/** The comment lines before a variable, and the comment after it on its line. */
export interface Comments {
  above?: string | undefined
  inline?: string | undefined
}

export interface Variable extends Comments {
  name: string
  value: string
  /** The value is a text that refers to other variables. Without this mark it is literal. */
  template?: true | undefined
}

/** What one branch made of a variable, as of `version`; null if it deleted it. */
export interface Side {
  value: string | null
  template?: true | undefined
  version: string
}

/** Stands for the version that holds a side, which cannot know its own id. */
export const THIS_VERSION = '0'.repeat(64)

/** A variable has a value or, until a conflict over it is settled, several sides. */
export interface Cell extends Comments {
  value?: string | undefined
  template?: true | undefined
  sides?: Side[] | undefined
}

export interface Section {
  cells: Map<string, Cell>
  /** The comment lines after the last variable. */
  footer?: string | undefined
}

export interface Conflict {
  section: string
  name: string
  sides: Side[]
}

export interface Difference {
  section: string
  name: string
  kind: 'added' | 'changed' | 'removed'
}

export const stateOfSide = ({ value, template }: Side | Cell): string =>
  value === null ? '' : `${template ? '$' : '='}${value}`

/** Equal for cells that hold the same value, or the same unsettled choice. */
export const stateOf = (cell: Cell | undefined): string | undefined =>
  cell && (cell.sides ? `?${JSON.stringify(cell.sides.map(stateOfSide).sort())}` : stateOfSide(cell))

const LONE_SURROGATE = /[\ud800-\udfff]/u

/** An environment's variables, in sections, in the order they were written. */
export class Variables {
  constructor(readonly sections = new Map<string, Section>()) {}

  clone(): Variables {
    const copies = [...this.sections].map(
      ([name, { cells, footer }]) => [name, { cells: new Map(cells), footer }] as const,
    )
    return new Variables(new Map(copies))
  }

  /** A section's variables, but for those in conflict. */
  list(section: string): Variable[] {
    const variables: Variable[] = []
    for (const [name, { value, template, above, inline }] of this.sections.get(section)?.cells ?? []) {
      if (value !== undefined) variables.push({ name, value, above, inline, ...(template && { template }) })
    }
    return variables
  }

  cell(name: string, section: string): Cell | undefined {
    return this.sections.get(section)?.cells.get(name)
  }

  get(name: string, section = DEFAULT_SECTION): string | undefined {
    return this.cell(name, section)?.value
  }

  isTemplate(name: string, section = DEFAULT_SECTION): boolean {
    return this.cell(name, section)?.template ?? false
  }

  /** The sections that hold a name, in order. */
  sectionsWith(name: string): string[] {
    return [...this.sections].filter(([, { cells }]) => cells.has(name)).map(([section]) => section)
  }

  /** Sets a value, which settles any conflict over it. The variable keeps its place, and its comments unless given. */
  set(name: string, value: string, section = DEFAULT_SECTION, comments?: Comments & Pick<Variable, 'template'>): void {
    checkVariable(name, value)
    const { cells } = this.#section(section)
    const { above, inline } = comments ?? cells.get(name) ?? {}
    cells.set(name, { value, above, inline, ...(comments?.template && { template: true }) })
  }

  setTemplate(name: string, text: string, section = DEFAULT_SECTION): void {
    this.set(name, text, section, { ...this.cell(name, section), template: true })
  }

  /** Puts back a variable as it was, conflict and all. */
  keep(name: string, cell: Cell, section: string): void {
    this.#section(section).cells.set(name, cell)
  }

  delete(name: string, section = DEFAULT_SECTION): boolean {
    const deleted = this.sections.get(section)?.cells.delete(name) ?? false
    this.#dropIfEmpty(section)
    return deleted
  }

  /** Makes a section hold exactly these variables, in this order. */
  replace(section: string, variables: readonly Variable[], footer?: string): void {
    Object.assign(this.#section(section), { cells: new Map(), footer })
    for (const variable of variables) this.set(variable.name, variable.value, section, variable)
    this.#dropIfEmpty(section)
  }

  conflicts(): Conflict[] {
    const conflicts: Conflict[] = []
    for (const [section, { cells }] of this.sections) {
      for (const [name, { sides }] of cells) if (sides) conflicts.push({ section, name, sides })
    }
    return conflicts
  }

  /** What differs in value from an earlier state. */
  differencesFrom(earlier: Variables): Difference[] {
    const differences: Difference[] = []
    for (const section of new Set([...this.sections.keys(), ...earlier.sections.keys()])) {
      const [before, after] = [earlier, this].map(({ sections }) => sections.get(section)?.cells)
      for (const name of new Set([...(after?.keys() ?? []), ...(before?.keys() ?? [])])) {
        const [was, is] = [before?.get(name), after?.get(name)]
        if (was === is || stateOf(was) === stateOf(is)) continue
        differences.push({ section, name, kind: !was ? 'added' : !is ? 'removed' : 'changed' })
      }
    }
    return differences
  }

  /** How much of an environment's limits is used. */
  size(): { variables: number; bytes: number } {
    const size = { variables: 0, bytes: 0 }
    for (const { cells, footer = '' } of this.sections.values()) {
      size.variables += cells.size
      size.bytes += Buffer.byteLength(footer)
      for (const [name, { value = '', above = '', inline = '' }] of cells) {
        for (const part of [name, value, above, inline]) size.bytes += Buffer.byteLength(part)
      }
    }
    return size
  }

  #section(name: string): Section {
    const existing = this.sections.get(name)
    if (existing) return existing
    if (name === '' || name.length > 128 || CONTROL.test(name)) {
      throw new CoffretError('usage', 'that is not a valid name for a section', 'Use 1 to 128 printable characters.')
    }
    const section = { cells: new Map() }
    this.sections.set(name, section)
    return section
  }

  #dropIfEmpty(name: string): void {
    const section = this.sections.get(name)
    if (section?.cells.size === 0 && !section.footer) this.sections.delete(name)
  }
}

/** Whether a process environment can carry this name. */
export const isVariableName = (name: string): boolean =>
  name !== '' && name.length <= 1024 && !name.includes('=') && !CONTROL.test(name)

function checkVariable(name: string, value: string): void {
  // A bad name is not shown: it is often a value typed in the wrong place.
  if (typeof name !== 'string' || !isVariableName(name) || LONE_SURROGATE.test(name)) {
    const hint = 'A name has 1 to 1,024 characters, with no "=" and no control characters.'
    throw new CoffretError('invalid', 'that is not a valid name for a variable', hint)
  }
  const refuse = (problem: string, hint: string) => new CoffretError('invalid', `the value of ${name} ${problem}`, hint)
  if (typeof value !== 'string') throw refuse('is not a string', 'Convert it to text first.')
  if (Buffer.byteLength(value) > LIMITS.valueBytes) {
    throw refuse('is over the limit of 1 MiB', 'Keep data of that size in a file.')
  }
  if (value.includes('\0')) throw refuse('has a NUL byte, which no environment can carry', 'Store it as base64.')
  if (LONE_SURROGATE.test(value)) throw refuse('is not valid Unicode text', 'Store it as base64.')
}
