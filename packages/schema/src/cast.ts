import { show } from './names.js'
import { matches } from './pattern.js'
import type { Rule, VariableType } from './types.js'

/** No problem shows the value, or its length. */
export type Cast = { value: unknown; problem?: undefined } | { problem: string }

const CASTS: Record<VariableType, (text: string, rule: Rule) => Cast> = {
  str: (value) => ({ value }),
  int(text) {
    if (!/^[+-]?\d+$/.test(text)) return { problem: 'must be a whole number' }
    // Adding 0 turns -0 into 0.
    const value = Number(text) + 0
    return Number.isSafeInteger(value) ? { value } : { problem: 'is too large for a number to hold exactly' }
  },
  float(text) {
    if (!/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text)) return { problem: 'must be a number, such as 2.5' }
    const value = Number(text)
    return Number.isFinite(value) && !isRoundedInteger(text) ? { value } : { problem: 'is too large for a number' }
  },
  bool(text) {
    if (/^(?:true|yes|on|1)$/i.test(text)) return { value: true }
    if (/^(?:false|no|off|0)$/i.test(text)) return { value: false }
    return { problem: 'must be true or false (or yes, no, on, off, 1, 0)' }
  },
  port(text) {
    const value = /^\d+$/.test(text) ? Number(text) : 0
    return value >= 1 && value <= 65_535 ? { value } : { problem: 'must be a port number from 1 to 65535' }
  },
  url: (value) => (isUrl(value) ? { value } : { problem: 'must be a URL that starts with a scheme, such as https://' }),
  enum: (value, { values = [] }) =>
    values.includes(value) ? { value } : { problem: `must be one of ${values.map(show).join(', ')}` },
  json(text) {
    let value: unknown
    try {
      value = JSON.parse(text)
    } catch {
      return { problem: 'must be valid JSON' }
    }
    const tokens = /\d{16}/.test(text) ? text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|[\d.eE+-]+/g) : undefined
    return tokens?.some(isRoundedInteger) ? { problem: 'has an integer too large for a number' } : { value }
  },
}

function isRoundedInteger(text: string): boolean {
  return /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text))
}

function isUrl(text: string): boolean {
  // The URL parser passes over white space, and takes the `localhost` of `localhost:5432` for a scheme.
  if (/\s/.test(text) || !/^(?:[a-z][a-z\d+.:-]*:\/\/|(?:file|sqlite|mailto|data|urn):)./i.test(text)) return false
  const {
    scheme,
    authority = '',
    rest = '',
  } = /^(?<scheme>[^/]*\/\/)(?<authority>[^/?#]*)(?<rest>.?)/.exec(text)?.groups ?? {}
  if (!scheme) return true
  // Database URLs may list several hosts, or name a user and no host.
  const hosts = authority.slice(authority.lastIndexOf('@') + 1).split(',')
  try {
    for (const host of hosts) new URL(scheme + host + rest)
    return true
  } catch {
    return false
  }
}

export function typeOf(rule: Pick<Rule, 'type' | 'values'>): VariableType {
  return rule.type ?? (rule.values ? 'enum' : 'str')
}

export function isNumeric(type: VariableType): boolean {
  return type === 'int' || type === 'float' || type === 'port'
}

/** The limits of a variable in words, as in "at least 8 characters long". */
export function describeLimits(rule: Rule): string | undefined {
  const { min, max } = rule
  if (min === undefined && max === undefined) return undefined
  const both = min === max ? `exactly ${min}` : `from ${min} to ${max}`
  const range = max === undefined ? `at least ${min}` : min === undefined ? `at most ${max}` : both
  return isNumeric(typeOf(rule)) ? range : `${range} ${(max ?? min) === 1 ? 'character' : 'characters'} long`
}

export function cast(rule: Rule, text: string): Cast {
  const type = typeOf(rule)
  const result = CASTS[type](text, rule)
  if (result.problem !== undefined) {
    if (text === '') return { problem: `is empty, and ${result.problem}` }
    const onlySpaceIsWrong = text !== text.trim() && CASTS[type](text.trim(), rule).problem === undefined
    return onlySpaceIsWrong ? { problem: 'has a space or a line break around it' } : result
  }
  if (rule.min !== undefined || rule.max !== undefined) {
    const size = isNumeric(type) ? Number(result.value) : [...text].length
    if (size < (rule.min ?? size) || size > (rule.max ?? size)) return { problem: `must be ${describeLimits(rule)}` }
  }
  if (rule.pattern === undefined) return result
  const pattern = new RegExp(rule.pattern)
  const isMatch = matches(pattern, text)
  if (isMatch) return result
  if (isMatch === false) return { problem: `must match ${pattern}` }
  return {
    problem: `takes too long to check against ${pattern}: the value may not match, and the pattern needs simplifying`,
  }
}
