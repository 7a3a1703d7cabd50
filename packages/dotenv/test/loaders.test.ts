// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { describeWith } from '../../../test/support'
import { definitionsOf, differences, LOADERS, UNKNOWN } from '../src/loaders'
import { REAL } from './real-loaders'

const CALLER = { OUT: 'outside', HOME: '/home/someone', D: 'from-the-shell' }
const NAMES = ['A', 'B', 'C', 'D']

function load(loader, texts, caller = {}) {
  const files = [texts].flat().map((text) => definitionsOf(loader, text, { source: '.env' }))
  return Object.fromEntries(LOADERS[loader].load(files, new Map(Object.entries(caller))))
}

const TEXT = ['x', 'y1', '/', ':', '-', '@', 'é', '=', '.', '#', ' ', '}', '{', "'", '"', '\n']
const ESCAPES = ['\\$', '\\"', "\\'", '\\\\', '\\n', '\\t', '\\x']
const DOLLARS = ['$', '$$', '$1', '$A', '$B', '$NONE', '${A}', '${B}', '${C}', '${D}', '${OUT}', '${NONE}']
const FALLBACKS = ['${A:-f}', '${B-f}', '${NONE:-f}', '${C:+g}', '${B+g}', '${NONE:-${A}}', '${A:-}']

/** Seeded sets of one or two files. None has a bracket or a backtick, so no loader runs a command. */
function samples({ without = [], files = 2, bare = without, prefix = 'export ' }) {
  const body = (banned) =>
    fc.string({
      unit: fc.constantFrom(
        ...[...TEXT, ...TEXT.slice(0, 4), ...ESCAPES, ...DOLLARS, ...FALLBACKS].filter(
          (piece) => !banned.includes(piece),
        ),
      ),
      maxLength: 3,
    })
  const value = fc.oneof(
    body([...bare, '\n']),
    body([...without, '"']).map((text) => `"${text}"`),
    body([...without, "'"]).map((text) => `'${text}'`),
  )
  const line = fc
    .tuple(
      fc.constantFrom('', '', prefix, '# note\n'),
      fc.constantFrom(...NAMES),
      value,
      fc.constantFrom('', '', ' # note'),
    )
    .map(([before, name, text, after]) => `${before}${name}=${text}${after}\n`)
  const file = fc.array(line, { minLength: 1, maxLength: 3 }).map((lines) => lines.join(''))
  return fc.sample(fc.array(file, { minLength: 1, maxLength: files }), {
    seed: 13,
    numRuns: Number(process.env.SETS ?? 150),
  })
}

function agreesWithTheRealOne(loader, options = {}) {
  it(`${loader} gives what the real one gives, for random files`, () => {
    const ours = samples(options).map((texts) => {
      try {
        return { texts, values: { ...CALLER, ...load(loader, texts, CALLER) } }
      } catch (error) {
        expect(error.code).toBe('invalid')
        return { texts, values: null, reason: error.reason }
      }
    })
    // A circle would only run into the time limit, and bash would run what is not an assignment.
    const tried = ours.filter(({ values }) => values || options.refuses)
    const real = REAL[loader](
      tried.map(({ texts }) => texts),
      CALLER,
    )
    const wrong = tried.flatMap(({ texts, values, reason }, index) => {
      const known = NAMES.filter((name) => !values?.[name]?.includes(UNKNOWN))
      const [got, wanted] = [values, real[index]].map((all) => JSON.stringify(all && known.map((name) => all[name])))
      return got === wanted ? [] : `${JSON.stringify(texts)} gave ${reason ?? got}, not ${wanted}`
    })
    expect(wrong.slice(0, 8)).toEqual([])
    expect(ours.filter(({ values }) => values).length).toBeGreaterThan(ours.length / 3)
  })
}

describe('JavaScript', () => {
  for (const loader of ['dotenv', 'node', 'dotenvx', 'next', 'vite']) agreesWithTheRealOne(loader)
  for (const loader of ['dotenv-expand', 'dotenv-expand-10', 'dotenv-expand-1000'])
    agreesWithTheRealOne(loader, { files: 1 })
})
describeWith('python3', 'Python', () => agreesWithTheRealOne('python', { files: 1 }))
describeWith('bash', 'bash', () => agreesWithTheRealOne('bash'))
describeWith('php', 'PHP', () => {
  // It does not know `export` before one blank and a name of one letter.
  agreesWithTheRealOne('phpdotenv', { refuses: true, files: 1, prefix: 'export  ' })
  // It objects to a nested fallback only when it comes to use it, and we always do.
  agreesWithTheRealOne('symfony', { refuses: true, without: ['${NONE:-${A}}'] })
})
// Debian's is 2.4, from before values over several lines and escapes outside quotes.
describeWith('ruby', 'Ruby', () =>
  agreesWithTheRealOne('ruby-2', { without: ['\n'], bare: [...ESCAPES.slice(1), "'", '"'] }),
)

