import { execFileSync } from 'node:child_process'
import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { describeWith, hasProgram, scratch } from '../../../test/support/index.js'
import { createRedactor, redactorsFor, SHORTEST_REDACTED } from '../src/redact.js'

const redactBytes = (secrets, chunks) => buffer(Readable.from(chunks).pipe(createRedactor(secrets)))
const redact = async (secrets, ...chunks) => String(await redactBytes(secrets, chunks))

function slowRedact(secrets, text) {
  let result = ''
  let covered = 0
  for (let at = 0; at < text.length; at++) {
    const longest = Math.max(0, ...secrets.filter((each) => text.startsWith(each, at)).map((each) => each.length))
    if (at >= covered) result += longest ? '[redacted]' : text[at]
    covered = Math.max(covered, at + longest)
  }
  return result
}

const AWKWARD = `p@ss/w+rd "é🔑" <a&b> \\ it's (~*!) ???>>>`

describe('createRedactor', () => {
  it('gives one marker for secrets that overlap, and one each for neighbours', async () => {
    const secrets = ['abcdefgh', 'efghijkl', 'bcdefg', 'xxabcdefghyy']
    expect(await redact(secrets, '1 abcdefghijkl 2 bcdefgbcdefg 3 xxabcdefghy')).toBe(
      '1 [redacted] 2 [redacted][redacted] 3 xx[redacted]y',
    )
  })

  it('agrees with a plain search however the input is cut', async () => {
    const word = (minLength, maxLength) => fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength })
    const inputs = [
      fc.array(word(6, 14), { maxLength: 8 }),
      fc.array(fc.nat()),
      fc.array(word(0, 3)),
      fc.array(fc.nat(9)),
    ]
    const property = fc.asyncProperty(...inputs, async (secrets, picks, fillers, cuts) => {
      const text = picks.map((n, at) => (secrets[n % secrets.length] ?? '').slice(n % 3) + (fillers[at] ?? '')).join('')
      const chunks = []
      for (let at = 0; at < text.length; at += chunks.at(-1).length) {
        chunks.push(text.slice(at, at + 1 + (cuts[chunks.length % cuts.length] ?? 0)))
      }
      expect(await redact(secrets, ...chunks)).toBe(slowRedact(secrets, text))
    })
    await fc.assert(property, { seed: 1, numRuns: 1500 })
  })

  it('passes binary output through, and finds a secret cut inside a character', async () => {
    const binary = Buffer.from(Array.from({ length: 512 }, (_, n) => n % 256))
    const input = Buffer.concat([binary, Buffer.from(AWKWARD), binary])
    const output = await redactBytes(
      [AWKWARD],
      [...input].map((byte) => Buffer.of(byte)),
    )
    expect(output).toEqual(Buffer.concat([binary, Buffer.from('[redacted]'), binary]))
  })

  it('hides values from the shortest length up', async () => {
    const [short, long] = ['a'.repeat(SHORTEST_REDACTED - 1), 'b'.repeat(SHORTEST_REDACTED)]
    expect(await redact(['', '        ', short, long, 'lone \ud800'], `${short}         ${long} lone \ufffd`)).toBe(
      `${short}         [redacted] [redacted]`,
    )
  })

  it('hides a value of several lines whole, or line by line', async () => {
    const value = '{\r\n  first-line\r\n  second-line\r\n}\r\n'
    expect(await redact([value], value, 'log: second-line\nlog: first-line\nlog: }')).toBe(
      '[redacted]\r\nlog: [redacted]\nlog: [redacted]\nlog: }',
    )
  })

  it('hides base64 of anything that contains the value', async () => {
    const text = fc.string({ maxLength: 5 })
    const property = fc.asyncProperty(
      text,
      text,
      fc.constantFrom('base64', 'base64url'),
      async (before, after, kind) => {
        const output = await redact([AWKWARD], Buffer.from(before + AWKWARD + after).toString(kind))
        const [left, right] = output.split('[redacted]')
        expect(left.length).toBe(Math.ceil((before.length * 4) / 3))
        expect(right.replaceAll('=', '').length).toBeLessThanOrEqual(Math.ceil((after.length * 4) / 3) + 1)
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 60 })
  })

  it.each([
    ['base64', (value) => Buffer.from(value).toString('base64')],
    ['encodeURIComponent', encodeURIComponent],
    ['encodeURI', encodeURI],
    ['a form', (value) => String(new URLSearchParams({ '': value })).slice(1)],
    ['JSON', (value) => JSON.stringify(value).slice(1, -1)],
  ])('hides the value as %s writes it', async (_, encode) => {
    const value = `${AWKWARD}\nab`
    expect(await redact([value], `<${encode(value)}>`)).toBe('<[redacted]>')
  })

  it('writes a prompt at once, and holds back only the beginning of a secret', () => {
    const redactor = createRedactor(['Password1', '  padded value', 'sk_live_123'])
    const shownAfter = (text) => {
      redactor.write(text)
      return String(redactor.read() ?? '')
    }
    expect(shownAfter('Password: ')).toBe('Password: ')
    expect(shownAfter('key sk_li')).toBe('key ')
    expect(shownAfter('st')).toBe('sk_list')
    expect(shownAfter(' sk_live_123')).toBe(' [redacted]')
  })

  it('shares long secrets between streams, and hides a short one where it is asked to', async () => {
    const long = Array.from({ length: 900 }, (_, n) => `${n}é🔑/`).join('')
    const [one, other] = ((make) => [make(), make()])(redactorsFor([long, 'x7Kq', 'abc']))
    const outputs = [buffer(one), buffer(other)]
    one.write(long.slice(0, 600))
    other.end(`${encodeURIComponent(long)} ${long} ${long.slice(0, -1)}`)
    one.end(`${long.slice(600)} x7Kq abc`)
    expect((await Promise.all(outputs)).map(String)).toEqual([
      '[redacted] [redacted] abc',
      `[redacted] [redacted] ${long.slice(0, -1)}`,
    ])
  })

  it('copes with a long secret that nearly matches everywhere', async () => {
    const run = 'a'.repeat(100_000)
    const chunks = Array.from({ length: 3000 }, () => 'a'.repeat(100))
    expect(await redact([`${run}b`], ...chunks, 'b')).toBe(`${run}${run}[redacted]`)
    expect(await redact([`${run}b`, 'aaaaaa'], ...chunks, 'c')).toBe('[redacted]c')
  })
})

