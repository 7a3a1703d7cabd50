// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are our own templates
import { execFileSync } from 'node:child_process'
import { read, write } from '@coffret/dotenv'
import { Variables } from '@coffret/vault/internal'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { describeWith } from '../../../test/support'
import {
  compose,
  flatten,
  formatTemplate,
  markedForApps,
  parseTemplate,
  valuesOf,
  withTemplates,
} from '../src/variables'
import { markedForEditing } from '../src/variables/template-marks'

const site = (env = {}) => ({ context: { cwd: '/', env, warn() {} }, place: { root: undefined, folder: '' } })

/** Layers, lowest first. A value in a list is a template. */
function readingOf(...layers) {
  const held = layers.map((values, index) => {
    const variables = new Variables()
    for (const [name, value] of Object.entries(values))
      variables[Array.isArray(value) ? 'setTemplate' : 'set'](name, [value].flat()[0])
    return { variables, environment: { name: `layer${index}`, layer: '' } }
  })
  return { variables: flatten(held), names: ['development'] }
}

const added = (reading, caller = {}, override = true) => ({ ...compose(site(), reading, caller, { override }).added })

describe('a template', () => {
  it('follows the topmost value of each part, and its own name is the layer below', () => {
    const reading = readingOf(
      { URL: ['//${HOST}/${DB}'], HOST: 'shared', OPTS: ['${OPTS} -a'] },
      { HOST: 'mine', OPTS: ['${OPTS} -b'] },
    )
    expect(added(reading, { DB: 'app', OPTS: '-0', HOST: 'shell' })).toEqual({
      URL: '//mine/app',
      HOST: 'mine',
      OPTS: '-0 -a -b',
    })
    expect(added(reading, { DB: 'app', OPTS: '-0', HOST: 'shell' }, false)).toEqual({ URL: '//shell/app' })
  })

  it('does not read again what it inserts, and a value without the mark stays as it is', () => {
    const reading = readingOf({ A: '${B}', B: 'b', C: ['${A} $${B} $$${B} $B $$'] })
    expect(added(reading)).toEqual({ A: '${B}', B: 'b', C: '${B} ${B} $b $B $$' })
  })

  it.each(['COFFRET_KEY', 'COFFRET_PASSPHRASE', 'DOTENC_PRIVATE_KEY'])('never sees %s', (name) => {
    const caller = { [name]: 'the-key' }
    expect(added(readingOf({ A: [`\${${name}:-none}`] }), caller)).toEqual({ A: 'none' })
    expect(valuesOf(site(caller), readingOf({ A: [`\${${name}}`] })).get('A').problem.message).not.toContain('the-key')
  })

  it.each([
    [{ A: ['${B}'], B: ['${C}'], C: ['${B}'] }, 'cycle: B → C → B'],
    [{ A: ['secret${B}'], B: ['${NONE}'] }, 'the template of B refers to NONE, which is not set'],
    [{ A: ['${A}'] }, 'its own name'],
    [{ A: ['${B}${B}'], B: 'é'.repeat(300_000) }, 'the template of A gives a result over the limit of 1 MiB'],
    [{ A: ['secret${B'] }, 'not well formed'],
    [{ A: ['${B:-secret'] }, 'not closed'],
    [{ A: ['${B:-'.repeat(50_000)] }, 'nests more than'],
  ])('is named where it has no result, and leaves the others readable: %#', (values, message) => {
    const reading = readingOf({ ...values, FINE: ['${PLAIN}'], PLAIN: 'x' })
    expect(() => added(reading)).toThrow(message)
    const resolved = valuesOf(site(), reading)
    expect(resolved.get('FINE').value).toBe('x')
    expect(() => resolved.get('A').value).toThrow(message)
    expect(resolved.get('A').problem.message).not.toContain('secret')
  })

  it('takes a chain of any length, and stops one that doubles', () => {
    const chain = (length, text) =>
      Object.fromEntries(Array.from({ length }, (_, at) => [`V${at}`, [text(`\${V${at + 1}}`)]]))
    expect(added(readingOf({ ...chain(19_000, (next) => next), V19000: 'end' })).V0).toBe('end')
    expect(() => added(readingOf({ ...chain(64, (next) => next + next), V64: 'x' }))).toThrow('1 MiB')
    const copies = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`C${at}`, ['${BIG}']]))
    expect(() => added(readingOf({ ...copies, BIG: 'x'.repeat(1_000_000) }))).toThrow('16 MiB')
  })
})

const partsOf = (alphabet) =>
  fc.letrec((tie) => ({
    parts: fc.array(
      fc.oneof({ maxDepth: 3 }, fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 4 }), tie('reference')),
      { maxLength: 4 },
    ),
    reference: fc.record({
      name: fc.constantFrom('SET', 'EMPTY', 'NONE'),
      operator: fc.constantFrom(':-', '-', ':+', '+'),
      text: tie('parts'),
    }),
  })).parts

it('any parts are read back as they were written', () => {
  const joined = (parts) =>
    parts.reduce((all, part) => {
      if (typeof part !== 'string') all.push({ ...part, text: joined(part.text) })
      else if (typeof all.at(-1) === 'string') all.push(all.pop() + part)
      else if (part) all.push(part)
      return all
    }, [])
  const property = fc.property(partsOf('$${{a}:-'), (parts) => {
    const text = formatTemplate(parts)
    fc.pre(text !== undefined)
    expect(parseTemplate(text, 'A')).toEqual(joined(parts))
  })
  fc.assert(property, { seed: 13, numRuns: 1000 })
})

describeWith('bash', 'fallbacks', () => {
  it('mean what they do in bash', () => {
    const templates = fc.sample(partsOf('ab/'), { seed: 13, numRuns: 300 }).map((parts) => formatTemplate(parts))
    const script = `SET=set EMPTY=; unset NONE\n${templates.map((text) => `echo "[${text}]"`).join('\n')}`
    const ours = templates.map((text) => `[${added(readingOf({ SET: 'set', EMPTY: '', A: [text] })).A}]\n`)
    expect(ours.join('')).toBe(execFileSync('bash', [], { input: script, encoding: 'utf8' }))
  })
})

describe('marks in a file', () => {
  const warnings = []
  const back = (entries, edit = (text) => text) =>
    withTemplates(read(edit(write(entries, 'dotenv'))).entries, (warning) => warnings.push(warning))

  it('bring back a template, its comments, and no literal as one', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a #\n\\"${}\u2028'), maxLength: 8 })
    const inline = fc.constantFrom(undefined, '# note', '# coffret:template', '# coffret:template # coffret:template')
    const property = fc.property(text, inline, fc.boolean(), (value, comment, isTemplate) => {
      const stored = { name: 'A', value, above: '# about\n', inline: comment, ...(isTemplate && { template: true }) }
      const pulled = markedForApps({ ...stored, ...(isTemplate && { value: 'result', template: value }) })
      for (const entry of [markedForEditing(stored), pulled]) {
        const [found] = back([entry])
        expect([found.value, found.template, found.above]).toEqual([value, stored.template, '# about\n'])
        expect(found.inline).toBe(comment === '# note' ? comment : undefined)
      }
    })
    fc.assert(property, { seed: 13, numRuns: 300 })
  })

  it('give way to a result that was edited, and say so', () => {
    const pulled = markedForApps({ name: 'URL', value: 'old', template: '${HOST}' })
    const [found] = back([pulled], (text) => text.replace('=old', '=new'))
    expect([found.value, found.template]).toEqual(['new', undefined])
    expect(warnings).toEqual([expect.stringContaining('URL was edited')])
  })
})
