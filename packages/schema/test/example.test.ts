import { parse, read } from '@coffret/dotenv'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { draftSchema, formatSchema, fromExample, generateExample } from '../src/index.js'

const guess = (text) => fromExample(read(text).entries).variables

describe('generateExample', () => {
  const variables = [
    { name: 'PORT', type: 'port', default: '3000', min: 1024, description: 'Where to listen' },
    { name: 'MODE', type: 'enum', values: ['a', 'b'], required: ['production'], section: 'web' },
    { name: 'SIGNING', sensitive: true, default: 'hunter2' },
    { name: 'NOTE', required: false, pattern: '^n' },
    { name: 'UPSTREAM', type: 'url', sensitive: true },
  ]

  it('describes each variable, and leaves out a sensitive default', () => {
    expect(generateExample({ variables })).toBe(`# Where to listen
# (port; at least 1024)
PORT=3000

# (one of a, b; required in production; section web)
# MODE=

# (str; sensitive; has a default)
# SIGNING=

# (str; optional; matches /^n/)
# NOTE=

# (url; sensitive)
UPSTREAM=
`)
  })

  it('has notes that fromExample takes for notes', () => {
    expect(guess(generateExample({ variables }))).toEqual([
      { name: 'PORT', type: 'port', default: '3000', description: 'Where to listen' },
      { name: 'UPSTREAM', type: 'url', sensitive: true },
    ])
  })

  it('assigns the exact default or nothing, whatever the text', () => {
    const text = fc.string({ unit: fc.constantFrom(...'\'"`\\#$ n=\n\r\u2028\0', '\nX=1'), maxLength: 5 })
    fc.assert(
      fc.property(text, text, (value, other) => {
        const example = generateExample({
          variables: [
            { name: 'A', default: value, description: other, section: other },
            { name: `B ${other}`, values: [other], required: [other] },
            { name: 'C', default: '#' },
          ],
        })
        expect([{ A: value, C: '#' }, { C: '#' }]).toContainEqual(parse(example))
        expect(read(example, { strict: true }).warnings).toEqual([])
      }),
      { seed: 1, numRuns: 2000 },
    )
  })
})

describe('fromExample', () => {
  it.each([
    ['PORT=3000', { type: 'port', default: '3000' }],
    ['dbPort=', { type: 'port' }],
    ['SUPPORT=1', { type: 'int', default: '1' }],
    ['RATIO=0.25', { type: 'float', default: '0.25' }],
    ['DEBUG=off', { type: 'bool', default: 'off' }],
    ['TOKEN_TTL=3600', { type: 'int', default: '3600' }],
    ['LOG_LEVEL=info', { default: 'info' }],
    ['API=https://example.com', { type: 'url' }],
    ['LIMITS={"a": 1}', { type: 'json' }],
    ['APP_VERSION=1.10', {}],
    ['POSTCODE=00501', {}],
    ['ADMIN=swordfish', {}],
    ['CARD=4111111111111111', { type: 'int' }],
    ['DB_PASSWORD=1234', { sensitive: true }],
    ['PIN=1234', { sensitive: true }],
    ['apiKey=true', { sensitive: true }],
    ['DB=postgres://u:p@db/app', { type: 'url', sensitive: true }],
    ['STRIPE=sk_test_0a1b2c3d4e5f6a7b8c9d', { sensitive: true }],
    ['# Title\n\n# ----\n# Who to\n#  greet\nWHO= # or nobody', { description: 'Who to greet or nobody' }],
    ['# Optional: a banner\nBANNER=', { required: false, description: 'Optional: a banner' }],
  ])('guesses from %j', (text, expected) => {
    expect(guess(text)).toStrictEqual([{ name: expect.any(String), ...expected }])
    expect(() => formatSchema({ variables: guess(text) })).not.toThrow()
  })

  it.each([
    '# OLD=hunter2\nA=',
    'A=abc#hunter2',
    '# was postgres://u:hunter2@db\nA=',
    '# try hunter2aaaaaaaaaaaaaaaa\nA=',
    '# locally it is hunter2\nPASSWORD=hunter2',
  ])('copies no secret from %j', (text) => {
    expect(JSON.stringify(guess(text))).not.toContain('hunter2')
  })
})

describe('draftSchema', () => {
  const draft = (text) => draftSchema(read(text)).variables

  it('makes no example value a default', () => {
    expect(draft('APP_DEBUG=true\nLOG_LEVEL=debug\n# Where to listen\nPORT=3000\nHOST=db\n# OLD=\n')).toEqual([
      { name: 'APP_DEBUG', type: 'bool', required: false },
      { name: 'LOG_LEVEL', required: false },
      { name: 'PORT', type: 'port', required: false, description: 'Where to listen' },
      { name: 'HOST' },
    ])
  })

  it.each(['\n', '\r\n'])('reads back what generateExample wrote, commented out or not (%j)', (lineEnd) => {
    const variables = [
      { name: 'FIRST', type: 'bool', required: false, description: 'Comes first' },
      { name: 'PORT', type: 'port', default: '3000', min: 1024, description: 'Where to listen' },
      { name: 'MODE', type: 'enum', values: ['a', 'b; "c"'], required: ['staging', 'production'], section: 'web' },
      { name: 'NOTE', required: false, pattern: '^n; optional', min: 1, max: 9 },
      { name: 'UPSTREAM', type: 'url', sensitive: true },
      { name: 'odd name', required: false, sensitive: true, min: 1, max: 1, description: 'Comes last' },
    ]
    expect(draft(generateExample({ variables }).replaceAll('\n', lineEnd))).toEqual(variables)
  })

  it('passes over notes that cannot be declared', () => {
    expect(draft('# (str; optional; matches /(/)\n# A=\n\n# (later)\n# B=\n\n# (bool; at least 1)\nC=\n')).toEqual([
      { name: 'C', type: 'bool' },
    ])
  })
})