describeWith('python3', "another language's encoders", () => {
  it('are all recognised', async () => {
    const value = AWKWARD.repeat(3)
    const script = `
import base64, json, sys, urllib.parse as url
v = sys.stdin.buffer.read().decode()
for form in (url.quote(v), url.quote(v, safe=''), url.quote_plus(v), json.dumps(v)[1:-1]): print(form)
print(base64.urlsafe_b64encode(v.encode()).decode())
print(base64.encodebytes(v.encode()).decode(), end='')`
    const printed = execFileSync('python3', ['-c', script], { input: value })
    expect(await redact([value], printed)).toBe('[redacted]\n'.repeat(6))
  })
})

const QUOTING = {
  bash: `set -x; : "$V"; export -p; set; printf '%q\\n' "$V"; LC_ALL=C; printf '%q\\n' "$V"`,
  dash: 'set -x; : "$V"; export -p; set',
  zsh: `set -x; : "$V"; export -p; printf '%q\\n' "$V"`,
}
for (const [shell, script] of Object.entries(QUOTING).filter(([name]) => name === 'bash' || hasProgram(name))) {
  describeWith(shell, `quoted by ${shell}`, () => {
    it.each([`Zr8m'Q2v`, `'Zr8m''Q2v'`, 'Zr8m$Q2v`"\\', 'Zr8m #~!,=~ (Q2v)*', "Zr8m\t'é\nQ2v", `Zr8m${AWKWARD}`])(
      '%j is hidden',
      async (V) => {
        const env = { V, PATH: process.env.PATH, HOME: scratch(), LANG: 'C.UTF-8' }
        const printed = execFileSync(shell, ['-c', `exec 2>&1; ${script}`], { env })
        expect(String(printed)).toContain('Zr8m')
        expect((await redact([V], printed)).match(/.*Zr8m.*/g)).toBeNull()
      },
    )
  })
}
