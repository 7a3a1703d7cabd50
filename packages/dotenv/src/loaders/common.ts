// For a file whose loader is not known: dotenv's quoting, with what most other loaders add to it.
import { type Statement, statements } from '../grammar.js'
import { bash } from './bash.js'
import { assignments, referencesIn } from './javascript.js'
import { allAtOnce } from './order.js'
import { closing, type Part, UNKNOWN } from './parts.js'
import type { Definition, Input, Loader } from './types.js'

/** Whether a value ends in a backslash that carries it on to the next line, as `C:\tmp\` before `B=1` does not. */
export function isContinued(text: string, { assignment, end }: Statement): boolean {
  if (!assignment || assignment.quoted || !text.startsWith('\\\n', end - 1) || assignment.commentStart < end)
    return false
  return /^(?![ \t]*(?:[#\n]|$)|(?:export )?[A-Za-z_]\w*=)/.test(text.slice(end + 1, end + 200))
}

/** Whether it is `export A=1 B=2`, which dotenv takes for one value. */
export const exportsSeveral = (text: string, { start, assignment }: Statement): boolean =>
  !!assignment &&
  assignment.nameStart > start &&
  /^(?:(?:[^\s'"]|'[^']*'|"[^"]*")*[ \t]+[A-Za-z_]\w*=)/.test(assignment.raw) &&
  text.startsWith('export', start)

/** The text with such lines joined. Blanks make up the length, so that later lines keep their places. */
function withLinesJoined(text: string): string {
  let result = ''
  let copied = 0
  for (const statement of statements(text)) {
    if (statement.start < copied || !isContinued(text, statement)) continue
    const from = statement.end - 1
    const rest = /^(?:\\\n(?:[^\n\\]|\\(?!\n))*)+/.exec(text.slice(from))?.[0] ?? ''
    const lines = rest.split('\\\n')
    result += text.slice(copied, from) + lines.join('') + '  '.repeat(lines.length - 1)
    copied = from + rest.length
  }
  return result + text.slice(copied)
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', '"': '"', '\\': UNKNOWN }

/** An escaped backslash is held back while references are looked for, so that it does not escape a `$`. */
const withBackslashes = (part: Part): Part =>
  typeof part === 'string' ? part.replaceAll(UNKNOWN, '\\') : { ...part, word: part.word?.map(withBackslashes) }

function partsOf({ text, raw, quote }: { text: string; raw: string; quote: string }): Part[] {
  if (quote === "'") return [text]
  const command = text.search(/(?<!\\)\$\(/)
  if (command >= 0 && closing(text, command + 1) > command + 2) return [UNKNOWN]
  const inner = /^"(.*)"$/s.exec(raw)?.[1]?.replace(/\\([nr"\\])/g, (_, char: string) => ESCAPES[char] as string)
  return referencesIn(inner ?? text, { keepsUnset: true }).map(withBackslashes)
}

function read(given: Input): Definition[] {
  const text = withLinesJoined(given.text)
  const input = { ...given, text }
  const several = new Map<string, Definition[]>()
  for (const statement of statements(text)) {
    if (!exportsSeveral(text, statement)) continue
    const { start, end } = statement
    const place = given.placeOf(start)
    const refuse = (_: number, problem: string) => given.refuse(start, problem)
    several.set(place, bash.read({ ...given, text: text.slice(start, end), placeOf: () => place, refuse }))
  }
  return assignments(input).flatMap(
    ({ name, place, ...value }) => several.get(place) ?? { name, place, parts: partsOf(value) },
  )
}

export const common: Loader = { read, load: allAtOnce }