it.each(['common', 'dotenvx', 'dotenv-expand-1000', 'symfony', 'ruby', 'bash'])(
  '%s does not know the result of a command, nor of what is built from it',
  (loader) => {
    const { A, B, C } = load(loader, 'A="$(echo ran)"\nB="${A}/x"\nC=plain\n')
    expect([A.includes(UNKNOWN), B.includes(UNKNOWN), C]).toEqual([true, true, 'plain'])
  },
)

it('keeps \\n as text from Ruby dotenv 3 on, unless the file asks for line breaks', () => {
  expect(load('ruby', 'A="x\\ny"\nB="one\ntwo"')).toEqual({ A: 'x\\ny', B: 'one\ntwo' })
  expect(load('ruby', 'DOTENV_LINEBREAK_MODE=legacy\nA="x\\ny"').A).toBe('x\ny')
})

it('follows a later file in newer Symfony only', () => {
  const files = ['HOST=a\nDSN=redis://${HOST}\nDB=app\n', 'HOST=b\nDB="${DB}_test"\n']
  expect(load('symfony', files)).toEqual({ HOST: 'b', DSN: 'redis://a', DB: 'app_test' })
  expect(load('symfony-deferred', files)).toEqual({ HOST: 'b', DSN: 'redis://b', DB: 'app_test' })
})

it('names the line of a circle, a refusal or a conflict, and shows no value', () => {
  expect(() => load('next', 'X=1\nA=secret$B\nB=$A')).toThrow(/^\.env line 2: the references of A form a loop/)
  expect(() => load('laravel', 'X=1\nA=two secrets')).toThrow(/^\.env line 2: the laravel loader cannot(?!.*secret)/s)
  expect(() => load('bash', 'X=1\nif true; then A=1; fi')).toThrow('.env line 2')
  expect(() => load('python', '<<<<<<< a\nA=1\n=======\nA=2\n>>>>>>> b\n')).toThrow('merge conflict')
  const doubling = Array.from({ length: 40 }, (_, at) => `V${at + 1}=\${V${at}}\${V${at}}`).join('\n')
  for (const loader of ['common', 'python', 'laravel', 'next', 'vite-7', 'bash']) {
    expect(() => load(loader, `V0=xx\n${doubling}`)).toThrow('limit of 1 MiB')
  }
})

it.each([
  ['URL=http://${HOST}:$PORT\nHOST=h\nPORT=1', { URL: 'http://h:1', HOST: 'h', PORT: '1' }],
  ['A=pa$word\nB=${NONE}\nC=${NONE:-f}', { A: 'pa$word', B: '${NONE}', C: 'f' }],
  ["A=1\nB='${A}'\nA=${A}2", { A: '12', B: '${A}' }],
  ['A="blue\\$k \\"q\\""', { A: 'blue$k "q"' }],
  ['A="C:\\\\new\\\\${B}\\n"\nB=1', { A: 'C:\\new\\1\n', B: '1' }],
  ['A=-x \\\n-Dy=1 \\\n-z\nB=C:\\tmp\\\nC=1', { A: '-x -Dy=1 -z', B: 'C:\\tmp\\', C: '1' }],
  ['export A=1 B="x y"\nC=a b=c', { A: '1', B: 'x y', C: 'a b=c' }],
])('with no known loader, %j means what its author would expect', (text, values) => {
  expect(load('common', text)).toEqual(values)
  expect(load('common', text.replaceAll('\n', '\r\n'))).toEqual(values)
})

it('names each line that other loaders read differently', () => {
  const text = 'A=${B}\nB="x\\$y"\nC="\\"q\\""\nD=x \\\n-y\nexport E=1 F=2\nG=op://v/i/f\nH=\'${A}\'\nI=5$\nJ=$(id)\n'
  const lines = (...rest) => differences(text, '.env', ...rest).map(({ message }) => /line \d+: \w/.exec(message)[0])
  expect(lines()).toEqual(['line 1: A', 'line 2: B', 'line 3: C', 'line 4: D', 'line 6: E', 'line 7: G', 'line 10: J'])
  expect(lines(true)).toContain('line 8: H')
})
