import { parseEnv } from 'node:util'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseLikeNode } from '../src/loaders/node-parser.js'

const text = (...more) =>
  fc
    .array(fc.constantFrom('a', 'é', ' ', '#', '=', '$B', '\\r', '\\n', '\\t', '\\\\', '\\$', ...more))
    .map((pieces) => `x${pieces.join('')}`)

const value = fc.oneof(
  text(),
  ...['"', "'", '`'].map((quote) => text('\n', '\nINNER=').map((inside) => quote + inside + quote)),
  fc.constant('"cut\\"here"'),
)

it("reads what Node's own parser does, for a runtime that lacks it", () => {
  const line = fc.tuple(
    fc.constantFrom('A', 'export B', 'c.d-e', 'f[0]', 'g h'),
    value,
    fc.constantFrom('\n', '\r\n', ' # note\n'),
  )
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      const file = lines.map(([name, written, end]) => `${name}=${written}${end}`).join('')
      expect(parseLikeNode(file)).toEqual({ ...parseEnv(file) })
    }),
    { seed: 1, numRuns: 500 },
  )
})

it('takes nothing from a comment that holds a line separator', () => {
  expect(parseLikeNode('A=new\n# was\u2028A=old\n')).toEqual({ A: 'new' })
})
