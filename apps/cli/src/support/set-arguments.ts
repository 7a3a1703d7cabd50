// A value may start with a dash, so `set` tells its flags from its arguments itself.
import type { Context } from '@coffret/project'
import { environmentMeant } from './environment-meant.js'
import { nearest } from './suggest.js'

const WITH_VALUE = /^(-[esV]|--(env|section|vault|url))$/
const COMPLETE = /^(-g|--(global|generate|trim)|--(env|section|vault|url)=.*)$/s
const OF_GENERATE = /^(-[fy]|--(yes|force)|--(length|alphabet)(=.*)?)$/s

export interface SetArguments {
  /** For oclif: the flags, then the arguments behind a `--`. */
  argv: string[]
  /** Kept from oclif, which would take `-server ${OPTIONS}` for a flag. */
  template: string | undefined
  /** The value stood where a flag could have, with no `--` before it. */
  isValueBare: boolean
}

/**
 * Where the value belongs, only the exact spelling of a flag is one, so that `-----BEGIN` or `-secret` is neither
 * refused nor read as `-s ecret`. The flags that go with `--generate` are values there without it.
 */
export function setArguments(given: readonly string[], takesDashedValue = true): SetArguments {
  const end = given.includes('--') ? given.indexOf('--') : given.length
  const own = given.slice(0, end)
  const flags: string[] = []
  const words: string[] = []
  let template: string | undefined
  for (let at = 0; at < own.length; at++) {
    const word = own[at] as string
    const isValuePlace = takesDashedValue && words.length === 1 && !words[0]?.includes('=')
    const mayBeValue = isValuePlace && !(own.includes('--generate') && OF_GENERATE.test(word))
    if (word.startsWith('--template=')) template = word.slice('--template='.length)
    else if (word === '--template' && at + 1 < own.length) template = own[++at]
    else if (WITH_VALUE.test(word) || (!mayBeValue && /^--(length|alphabet)$/.test(word))) {
      flags.push(...own.slice(at, ++at + 1))
    } else if (COMPLETE.test(word) || (word.startsWith('-') && !mayBeValue)) flags.push(word)
    else words.push(word)
  }
  // With more words after it, it was not the value.
  if (words.length > 2 && /^(--[a-z]|-[fy]$)/.test(words[1] as string)) return setArguments(given, false)
  return { argv: [...flags, '--', ...words, ...given.slice(end + 1)], template, isValueBare: words.length > 1 }
}

const OUR_FLAGS = 'env section global vault url generate length alphabet template trim yes force'.split(' ')
/** What people who know other tools try. */
const LIKELY_FLAGS = /^(environment|stage|stdin|prompt|random|gen|secret|sensitive|value|file|from-file|json|dry-run)$/

/**
 * Undefined unless the value has the form of a flag. `instead` is set where it is close to one of ours: it says what
 * to write, in words of our own, since the value may be a secret after all.
 */
export function asFlag(value: string, context: Context): { instead: string | undefined } | undefined {
  const [, dashes, name, rest = ''] = /^(--?|[\u2013\u2014])([a-zA-Z][\w-]{0,40})(?:=(.*))?$/s.exec(value) ?? []
  if (!name) return undefined
  const environment = environmentMeant([name, rest, dashes === '-' ? name.replace(/^e/, '') : ''], context)
  if (environment) return { instead: `Did you mean \`-e ${environment}\`?` }
  const flag = name.length > 2 ? nearest(name, OUR_FLAGS) : undefined
  if (flag) return { instead: `Did you mean --${flag}? \`coffret set --help\` shows its use.` }
  return { instead: dashes === '--' && LIKELY_FLAGS.test(name) ? '`coffret set --help` lists its flags.' : undefined }
}
