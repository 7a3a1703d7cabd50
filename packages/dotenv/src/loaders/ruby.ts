// Ruby's dotenv. It knows `$NAME` and `${NAME}`, with no fallbacks, and runs `$(command)`.
import { skip } from '../text.js'
import { highestFirst, lineByLine } from './order.js'
import { evaluate, split, withoutCommands } from './parts.js'
import type { Definition, Input, Loader } from './types.js'

const SPACE = /\s*/y
const REST_OF_LINE = /[^\n]*/y
const ASSIGNMENT =
  /(?:export\s+)?([\w.]+)(?:[ \t]*=|:[ \t])[ \t]*('(?:\\'|[^'])*'|"(?:\\"|[^"])*"|[^#\n]*)[ \t]*(?:#[^\n]*)?(?=\n|$)/y
const REFERENCE = /(\\)?\$(?!\()\{?(\w+)?\}?/g

function read(input: Input, breaksLines: boolean): Definition[] {
  const { text } = input
  const found: Definition[] = []
  let isLegacy = breaksLines
  for (let at = skip(SPACE, text, 0); at < text.length; at = skip(SPACE, text, at)) {
    const start = at
    ASSIGNMENT.lastIndex = at
    const [whole, name, raw = ''] = ASSIGNMENT.exec(text) ?? []
    at = whole === undefined ? skip(REST_OF_LINE, text, at) : at + whole.length
    if (name === undefined) {
      if (text[start] !== '#') input.warn(start, 'skipped, as it is not NAME=value')
      continue
    }
    const [, quote, inner = raw.trim()] = /^(['"])(.*)\1$/s.exec(raw.trim()) ?? []
    const place = input.placeOf(start)
    if (name === 'DOTENV_LINEBREAK_MODE') isLegacy = breaksLines || inner === 'legacy'
    if (quote === "'") {
      found.push({ name, place, parts: [inner] })
      continue
    }
    const lineBreak = (typed: string) => (isLegacy ? (typed === '\\n' ? '\n' : '\r') : `\\${typed}`)
    const unescaped = (quote ? inner.replace(/\\[nr]/g, lineBreak) : inner).replace(/\\([^$])/g, '$1')
    const typed = split(unescaped, REFERENCE, ([written, backslash, other]) => {
      if (backslash) return written.slice(1)
      return other === undefined ? written : { name: other }
    })
    const parts = typed.map((part) => (typeof part === 'string' ? withoutCommands(part) : part))
    // Commands are looked for last, in inserted values too.
    found.push({ name, place, parts, resolve: (lookup) => withoutCommands(evaluate(typed, lookup)) })
  }
  return found
}

const load = highestFirst((file, env) => lineByLine([file], env))

/** From version 3 on, `\n` in double quotes is no line break. */
export const ruby: Loader = { read: (input) => read(input, false), load }

export const ruby2: Loader = { read: (input) => read(input, true), load }
