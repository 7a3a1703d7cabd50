// phpdotenv 5, which Laravel and Bedrock use. It knows only `${NAME}`, and leaves it as text where NAME is not set.
import { lineByLine } from './order.js'
import { bounded, type Lookup, split } from './parts.js'
import type { Definition, Input, Loader } from './types.js'

/** Marks a `$` that may start a reference. No file holds a NUL. */
const LIVE = '\0'
const ESCAPES: Record<string, string> = { f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', '"': '"', '\\': '\\', $: '$' }
const VALUE = /^(?:'([^']*)'|"((?:[^"\\]|\\.)*)"|(?!['"])([^# \t\n\v\f]*))[ \t\n\v\f]*(?:#.*)?$/s

const trimmed = (text: string) => text.replace(/^[ \t\n\v]+|(?<![ \t\n\v])[ \t\n\v]+$/g, '')

const countQuotes = (line: string) => [...line.replaceAll('\\\\', '').matchAll(/(?<=[^\\])"/g)].length

/** Joins the lines of a value in double quotes. One that is never closed is dropped, with all that follows it. */
function* entries(input: Input): Generator<{ start: number; entry: string }> {
  let open: number | undefined
  let at = 0
  for (const line of input.text.split('\n')) {
    const start = open ?? at
    at += line.length + 1
    const opens = open === undefined && line.includes('="') && countQuotes(line) < 2 && !/^\s*#/.test(line)
    if (opens || (open !== undefined && line !== '"' && countQuotes(line) === 0)) open = start
    else {
      open = undefined
      yield { start, entry: trimmed(input.text.slice(start, at - 1)) }
    }
  }
  if (open !== undefined) input.warn(open, 'skipped with all that follows, as phpdotenv finds no closing quote')
}

/** From the right, so that `${A_${B}}` names a variable by another. */
function resolve(marked: string, lookup: Lookup): string {
  const [head = '', ...pieces] = marked.split(LIVE)
  const follow = (rest: string, piece: string) =>
    bounded(`$${piece}${rest}`.replace(/^\$\{([\w.]+)\}/, (written, name: string) => lookup(name) ?? written))
  return head + pieces.reduceRight(follow, '')
}

function read(input: Input): Definition[] {
  const found: Definition[] = []
  for (const { start, entry } of entries(input)) {
    if (entry === '' || entry[0] === '#') continue
    const equals = entry.indexOf('=')
    const left = trimmed(equals < 0 ? entry : entry.slice(0, equals))
    const name = /^(?:export\s+)?(['"]?)([\p{L}\p{M}\p{N}_.]+)\1$/u.exec(left)?.[2]
    if (name === undefined) throw input.refuse(start, 'it does not start with a valid name')
    if (equals < 0) {
      input.warn(start, 'skipped, as it has no =')
      continue
    }
    const [whole, single, double, bare] = VALUE.exec(trimmed(entry.slice(equals + 1))) ?? []
    if (whole === undefined) throw input.refuse(start, 'the value has a space outside quotes, or an open quote')
    const marked =
      single ??
      bare?.replaceAll('$', LIVE) ??
      (double as string).replace(/\\(.)|\$/gs, (_, char: string | undefined) => {
        const meant = char === undefined ? LIVE : ESCAPES[char]
        if (meant === undefined) throw input.refuse(start, 'a backslash in double quotes escapes nothing')
        return meant
      })
    const parts = split(marked, /\0(?:\{([\w.]+)\})?/g, ([, other]) =>
      other === undefined ? '$' : { name: other, written: `\${${other}}` },
    )
    found.push({ name, place: input.placeOf(start), parts, resolve: (lookup) => resolve(marked, lookup) })
  }
  return found
}

export const phpdotenv: Loader = { read, load: lineByLine }
