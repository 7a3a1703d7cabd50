import { CoffretError } from '@coffret/base'

/** Stands for text that only running a command would give. No file can hold it, and it spreads to what refers to it. */
export const UNKNOWN = '\0'

export const MOST_NESTED = 50
const LONGEST_VALUE = 2 ** 22

export interface Reference {
  name: string
  /** As in a POSIX shell. */
  operator?: ':-' | '-' | ':+' | '+' | undefined
  word?: Part[] | undefined
  /** The text that stands where the name is not set. Default: none. */
  written?: string | undefined
}

export type Part = string | Reference

export type Lookup = (name: string) => string | undefined

export function evaluate(parts: readonly Part[], lookup: Lookup): string {
  return bounded(parts.map((part) => (typeof part === 'string' ? part : follow(part, lookup))).join(''))
}

function follow({ name, operator, word = [], written = '' }: Reference, lookup: Lookup): string {
  const value = lookup(name)
  if (!operator) return value ?? written
  if (value?.includes(UNKNOWN)) return UNKNOWN
  const counts = operator.startsWith(':') ? !!value : value !== undefined
  if (operator.endsWith('+')) return counts ? evaluate(word, lookup) : ''
  return counts ? (value as string) : evaluate(word, lookup)
}

/** A few lines that each double the one before would fill the memory. */
export function bounded(value: string): string {
  if (value.length <= LONGEST_VALUE) return value
  throw new CoffretError('invalid', 'references make a value far over the limit of 1 MiB', 'Check what they repeat.')
}

export const namesIn = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => (typeof part === 'string' ? [] : [part.name, ...namesIn(part.word ?? [])]))

/** Cuts `text` at each match of a global pattern, and keeps what lies between as it is. */
export function split(text: string, pattern: RegExp, meaning: (match: RegExpExecArray) => Part | Part[]): Part[] {
  const parts: Part[] = []
  let copied = 0
  for (const match of text.matchAll(pattern)) {
    parts.push(text.slice(copied, match.index), ...[meaning(match)].flat())
    copied = match.index + match[0].length
  }
  return [...parts, text.slice(copied)].filter((part) => part !== '')
}

/** Where the bracket that opens at `at` closes, or -1. */
export function closing(text: string, at: number): number {
  const open = text[at]
  const close = open === '(' ? ')' : '}'
  for (let depth = 0, index = at; index < text.length; index++) {
    if (text[index] === open && ++depth > MOST_NESTED) break
    if (text[index] === close && --depth === 0) return index
  }
  return -1
}

/** Puts the unknown in place of each `$(command)`. A backslash before one is dropped, and makes it text. */
export function withoutCommands(text: string): string {
  let result = ''
  let copied = 0
  for (const { 0: start, index } of text.matchAll(/\\?\$\((?!\))/g)) {
    const end = index < copied ? -1 : closing(text, index + start.length - 1)
    if (end < 0) continue
    result += text.slice(copied, index) + (start[0] === '\\' ? text.slice(index + 1, end + 1) : UNKNOWN)
    copied = end + 1
  }
  return result + text.slice(copied)
}
