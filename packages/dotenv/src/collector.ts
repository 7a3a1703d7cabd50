import { CoffretError } from '@coffret/base'
import { showName } from './text.js'
import type { Document, Entry } from './types.js'

const MOST_WARNINGS = 100
/** Comments, repeats and stray lines cost memory and time too. */
const PARTS_A_VARIABLE = 50
const CONFLICT_MARKER = /(?:<{7}|={7}|>{7}|\|{7})(?=[ \r\n]|$)/y

/** Matches the place where git would start a conflict. Writers keep it out of their output. */
export const CONFLICT_START = /^(?=<{7} )/gm

export interface Settings {
  source: string
  strict: boolean
  mostVariables: number
  warnings: string[]
}

/** Gathers what a reader finds in `text`. Places are given as indexes, and reported as lines. */
export class Collector {
  private readonly entries = new Map<string, Entry>()
  private comments = ''
  private parts = 0
  private unreported = 0
  private lastPlace = ''
  private countedTo = 0
  private line = 1

  constructor(
    readonly text: string,
    private readonly settings: Settings,
  ) {
    const nul = text.indexOf('\0')
    if (nul >= 0) throw this.error(nul, 'a NUL byte, which no variable can hold', 'Remove it.')
    // A conflict inside a quoted value, such as a PEM block, leaves no stray line to notice.
    const conflict = text.includes('<<<<<<<') ? text.search(CONFLICT_START) : -1
    if (conflict >= 0 && text.includes('\n>>>>>>> ', conflict)) throw this.conflict(conflict)
  }

  /** Notes one more line or member. */
  count(): void {
    if (++this.parts > (this.settings.mostVariables + 1) * PARTS_A_VARIABLE) throw this.tooLong('is far too long for')
  }

  /** Keeps comment and blank lines for the next entry, or the footer. */
  comment(lines: string): void {
    this.count()
    this.comments += lines
  }

  add(at: number, name: string, value: string, inline = ''): void {
    this.count()
    const earlier = this.entries.get(name)
    if (!earlier && this.entries.size >= this.settings.mostVariables) throw this.tooLong('is over')
    if (earlier) this.warn(at, `${showName(name)} is set again; the last value is used`)
    const entry = earlier ?? { name, value }
    entry.value = value
    if (this.comments) entry.above = (entry.above ?? '') + this.comments
    if (inline) entry.inline = inline
    this.comments = ''
    this.entries.set(name, entry)
  }

  skipLine(at: number, why = 'it is not NAME=value'): void {
    this.count()
    this.refuseConflictAt(at)
    if (this.settings.strict) {
      throw this.error(at, `cannot be read, as ${why}`, 'Correct the line, or start it with # to make it a comment.')
    }
    this.warn(at, `skipped, as ${why}`)
  }

  refuseConflictAt(at: number): void {
    CONFLICT_MARKER.lastIndex = at
    if (CONFLICT_MARKER.test(this.text)) throw this.conflict(at)
  }

  warn(at: number, message: string): void {
    const { warnings } = this.settings
    if (warnings.length < MOST_WARNINGS) warnings.push(`${this.place(at)}: ${message}`)
    else if (this.unreported++ === 0) this.lastPlace = this.place(at)
  }

  error(at: number, problem: string, hint: string): CoffretError {
    return new CoffretError('invalid', `${this.place(at)}: ${problem}`, hint)
  }

  finish(): Document {
    const { warnings } = this.settings
    if (this.unreported) warnings.push(`${this.lastPlace}: ${this.unreported} more warnings, from this line on`)
    return { entries: [...this.entries.values()], ...(this.comments && { footer: this.comments }), warnings }
  }

  private tooLong(how: string): CoffretError {
    const { source, mostVariables } = this.settings
    const reason = `${source} ${how} the limit of ${mostVariables.toLocaleString('en')} variables`
    return new CoffretError('invalid', reason, 'Check that it is the right file, or split it.')
  }

  private conflict(at: number): CoffretError {
    return this.error(at, 'merge conflict markers', 'Resolve the conflict and remove the markers.')
  }

  /** Readers report in file order, so counting goes on from the last place. */
  private place(at: number): string {
    for (; this.countedTo < at; this.countedTo++) if (this.text.charCodeAt(this.countedTo) === 0x0a) this.line++
    return `${this.settings.source} line ${this.line}`
  }
}
