import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Matcher } from '../src/matcher.js'
import { Sieve } from '../src/sieve.js'

function matches(patterns, chunks, mostStates) {
  const bytes = patterns.map((pattern) => Buffer.from(pattern, 'latin1'))
  const sieve = new Sieve()
  for (const each of bytes) sieve.add(each, each.length)
  const byteAt = (pattern, at) => bytes[pattern][at] ?? -1
  const matcher = new Matcher({ count: bytes.length, byteAt, sieve }, mostStates)
  const found = []
  let offset = 0
  for (const chunk of chunks) {
    matcher.scan(Buffer.from(chunk, 'latin1'), (match, end) =>
      found.push([Math.min(...matcher.patternsOf(match)), offset + end]),
    )
    offset += chunk.length
  }
  return { found, unfinished: chunks.join('').slice(offset - matcher.unfinished()) }
}

function slowMatches(patterns, text) {
  const longestFirst = patterns.filter(Boolean).sort((a, b) => b.length - a.length)
  const found = []
  let unfinished = ''
  for (let end = 1; end <= text.length; end++) {
    const pattern = longestFirst.find((each) => text.endsWith(each, end))
    if (pattern) found.push([patterns.indexOf(pattern), end])
    const tail = text.slice(-end)
    if (patterns.some((each) => each.length > end && each.startsWith(tail))) unfinished = tail
  }
  return { found, unfinished }
}

describe('Matcher', () => {
  const word = (maxLength) => fc.string({ unit: fc.constantFrom('a', '\0', '\xff'), maxLength })

  it.each([undefined, 5])('agrees with a plain search, in any chunks, keeping %s states', (mostStates) => {
    const long = fc.string({ unit: fc.constantFrom('a', '\0', '\xff'), minLength: 4, maxLength: 12 })
    const piece = fc.tuple(fc.nat(), fc.nat(14), word(9), fc.boolean())
    const property = fc.property(
      fc.array(long, { minLength: 1, maxLength: 4 }),
      fc.array(piece),
      (patterns, pieces) => {
        // Whole patterns and their beginnings among other text, with a cut now and then.
        const text = pieces.map(([which, cut, other, isWhole]) => {
          const pattern = patterns[which % patterns.length]
          return other + pattern.slice(0, cut) + (isWhole ? `|${pattern.slice(cut)}` : '')
        })
        const chunks = text.join('').split('|')
        expect(matches(patterns, chunks, mostStates)).toEqual(slowMatches(patterns, chunks.join('')))
      },
    )
    fc.assert(property, { seed: 1, numRuns: 1500 })
  })

  it('agrees with it in states too deep for the table', () => {
    const bits = [...createHash('shake256', { outputLength: 1500 }).digest()].map((byte) => 'ab'[byte & 1]).join('')
    const patterns = Array.from({ length: 300 }, (_, n) => bits.slice(n * 4, n * 4 + 20 + (n % 90)))
    const chunks = [bits.slice(0, 700), bits.slice(300, 340), bits.slice(650, 1000)]
    expect(matches(patterns, chunks)).toEqual(slowMatches(patterns, chunks.join('')))
  })

  it('finds each of many patterns', () => {
    const patterns = Array.from({ length: 70_000 }, (_, n) => String.fromCharCode(n & 255, (n >> 8) & 255, n >> 16, 7))
    const { found } = matches(patterns, [patterns.join('')])
    expect(found.filter(([pattern, end]) => end === pattern * 4 + 4)).toHaveLength(patterns.length)
  })
})
