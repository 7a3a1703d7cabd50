// Symfony's Dotenv: a value is a run of quoted and bare pieces, as in a shell.
import { skip } from '../text.js'
import { allAtOnce, lineByLine } from './order.js'
import { closing, evaluate, type Lookup, type Part, type Reference, split, withoutCommands } from './parts.js'
import type { Definition, Input, Loader } from './types.js'

const BETWEEN = /(?:\s|#[^\n]*)*/y
const NAME = /(?:export[ \t]+)?(_?[A-Za-z]\w*)=/y
const NO_VALUE = /[ \t]*(?:#[^\n]*)?(?=\n|$)/y
const SINGLE_QUOTED = /'[^']*'/y
const DOUBLE_QUOTED = /"(?:[^"]|(?<=(?<!\\)\\)")*?(?<!(?<!\\)\\)"/y
const REFERENCE = /(?<!\\)(\\*)\$(?!\()(\{?)(_?[A-Za-z]\w*)?(:[-=][^}]*)?(\}?)/g

/** `assigns` is the `:=` form. */
type Use = Reference & { assigns?: boolean }

interface Piece {
  parts: Part[]
  isLiteral?: true
}

const halved = (text: string) => text.replaceAll('\\\\', '\\')

function referencesIn(text: string, refuse: (problem: string) => Error): Part[] {
  return split(withoutCommands(text), REFERENCE, ([whole, slashes = '', open, name = '', fallback, close = '']) => {
    if (slashes.length % 2 === 1) return whole.slice(1)
    // With neither, `$}` and `$:-x` count as references to a name that is never set.
    if (name === '' && !fallback && !close) return whole
    if (open && !close) throw refuse('a brace is never closed')
    const word = fallback?.slice(2)
    if (/['"{$]/.test(word ?? '')) throw refuse('a fallback has a quote, a brace or a $')
    const use: Use =
      word === undefined ? { name } : { name, operator: ':-', word: [word], assigns: fallback?.[1] === '=' }
    return [slashes, use, open ? '' : close]
  })
}

/** A piece without quotes, which ends at a quote, a line break, or a # after a blank. */
function bareAt(text: string, start: number, refuse: (problem: string) => Error): { typed: string; end: number } {
  let typed = ''
  let at = start
  for (; at < text.length && !/[\n'"]/.test(text.charAt(at)) && !/^[ \t]#$/.test(text.slice(at - 1, at + 1)); at++) {
    if (text[at] === '\\' && /['"]/.test(text.charAt(at + 1))) at++
    const end = text.startsWith('$(', at) ? closing(text, at + 1) : at
    if (end < 0 || text.slice(at, end).includes('\n')) throw refuse('a bracket is never closed')
    typed += text.slice(at, end + 1)
    at = end
  }
  return { typed: typed.trimEnd(), end: at }
}

function valueAt(text: string, start: number, refuse: (problem: string) => Error): { pieces: Piece[]; end: number } {
  const pieces: Piece[] = []
  NO_VALUE.lastIndex = start
  if (NO_VALUE.test(text)) return { pieces, end: start }
  if (/[ \t]/.test(text.charAt(start))) throw refuse('a space follows the =')
  let at = start
  while (at < text.length && text[at] !== '\n') {
    if (text[at] === "'" || text[at] === '"') {
      const end = skip(text[at] === '"' ? DOUBLE_QUOTED : SINGLE_QUOTED, text, at)
      if (end === at) throw refuse('a quote is never closed')
      const inner = text.slice(at + 1, end - 1)
      const unescaped = () => inner.replaceAll('\\"', '"').replaceAll('\\r', '\r').replaceAll('\\n', '\n')
      pieces.push(text[at] === '"' ? { parts: referencesIn(unescaped(), refuse) } : { parts: [inner], isLiteral: true })
      at = end
      continue
    }
    const { typed, end } = bareAt(text, at, refuse)
    const parts = referencesIn(typed, refuse)
    if (/\s/.test(typed) && halved(evaluate(parts, () => '')) === typed)
      throw refuse('the value has a space outside quotes')
    pieces.push({ parts })
    at = end
    if (text[at] === '#') break
  }
  return { pieces, end: at }
}

/** Pairs of backslashes are halved last, in inserted values too. */
function resolve(pieces: Piece[], lookup: Lookup, assign: (name: string, value: string) => void): string {
  const follow = (part: string | Use) => {
    const value = evaluate([part], lookup)
    if (typeof part !== 'string' && part.assigns && !lookup(part.name)) assign(part.name, value)
    return value
  }
  return pieces
    .map(({ parts, isLiteral }) => (isLiteral ? parts.join('') : halved(parts.map(follow).join(''))))
    .join('')
}

function read(input: Input): Definition[] {
  const { text } = input
  const found: Definition[] = []
  for (let at = skip(BETWEEN, text, 0); at < text.length; ) {
    const start = at
    const refuse = (problem: string) => input.refuse(start, problem)
    NAME.lastIndex = at
    const [head, name] = NAME.exec(text) ?? []
    if (head === undefined || name === undefined) throw refuse('it is not NAME=value')
    const { pieces, end } = valueAt(text, at + head.length, refuse)
    const parts = pieces.flatMap(({ parts, isLiteral }) =>
      parts.map((part) => (typeof part === 'string' && !isLiteral ? halved(part) : part)),
    )
    found.push({ name, place: input.placeOf(start), parts, resolve: (...given) => resolve(pieces, ...given) })
    at = skip(BETWEEN, text, end)
  }
  return found
}

export const symfony: Loader = { read, load: lineByLine }

/** Newer releases read all the files before they follow a reference. */
export const symfonyDeferred: Loader = { read, load: allAtOnce }
