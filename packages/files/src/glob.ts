import { CoffretError } from '@coffret/base'

// Patterns come from the vault, so they are never made into regular expressions: no pattern can take exponential time.

const STAR = Symbol('*')
type Token = typeof STAR | ((character: string) => boolean)

const MOST_ALTERNATIVES = 1000

export const hasWildcard = (text: string): boolean => /[*?[{]/.test(text)

export const escapeGlob = (path: string): string => path.replace(/[*?[\]{}\\]/g, '\\$&')

const isWild = (pattern: string) => /[*?[]/.test(pattern.replace(/\\./gs, ''))

/** The one path that a pattern with no wildcard stands for. */
export function literalOf(pattern: string): string | undefined {
  if (!/[*?[\\]/.test(pattern)) return pattern
  return isWild(pattern) ? undefined : fixedStart(pattern)
}

/** The folders at the start of a pattern that have no wildcard. */
export function fixedStart(pattern: string): string {
  const parts = pattern.split('/')
  const wild = parts.findIndex(isWild)
  return (wild < 0 ? parts : parts.slice(0, wild)).join('/').replace(/\\(.)/gs, '$1')
}

/** `a.{x,y}` as `a.x` and `a.y`. */
export function expandBraces(pattern: string): string[] {
  const patterns = [pattern]
  const done: string[] = []
  for (const each of patterns) {
    const [, before, choices, after] = /^(.*?)(?<!\\)\{([^{},]*,[^{}]*)\}(.*)$/s.exec(each) ?? []
    if (choices === undefined) done.push(each)
    else patterns.push(...choices.split(',').map((choice) => before + choice + after))
    if (patterns.length > MOST_ALTERNATIVES) {
      throw new CoffretError('usage', 'that pattern has too many alternatives', 'Use * in place of some of the braces.')
    }
  }
  return [...new Set(done)]
}

function classOf(inside: string[]): Token {
  const isNegated = inside[0] === '!' || inside[0] === '^'
  const ranges: [string, string][] = []
  for (let at = isNegated ? 1 : 0; at < inside.length; at++) {
    const low = inside[at] as string
    const isRange = inside[at + 1] === '-' && at + 2 < inside.length
    if (isRange) at += 2
    ranges.push([low, inside[at] as string])
  }
  return (character) => ranges.some(([low, high]) => low <= character && character <= high) !== isNegated
}

function tokensOf(part: string): Token[] {
  const characters = [...part]
  const tokens: Token[] = []
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at]
    const close = character === '[' ? characters.indexOf(']', at + 2) : -1
    if (character === '*') tokens.push(STAR)
    else if (character === '?') tokens.push(() => true)
    else if (close > 0) {
      tokens.push(classOf(characters.slice(at + 1, close)))
      at = close
    } else {
      const literal = character === '\\' ? (characters[++at] ?? character) : character
      tokens.push((other) => other === literal)
    }
  }
  return tokens
}

function matchesName(tokens: Token[], name: string): boolean {
  const characters = [...name]
  let [next, lastStar, resumeAt] = [0, -1, 0]
  for (let at = 0; at < characters.length; ) {
    const token = tokens[next]
    if (token === STAR) [lastStar, resumeAt] = [next++, at]
    else if (token?.(characters[at] as string)) [next, at] = [next + 1, at + 1]
    else if (lastStar < 0) return false
    else [next, at] = [lastStar + 1, ++resumeAt]
  }
  return tokens.slice(next).every((token) => token === STAR)
}

/** `yes` if the pattern matches the path or a folder above it; `below` if it could only match something inside. */
export type Glob = (path: string) => 'yes' | 'below' | 'no'

export function compileGlob(pattern: string): Glob {
  const parts = pattern.split('/').map((part) => (part === '**' ? undefined : tokensOf(part)))
  const withSkips = (positions: Set<number>) => {
    for (const at of positions) if (at < parts.length && !parts[at]) positions.add(at + 1)
    return positions
  }
  return (path) => {
    let positions = withSkips(new Set([0]))
    for (const name of path.split('/')) {
      const next = new Set<number>()
      for (const at of positions) {
        const tokens = parts[at]
        if (!tokens) next.add(at)
        else if (matchesName(tokens, name)) next.add(at + 1)
      }
      positions = withSkips(next)
      if (positions.has(parts.length)) return 'yes'
      if (positions.size === 0) return 'no'
    }
    return 'below'
  }
}
