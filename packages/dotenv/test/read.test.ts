import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { parse, read } from '../src/index.js'
import { pairs } from './support.js'

// Invented files. Their expected values are model-labelled, and checked against npm dotenv 18.0.10.
const cases = JSON.parse(readFileSync(new URL('fixtures/cases.json', import.meta.url), 'utf8'))
const valuesOf = (text, format) => Object.fromEntries(pairs(read(text, { format }).entries))
const refusal = (cause) => expect.objectContaining({ code: 'invalid', reason: expect.stringMatching(cause) })

describe('dotenv', () => {
  it.each(cases.filter((each) => each.expected))('reads $name', ({ name, input_base64, expected }) => {
    const { entries, warnings } = read(Buffer.from(input_base64, 'base64'))
    expect(Object.fromEntries(pairs(entries))).toEqual(expected)
    expect(warnings).toHaveLength(['windows-1252', 'duplicate-last-wins'].includes(name) ? 1 : 0)
  })

  it.each(cases.filter((each) => each.error))('refuses $name', ({ input_base64, error }) => {
    expect(() => read(Buffer.from(input_base64, 'base64'))).toThrow(refusal(error))
  })

  it('keeps comments, file order and __proto__', () => {
    expect(read('# top\r\n\r\n  B=1  # one\r\n2="x"#two\r\n  # in\r\n__proto__=\r\n\r\n# end')).toStrictEqual({
      entries: [
        { name: 'B', value: '1', above: '# top\n\n', inline: '# one' },
        { name: '2', value: 'x', inline: '#two' },
        { name: '__proto__', value: '', above: '  # in\n' },
      ],
      footer: '\n# end\n',
      warnings: [],
    })
  })

  it('gives a repeated name its last value and all its comments', () => {
    expect(read('# a\nA=1\nB=2\n# b\nA=3\n').entries).toEqual([
      { name: 'A', value: '3', above: '# a\n# b\n' },
      { name: 'B', value: '2' },
    ])
  })

  it.each([
    ['hunter2', 'skipped'],
    ['my key=hunter2', 'skipped'],
    ['export\nA=hunter2', 'skipped'],
    ['A=hunter2#x', 'A is cut at a #'],
    ['A=#hunter2', 'A is cut at a #'],
    ['A = #hunter2', 'A is cut at a #'],
    ['OK=hunter2', 'OK is set again'],
    ['A:\nB=hunter2', 'A takes its value from a later line'],
    ['A=\n"hunter2"', 'A takes its value from a later line'],
    ['A="hunter2";', 'A keeps its quotes'],
    ["A='hunter2'\\''s'", 'A seems to use shell quoting'],
    ['A="C:\\hunter2\\"\nB=5"', 'A runs on'],
  ])('warns of %j by line, showing none of it', (text, warning) => {
    const { warnings } = read(`OK="1\r2"\r\n${text}\n`, { source: '.env' })
    expect(warnings).toEqual([expect.stringContaining(`.env line 3: ${warning}`)])
    expect(warnings[0]).not.toContain('hunter2')
  })

  it.each(['A=1 #x', 'A= # none', 'A=\nB=\n', 'A="{"a": 1}"', "A=5' tall"])('has no warning for %j', (text) => {
    expect(read(text).warnings).toEqual([])
  })

  it('sums up warnings after the first hundred', () => {
    const { warnings } = read('x\n'.repeat(150))
    expect(warnings.slice(100)).toEqual(['input line 101: 50 more warnings, from this line on'])
  })

  it('refuses a skipped line when strict', () => {
    expect(() => read('A=1\nhunter2', { strict: true })).toThrow(refusal(/^input line 2: (?!.*hunter2)/))
  })

  it.each([
    ['A="hunter2\nB="x"', /line 1: A has an unterminated quote$/],
    ['\nA=`', /line 2: A has an unterminated quote/],
    ['A="{"a": 1,\n"b": 2}"', /line 1: A has an unterminated quote/],
    ['A="x\n<<<<<<< HEAD\ny\n=======\nz\n>>>>>>> b\n"', /line 2: merge conflict/],
    ['A=1\n>>>>>>> b', /line 2: merge conflict/],
    ['A=1\nB=\0', /line 2: a NUL byte/],
  ])('refuses %j', (text, cause) => {
    expect(() => read(text)).toThrow(refusal(cause))
  })
})

