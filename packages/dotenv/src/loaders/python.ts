// python-dotenv, which Flask and pydantic-settings use too. It knows only `${NAME}` and `${NAME:-fallback}`, in any quotes.
import { skip } from '../text.js'
import { lineByLine } from './order.js'
import { split } from './parts.js'
import type { Definition, Input, Loader } from './types.js'

const SPACE = /\s*/y
const REST_OF_LINE = /[^\n]*/y
const NAME = /(?:export[^\S\n]+)?(?:'([^']+)'|(?!')([^=#\s]+))[^\S\n]*(=[^\S\n]*)?/y
const QUOTED = /'(?:\\'|[^'])*'|"(?:\\"|[^"])*"/y
const LINE_END = /[^\S\n]*(?:#[^\n]*)?(?=\n|$)/y
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }

function valueAt(text: string, at: number): { value: string; end: number } | undefined {
  if (text[at] !== "'" && text[at] !== '"') {
    const end = skip(REST_OF_LINE, text, at)
    const line = text.slice(at, end)
    const comment = line.search(/\s#/)
    return { value: (comment < 0 ? line : line.slice(0, comment)).trimEnd(), end }
  }
  const end = skip(QUOTED, text, at)
  if (end === at) return undefined
  const escapes = text[at] === '"' ? /\\([\\'"abfnrtv])/g : /\\([\\'])/g
  return { value: text.slice(at + 1, end - 1).replace(escapes, (_, char: string) => ESCAPES[char] ?? char), end }
}

function read(input: Input): Definition[] {
  const { text } = input
  const found: Definition[] = []
  let end = 0
  for (
    let start = skip(SPACE, text, 0);
    start < text.length;
    start = skip(SPACE, text, skip(REST_OF_LINE, text, end))
  ) {
    NAME.lastIndex = start
    const [head = '', quoted, bare, equals] = NAME.exec(text) ?? []
    const { value, end: valueEnd = start + head.length } = (equals && valueAt(text, start + head.length)) || {}
    end = valueEnd
    LINE_END.lastIndex = end
    if (value === undefined || !LINE_END.test(text)) {
      if (text[start] !== '#') input.warn(start, 'skipped, as python-dotenv takes no value from it')
      continue
    }
    // Its `:-` applies only where the name is not set.
    const parts = split(value, /\$\{([^}:]*)(?::-([^}]*))?\}/g, ([, name = '', word]) =>
      word === undefined ? { name } : { name, operator: '-', word: [word] },
    )
    found.push({ name: (quoted ?? bare) as string, place: input.placeOf(start), parts })
  }
  return found
}

export const python: Loader = { read, load: lineByLine }
