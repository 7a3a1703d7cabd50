/** A match that cannot take more steps than this, some tens of milliseconds, needs no clock. */
const FEW_STEPS = 2e7
const PATIENCE_MS = 1000
/** After one match has been given up, so that a schema full of such patterns does not add up to a hang. */
const SHORT_PATIENCE_MS = 50
const SHORT_FOR_MS = 5000
const MATCH = 'coffret.schema.match'

let gaveUpAt = Number.NEGATIVE_INFINITY

/** A repeated run of one class with a separator before or after it, as in `(-[a-z]+)*` and `(\d{1,3}\.){3}`. */
const SEPARATED =
  /\((?:\?:)?([-_,:; ]|\\[-./])?(\[(?:\\.|[^\]\\])*\]|\\[dw])(?:[*+]|\{\d+,?\d*\})([-_,:; ]|\\[-./])?\)(?:[*+]|\{\d+,?\d*\})/y

/** The length of such a group at `at`, if its separator is outside its class: it then splits a text in only one way. */
function separatedAt({ source, flags }: RegExp, at: number): number {
  SEPARATED.lastIndex = at
  const [group = '', before, characters = '', after] = SEPARATED.exec(source) ?? []
  const separator = (before ?? after)?.at(-1)
  return separator && !new RegExp(characters, flags).test(separator) ? group.length : 0
}

/** An upper bound on the steps that backtracking takes over `length` characters. It errs on the high side. */
export function mostSteps(pattern: RegExp, length: number): number {
  const { source, flags } = pattern
  if (flags.includes('v')) return Number.POSITIVE_INFINITY
  const places = length + 1
  let ways = source[0] === '^' && !flags.includes('m') && !source.includes('|') ? 1 : places
  let longestWay = source.length
  const repeatsGroup = source.includes(')*') || source.includes(')+') || source.includes('){')
  let inClass = false
  for (let at = 0; at < source.length; at++) {
    const character = source[at]
    const next = source[at + 1] ?? ' '
    const separated = character === '(' && !inClass && repeatsGroup ? separatedAt(pattern, at) : 0
    if (separated > 0) {
      ways *= places
      at += separated - 1
    } else if (character === '\\') {
      if ('123456789k'.includes(next)) return Number.POSITIVE_INFINITY
      at++
    } else if (inClass || character === '[') inClass = character !== ']'
    else if (character === ')' && '*+{'.includes(next)) return Number.POSITIVE_INFINITY
    else if (character === '(' && next === '?') at++
    else if (character === '*' || character === '+') ways *= places
    else if (character === '?' || character === '|') ways *= 2
    else if (character === '{') {
      const [least, most = least] = source.slice(at + 1, source.indexOf('}', at)).split(',')
      longestWay += Math.min(Number(least) || 0, places)
      ways *= Math.min(most ? Math.abs(Number(most) - Number(least)) + 1 || places : places, places)
    }
  }
  return ways * longestWay
}

/** Whether the pattern matches; undefined if it could not tell in time. */
export function matches(pattern: RegExp, text: string): boolean | undefined {
  if (mostSteps(pattern, text.length) <= FEW_STEPS) return pattern.test(text)
  const timeout = Date.now() - gaveUpAt < SHORT_FOR_MS ? SHORT_PATIENCE_MS : PATIENCE_MS
  const { runInThisContext } = process.getBuiltinModule('node:vm')
  // Only a script can be interrupted. It finds the match by a global, since a context of its own is slow to make.
  // Under Jest, the global object that a script sees is not ours.
  const shared: object = runInThisContext('globalThis')
  Reflect.set(shared, Symbol.for(MATCH), () => pattern.test(text))
  try {
    return runInThisContext(`globalThis[Symbol.for('${MATCH}')]()`, { timeout })
  } catch {
    gaveUpAt = Date.now()
    return undefined
  } finally {
    Reflect.deleteProperty(shared, Symbol.for(MATCH))
  }
}
