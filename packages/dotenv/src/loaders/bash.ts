// A file that bash reads with `set -a; source .env`. Nothing is run: what only a shell can work out is unknown.
import { lineByLine } from './order.js'
import { closing, evaluate, type Lookup, MOST_NESTED, type Part, type Reference, UNKNOWN } from './parts.js'
import type { Definition, Input, Loader } from './types.js'

const BETWEEN = /(?:[ \t\n;]|\\\n|#[^\n]*)*/y
const BLANKS = /(?:[ \t]|\\\n)*/y
const HARMLESS = /(?:set [-+](?:[aeu]+|o allexport)|export(?:[ \t]+[A-Za-z_]\w*)+)(?=[ \t]*(?:[\n;#]|$))/y
const EXPORT = /(?:export|declare[ \t]+-x)[ \t]+/y
const NAME = /([A-Za-z_]\w*)(\+?)=/y
const END = /[\n;#]|$/y
const BARE_NAME = /[A-Za-z_]\w*/y
const BRACED_NAME = /\{([A-Za-z_]\w*)(\}|:?[-+])/y
const ANSI_QUOTED = /'((?:[^'\\]|\\.)*)'/sy
const ANSI_ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}
/** The shell sets these itself. */
const COMPUTED = /^(?:_|PWD|OLDPWD|RANDOM|SRANDOM|SECONDS|LINENO|UID|EUID|PPID|HOSTNAME|OSTYPE|BASH(?:_\w+|PID)?)$/

const ansiText = (typed: string) =>
  typed.replace(/\\(.)/gs, (whole, char: string) => {
    if (/[0-7xuUcE]/.test(char)) return UNKNOWN
    return ANSI_ESCAPES[char] ?? (`\\'"?`.includes(char) ? char : whole)
  })

class Script {
  #at = 0
  #statement = 0
  #depth = 0
  readonly #assigned = new Set<string>()

  constructor(readonly input: Input) {}

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at
    const match = pattern.exec(this.input.text)
    if (match) this.#at = pattern.lastIndex
    return match
  }

  #refuse(problem: string): Error {
    return this.input.refuse(this.#statement, problem)
  }

  #skipTo(end: number, what: string): string {
    if (end < 0) throw this.#refuse(`${what} is never closed`)
    const skipped = this.input.text.slice(this.#at, end)
    this.#at = end + 1
    return skipped
  }

  #reference(reference: Reference): Part {
    return COMPUTED.test(reference.name) && !this.#assigned.has(reference.name) ? UNKNOWN : reference
  }

  /** What follows a `$`. */
  #expansion(isQuoted: boolean): Part {
    const { text } = this.input
    const bare = this.#take(BARE_NAME)
    if (bare) return this.#reference({ name: bare[0] })
    const [, name, operator] = this.#take(BRACED_NAME) ?? []
    if (name !== undefined && operator === '}') return this.#reference({ name })
    if (name !== undefined) {
      if (++this.#depth > MOST_NESTED) throw this.#refuse('its references are nested too deeply')
      const word = this.#word('}', isQuoted)
      this.#depth--
      return this.#reference({ name, operator: operator as Reference['operator'], word })
    }
    const next = text.charAt(this.#at)
    if (next === '(' || next === '{') this.#skipTo(closing(text, this.#at), 'a bracket')
    else if (/[\d$!?#@*[-]/.test(next)) this.#at++
    else {
      const ansi = isQuoted ? null : this.#take(ANSI_QUOTED)
      return ansi ? ansiText(ansi[1] as string) : !isQuoted && next === '"' ? '' : '$'
    }
    return UNKNOWN
  }

  /** Reads up to and including `until`, or else up to a blank or an operator. */
  #word(until?: '}' | '"', isQuoted = false): Part[] {
    const { text } = this.input
    const parts: Part[] = []
    for (let startsPath = !isQuoted; ; ) {
      const char = text.charAt(this.#at)
      if (until === undefined && /^[ \t\n;&|<>()]?$/.test(char)) return parts
      if (char === '') throw this.#refuse(`${until === '}' ? 'a brace' : 'a quote'} is never closed`)
      const next = text.charAt(++this.#at)
      if (char === until) return parts
      if (char === '"') parts.push(...this.#word('"', true))
      else if (char === "'" && !isQuoted) parts.push(this.#skipTo(text.indexOf("'", this.#at), 'a quote'))
      else if (char === '`') parts.push(this.#skipTo(text.indexOf('`', this.#at), 'a quote') && UNKNOWN)
      else if (char === '$') parts.push(this.#expansion(isQuoted))
      else if (char === '~' && startsPath)
        parts.push(/^[/:\s;]?$/.test(next) || next === until ? { name: 'HOME' } : UNKNOWN)
      else if (char !== '\\' || next === '' || (isQuoted && !`$\`"\\\n${until}`.includes(next))) parts.push(char)
      else {
        this.#at++
        if (next === '\n') continue
        parts.push(next)
      }
      startsPath = char === ':' && !isQuoted
    }
  }

  /** `export A=1 B=$A` works out every value before it assigns one. */
  #assignments(): Definition[] {
    const isExport = this.#take(EXPORT) !== null
    const found: Definition[] = []
    const before = new Map<string, string | undefined>()
    do {
      const [, name, appends] = this.#take(NAME) ?? []
      if (name === undefined)
        throw this.#refuse('it is a command, or a value has a space or an operator outside quotes')
      const parts = [...(appends ? [{ name }] : []), ...joined(this.#word())]
      found.push({
        name,
        place: this.input.placeOf(this.#statement),
        parts,
        ...(isExport && { resolve: resolverWith(before, name, parts, found.length === 0) }),
      })
      this.#assigned.add(name)
      this.#take(BLANKS)
      END.lastIndex = this.#at
    } while (!END.test(this.input.text))
    return found
  }

  definitions(): Definition[] {
    const { text } = this.input
    const found: Definition[] = []
    for (this.#take(BETWEEN); this.#at < text.length; this.#take(BETWEEN)) {
      this.#statement = this.#at
      if (!this.#take(HARMLESS)) found.push(...this.#assignments())
    }
    return found
  }
}

function joined(parts: readonly Part[]): Part[] {
  const result: Part[] = []
  for (const part of parts) {
    if (typeof part === 'string' && typeof result.at(-1) === 'string') result.push(`${result.pop()}${part}`)
    else result.push(part)
  }
  return result
}

/** `before` holds what the names of one statement were when it started. */
const resolverWith =
  (before: Map<string, string | undefined>, name: string, parts: Part[], isFirst: boolean) => (lookup: Lookup) => {
    if (isFirst) before.clear()
    if (!before.has(name)) before.set(name, lookup(name))
    return evaluate(parts, (other) => (before.has(other) ? before.get(other) : lookup(other)))
  }

export const bash: Loader = {
  read: (input) => new Script(input).definitions(),
  load: (files, caller) => lineByLine(files, caller, true),
  overrides: true,
}
