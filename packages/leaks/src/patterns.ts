import { hash } from 'node:crypto'
import { ENCODINGS, isLongEnough } from './secret-forms.js'
import { Sieve } from './sieve.js'

/** A text to look for. One that is too short to be told from noise once it is encoded counts only as it is. */
export interface Source {
  text: string
  /** Which of its lines to look for alone. */
  countsAlone(line: string): boolean
  /** Its lines are unrelated, and the whole means nothing. */
  isList?: boolean
}

// The columns of a pattern's row.
const SOURCE = 0
/** The byte at which a line starts in its source, or the negative number of a form. */
const RECIPE = 1
const LENGTH = 2
/** How many of its first bytes can be read from the source. */
const SHARED = 3
/** Where its window on the other bytes lies, and which of them comes first there. */
const WINDOW = 4
const WINDOW_FROM = 5
const COLUMNS = 6

const FORMS_PER_ENCODING = 64
const windowSize = (length: number) => Math.min(length, Math.max(48, length >> 4))

function* formsOf({ text, countsAlone, isList }: Source): Generator<[form: string, recipe: number]> {
  const encodings = isList ? [] : isLongEnough(text) ? ENCODINGS : ENCODINGS.slice(0, 1)
  for (const [index, encode] of encodings.entries()) {
    let number = index * FORMS_PER_ENCODING
    for (const form of encode(text)) yield [form, -++number]
  }
  if (!isList && !/[\r\n]/.test(text)) return
  let [previous, start] = [0, 0]
  for (const { 0: found, index } of text.matchAll(/\S[^\r\n]*/g)) {
    start += Buffer.byteLength(text.slice(previous, index))
    previous = index
    const line = found.trimEnd()
    if (countsAlone(line)) yield [line, start]
  }
}

function sharedLength(a: Buffer, b: Buffer): number {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return length
}

/**
 * Every form of some secrets, as numbered byte strings. Together the forms are some fifty times as long as the secrets,
 * so only a window on each is kept, and a form is made again when a match has come to the end of its window.
 */
export class Patterns {
  readonly sieve = new Sieve()
  count = 0
  private rows = new Int32Array(256 * COLUMNS)
  private readonly texts: Buffer[] = []
  private readonly windows: Uint8Array[] = []

  constructor(sources: Iterable<Source>) {
    let [windows, scratch] = [Buffer.alloc(0), Buffer.alloc(0)]
    for (const source of sources) {
      // As a child receives it: a lone surrogate does not survive UTF-8.
      const text = source.text.replace(/\p{Cs}/gu, '\ufffd').trim()
      // Not from Node's pool, where it would keep all its short-lived neighbours in memory.
      const plain = Buffer.alloc(Buffer.byteLength(text), text)
      const seen = new Set<string>()
      let used = 0
      for (const [form, recipe] of formsOf({ ...source, text })) {
        if (seen.size === seen.add(form.length > 8192 ? hash('sha256', form) : form).size) continue
        const length = Buffer.byteLength(form)
        if (length < Sieve.SHORTEST_PATTERN) continue
        if (length > scratch.length) scratch = Buffer.allocUnsafe(length * 2)
        scratch.write(form)
        this.sieve.add(scratch, length)
        const shared = recipe >= 0 ? length : Math.min(length, sharedLength(plain, scratch))
        this.addRow([this.texts.length, recipe, length, shared, used, shared])
        const size = windowSize(length - shared)
        if (used + size > windows.length) windows = Buffer.concat([windows], (used + size) * 2)
        used += scratch.copy(windows, used, shared, shared + size)
      }
      this.texts.push(plain)
      this.windows.push(new Uint8Array(windows.subarray(0, used)))
    }
  }

  /** The position of its source among those given. */
  sourceOf(pattern: number): number {
    return this.cell(pattern, SOURCE)
  }

  /** -1 just after its end. */
  byteAt(pattern: number, at: number): number {
    const source = this.sourceOf(pattern)
    const length = this.cell(pattern, LENGTH)
    const shared = this.cell(pattern, SHARED)
    if (at === length) return -1
    if (at < shared) return (this.texts[source] as Buffer)[Math.max(this.cell(pattern, RECIPE), 0) + at] as number
    const windows = this.windows[source] as Uint8Array
    const window = this.cell(pattern, WINDOW)
    const within = at - this.cell(pattern, WINDOW_FROM)
    const size = windowSize(length - shared)
    if (within >= 0 && within < size) return windows[window + within] as number
    this.bytesOf(pattern).copy(windows, window, at, at + size)
    this.rows[pattern * COLUMNS + WINDOW_FROM] = at
    return windows[window] as number
  }

  bytesOf(pattern: number): Buffer {
    const text = this.texts[this.sourceOf(pattern)] as Buffer
    const recipe = this.cell(pattern, RECIPE)
    if (recipe >= 0) return text.subarray(recipe, recipe + this.cell(pattern, LENGTH))
    const encode = ENCODINGS[Math.floor(-recipe / FORMS_PER_ENCODING)] as (typeof ENCODINGS)[number]
    const forms = encode(text.toString())
    for (let number = -recipe % FORMS_PER_ENCODING; number > 1; number--) forms.next()
    return Buffer.from(forms.next().value)
  }

  private cell(pattern: number, column: number): number {
    return this.rows[pattern * COLUMNS + column] as number
  }

  private addRow(row: number[]): void {
    this.rows = withRoom(this.rows, (this.count + 1) * COLUMNS)
    this.rows.set(row, this.count++ * COLUMNS)
  }
}

export function withRoom(numbers: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (length <= numbers.length) return numbers
  const larger = new Int32Array(Math.ceil(length * 1.5))
  larger.set(numbers)
  return larger
}