describe('json', () => {
  it('keeps file order, __proto__ and the spelling of numbers', () => {
    const text = ' \n{"b": "x\\n\\"", "2": 1.10, "__proto__": true,"big":12345678901234567890 , "e":-1E3}'
    expect(pairs(read(text).entries)).toEqual([
      ['b', 'x\n"'],
      ['2', '1.10'],
      ['__proto__', 'true'],
      ['big', '12345678901234567890'],
      ['e', '-1E3'],
    ])
  })

  it('warns of a repeated name', () => {
    expect(read('{"A": "1",\n"A": "2"}')).toEqual({
      entries: [{ name: 'A', value: '2' }],
      warnings: [expect.stringContaining('line 2: A is set again')],
    })
  })

  it('names every member that is not a plain value', () => {
    expect(() => read('{"A": {"x": ["}"]}, "B": null, "OK": "null", "C": [], "D\\u001b": "\\u0000"}')).toThrow(
      refusal(/^input: A is an object, B is null, C is a list, "D\\u001b" has a NUL byte$/),
    )
  })

  it('refuses broken JSON and other shapes, quoting nothing', () => {
    expect(() => read('{"A": hunter2}')).toThrow(refusal(/^input line 1, column 7(?!.*hunter2)/))
    expect(() => read('// note\n{"A": "1"}')).toThrow(refusal(/line 1, column 1: .*no comments/))
    expect(() => read('["A"]', { format: 'json' })).toThrow(refusal(/not a JSON object/))
  })
})

describe('shell', () => {
  it('undoes quoting', () => {
    const text = `A=a\\ b'c'"d \\" \\$ \\x" # note\ndeclare -x B="1\\\n2";\nexport C=\n  export D=x#y~`
    expect(valuesOf(text, 'shell')).toEqual({ A: 'a bcd " $ \\x', B: '12', C: '', D: 'x#y~' })
  })

  it.each(['A=$B', 'A="$(x)"', 'A=`x`', 'A=~/x', 'A=x:~/y', 'A=1 run', 'A=1; B=2', 'A=(1 2)', "A=$'x'"])(
    'refuses %s',
    (text) => expect(() => valuesOf(text, 'shell')).toThrow(refusal(/line 1: A has an expansion or a command/)),
  )

  it.each(["A='x", 'A="x\\"'])('refuses %s', (text) => {
    expect(() => valuesOf(text, 'shell')).toThrow(refusal(/A has an unterminated quote/))
  })

  it('warns of a command', () => {
    expect(read('# x\nset -a\nA=1', { format: 'shell' }).warnings).toEqual([expect.stringContaining('line 2: skipped')])
  })

  it('is detected after conversion to CRLF, and without its last line break', () => {
    expect(valuesOf("export A='it'\\''s\r\nx'\r\nexport B='y\r\nz'")).toEqual({ A: "it's\nx", B: 'y\nz' })
    expect(valuesOf("export A='x\r\ny'")).toEqual({ A: 'x\r\ny' })
  })
})

describe('docker', () => {
  it('takes everything after the first = as it is', () => {
    expect(valuesOf('\ufeff # c\r\n\n  A="x" # y \r\nB==\\n\r1', 'docker')).toEqual({ A: '"x" # y ', B: '=\\n\r1' })
  })

  it('warns of a name alone, and refuses what Docker refuses', () => {
    expect(read('A=1\nHOME', { format: 'docker' }).warnings).toEqual([expect.stringContaining('line 2: skipped')])
    expect(() => valuesOf('export A=1', 'docker')).toThrow(refusal(/line 1: Docker takes no name/))
    expect(() => valuesOf('<<<<<<< HEAD', 'docker')).toThrow(refusal(/merge conflict/))
  })
})

// At this size, work that grows with the square of the input would not end, and a backtracking pattern would overflow.
it.each([
  ['blank lines', '', ' \n', '!'],
  ['escaped quotes', 'A="', '\\" ', '"'],
  ['quoted lines within a line', 'A=x', '\u2028"x', ''],
  ['exports', '', 'export\n', ''],
  ['repeated names', '', '#\nA=1\n', ''],
])('reads half a million %s', (_, before, unit, after) => {
  const text = `${before}${unit.repeat(500_000)}${after}\nLAST=1`
  expect(parse(text).LAST).toBe('1')
  expect(read(text).entries.at(-1)).toMatchObject({ name: 'LAST', value: '1' })
})
