// The comment in an example file that gives a variable's rules, as in "(port; optional; at least 1024)".
import { describeLimits, typeOf } from './cast.js'
import { show } from './names.js'
import type { Variable, VariableType } from './types.js'

export function writeNotes(variable: Variable, hidesDefault: boolean): string {
  const { required, sensitive, pattern, section, values } = variable
  const notes = [
    values ? `one of ${values.map(show).join(', ')}` : typeOf(variable),
    required === false && 'optional',
    typeof required === 'object' && `required in ${required.map(show).join(', ')}`,
    sensitive && 'sensitive',
    hidesDefault && 'has a default',
    describeLimits(variable),
    pattern !== undefined && `matches ${new RegExp(pattern)}`,
    section !== undefined && `section ${show(section)}`,
  ]
  return `(${notes.filter(Boolean).join('; ')})`
}

/** A word as `show` writes it. */
export const WORD = '[\\w.-]+|"(?:[^"\\\\\\x00-\\x1f]|\\\\["\\\\/bfnrt]|\\\\u[\\da-f]{4})*"'

export const unquote = (word: string): string => (word.startsWith('"') ? JSON.parse(word) : word)

/** The fields that a line of notes declares; undefined for any other comment. */
export function readNotes(line = ''): Partial<Variable> | undefined {
  const list = `(?:${WORD})(?:, (?:${WORD}))*`
  const number = '[\\d.e+-]+'
  const limits = `at least (?<least>${number})|at most (?<most>${number})|exactly (?<only>${number})|from (?<from>${number}) to (?<to>${number})`
  const later = [
    '(?<optional>optional)',
    `required in (?<environments>${list})`,
    '(?<sensitive>sensitive)',
    'has a default',
    `(?:${limits})(?: characters? long)?`,
    'matches /(?<pattern>.*)/',
    `section (?<section>${WORD})`,
  ]
  const form = `^\\((?:one of (?<values>${list})|(?<type>[a-z]+))${later.map((note) => `(?:; ${note})?`).join('')}\\)$`
  const found = new RegExp(form).exec(line)?.groups
  if (!found) return undefined
  const words = (text: string) => text.match(new RegExp(WORD, 'g'))?.map(unquote)
  const [min, max] = [found.least ?? found.only ?? found.from, found.most ?? found.only ?? found.to]
  return {
    ...(found.values && { values: words(found.values) }),
    ...(found.type && found.type !== 'str' && { type: found.type as VariableType }),
    ...(found.optional && { required: false }),
    ...(found.environments && { required: words(found.environments) }),
    ...(found.sensitive && { sensitive: true }),
    ...(min && { min: Number(min) }),
    ...(max && { max: Number(max) }),
    ...(found.pattern && { pattern: found.pattern }),
    ...(found.section && { section: unquote(found.section) }),
  }
}
