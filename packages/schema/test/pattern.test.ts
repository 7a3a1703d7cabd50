import fc from 'fast-check'
import { expect, it } from 'vitest'
import { checkValue, parseSchema, resolve } from '../src/index.js'
import { mostSteps } from '../src/pattern.js'

const problem = (pattern, value) => checkValue({ variables: [{ name: 'A', pattern }] }, 'A', value)

it.each([
  '^sk_',
  '^(sk|pk)_[A-Za-z0-9]+$',
  '^[0-9a-f]{8}-[0-9a-f]{4}$',
  '^https?://[^/]+/.*$',
  '^[(]+\\)*$',
  '^[a-z]+(-[a-z]+)*$',
  '^(?:\\d{1,3}\\.){3}\\d{1,3}$',
])('needs no clock for %s', (pattern) => expect(mostSteps(new RegExp(pattern), 100)).toBeLessThan(1e6))

it('gives the verdict of the pattern itself, with or without a clock', () => {
  const part = fc.constantFrom('a', 'b?', '(a|b)+', '(ab)*', '[ab]{1,2}', '^', '$', '(a)\\1', '(?=a)', '|')
  const text = fc.string({ unit: fc.constantFrom('a', 'b'), maxLength: 6 })
  fc.assert(
    fc.property(fc.array(part, { maxLength: 4 }), text, (parts, value) => {
      expect(problem(parts.join(''), value) === undefined).toBe(new RegExp(parts.join('')).test(value))
    }),
    { seed: 1, numRuns: 300 },
  )
})

it.each([
  ['^([a-z0-9]+[-.]?)+$', 'productiondatabaseprimary01hunter2hunter2.internal.example.com:5432'],
  ['^(-[a-z-]+)*$', `${'-'.repeat(90)}!`],
  ['^(a|a){1,99}$', `${'a'.repeat(90)}!`],
  [`^${'(a|a)'.repeat(60)}$`, `${'a'.repeat(60)}!`],
  ['^a*a*a*a*a*a*a*a*$', `${'a'.repeat(900)}!`],
  [`^${'a{0,9}'.repeat(20)}$`, `${'a'.repeat(90)}!`],
  ['a+a+$', `${'a'.repeat(1e6)}!`],
])('gives up on a pattern that backtracks without end (%#)', (pattern, value) => {
  expect(problem(pattern, value)).toMatch(/^takes too long to check against \//)
  expect(problem(pattern, value)).not.toContain('hunter2')
})

it('guards a default, and a pattern that is declared in code', () => {
  const value = `${'a'.repeat(90)}!`
  const file = JSON.stringify({ format: 1, variables: [{ name: 'A', pattern: '^(a+)+$', default: value }] })
  expect(() => parseSchema(file, 'schema')).toThrow(/A: its default takes too long/)
  expect(() => resolve({ A: { pattern: /^(A+)+$/i } }, { A: value })).toThrow(/A takes too long/)
})
