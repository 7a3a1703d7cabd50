import assert from 'node:assert/strict'
import { createHash, randomBytes } from 'node:crypto'
import { CoffretError, hasCode } from '@coffret/base'
import type { Backend } from './backend.js'
import { withRetry } from './retry.js'

export interface ConformanceTest {
  name: string
  /**
   * Rejects if the backend breaks the contract. Each call of `open` must give a new connection to one store, which is
   * empty when the test starts. The test closes what it opens.
   */
  run(open: () => Backend | Promise<Backend>): Promise<void>
}

const WRITERS = 16
const id = (seed: string | number) => createHash('sha256').update(String(seed)).digest('hex')
const [A, B, C, D] = ['a', 'b', 'c', 'd'].map((digit) => digit.repeat(64)) as [string, string, string, string]
const object = (key: string, text = key) => ({ key, bytes: Buffer.from(text) })
const texts = (found: (Uint8Array | undefined)[]) => found.map((bytes) => bytes && Buffer.from(bytes).toString())
const isInvalid = (error: unknown) => hasCode(error, 'invalid')
const headsOf = async (backend: Backend, name: string) => (await backend.getRefs([name]))[0]

function test(name: string, body: (backend: Backend, open: () => Promise<Backend>) => Promise<void>): ConformanceTest {
  return {
    name,
    async run(open) {
      const opened: Backend[] = []
      const connect = async () => {
        const backend = await open()
        opened.push(backend)
        return backend
      }
      try {
        await body(await connect(), connect)
      } finally {
        await Promise.all(opened.map((backend) => backend.close()))
      }
    },
  }
}

async function assertRoundTrip(writer: Backend, reader: Backend, contents: Uint8Array[]): Promise<void> {
  const objects = contents.map((bytes, index) => ({ key: `data/${index}`, bytes }))
  await writer.putObjects(objects)
  const found = await reader.getObjects(objects.map(({ key }) => key))
  for (const [index, { key, bytes }] of objects.entries()) {
    const got = found[index]
    assert.ok(got instanceof Uint8Array, `${key} of ${bytes.length} bytes did not come back as bytes`)
    assert.ok(Buffer.compare(got, bytes) === 0, `${key} of ${bytes.length} bytes came back changed`)
  }
}

function race(name: string, start: string[], nextOf: (writer: number) => string[]): ConformanceTest {
  return test(`sixteen racing writers give one winner, ${name}`, async (backend, open) => {
    const writers: Backend[] = []
    while (writers.length < WRITERS) writers.push(await open())
    for (const ref of ['race/one', 'race/two', 'race/three']) {
      if (start.length > 0) assert.equal(await backend.swapRef(ref, [], start), true)
      // Reading first also sets up each connection, so that the swaps leave together.
      for (const heads of await Promise.all(writers.map((each) => headsOf(each, ref)))) assert.deepEqual(heads, start)
      const won = await Promise.all(writers.map((writer, index) => writer.swapRef(ref, start, nextOf(index))))
      assert.equal(won.filter(Boolean).length, 1, `${won.filter(Boolean).length} writers won`)
      assert.deepEqual(await headsOf(backend, ref), nextOf(won.indexOf(true)).sort())
    }
  })
}

/** A connection whose first put and first swap land, and are then reported as failed. */
function losingReplies(backend: Backend): Backend {
  const lost = new Set<string>()
  const loseFirst = <T>(kind: string, reply: T) => {
    if (lost.has(kind)) return reply
    lost.add(kind)
    throw new CoffretError('unreachable', 'the reply was lost')
  }
  return {
    location: backend.location,
    getObjects: (keys) => backend.getObjects(keys),
    putObjects: async (objects) => loseFirst('put', await backend.putObjects(objects)),
    listObjects: (prefix) => backend.listObjects(prefix),
    deleteObjects: (keys) => backend.deleteObjects(keys),
    getRefs: (names) => backend.getRefs(names),
    listRefs: (prefix) => backend.listRefs(prefix),
    swapRef: async (name, expected, next) => loseFirst('swap', await backend.swapRef(name, expected, next)),
    close: () => backend.close(),
  }
}

const objectTests = [
  test('an empty store reads as absent, and takes empty batches', async (backend) => {
    assert.ok(backend.location.length > 0, 'the location is empty')
    assert.deepEqual(await backend.getObjects(['a', 'b/c']), [undefined, undefined])
    assert.deepEqual(await backend.getRefs(['a', 'b/c']), [[], []])
    await backend.putObjects([])
    await backend.deleteObjects([])
    assert.deepEqual([await backend.getObjects([]), await backend.getRefs([])], [[], []])
    for (const prefix of ['', 'a/']) {
      assert.deepEqual([await backend.listObjects(prefix), await backend.listRefs(prefix)], [[], []])
    }
  }),

  test('objects come back in the order asked for, on another connection', async (backend, open) => {
    const other = await open()
    assert.deepEqual(await other.getObjects(['a']), [undefined])
    const longest = `${`${'k'.repeat(99)}/`.repeat(4)}0_-`
    await backend.putObjects([object('b/c'), object('a'), object(longest)])
    const found = await other.getObjects(['b/c', 'absent', 'a', longest, 'b/c'])
    assert.deepEqual(texts(found), ['b/c', undefined, 'a', longest, 'b/c'])
  }),

  test('empty objects, all byte values and line endings survive', async (backend, open) => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte)
    const contents = [new Uint8Array(), all, all.subarray(100, 200), Buffer.from('\ufeffa\r\nb\n\r\n ')]
    await assertRoundTrip(backend, await open(), contents)
    assert.equal((await backend.listObjects('data/')).length, contents.length)
  }),

  test('a large object survives', async (backend, open) => {
    // An environment at its size limit, once armoured.
    await assertRoundTrip(backend, await open(), [randomBytes(24 * 1024 * 1024)])
  }),

  test('changing bytes or heads after a call does not change the store', async (backend) => {
    const [stored, heads] = [object('a'), [A]]
    await backend.putObjects([stored])
    await backend.swapRef('r', [], heads)
    stored.bytes.fill(0)
    heads.push(B)
    for (const bytes of await backend.getObjects(['a'])) bytes?.fill(0)
    for (const found of await backend.getRefs(['r'])) found.push(C)
    assert.deepEqual([texts(await backend.getObjects(['a'])), await headsOf(backend, 'r')], [['a'], [A]])
  }),

  test('putting an object again is harmless, and repairs it', async (backend, open) => {
    const other = await open()
    await backend.putObjects([object('a', 'bad!')])
    await Promise.all([backend, other].map((each) => each.putObjects([object('a', 'good'), object('a', 'good')])))
    assert.deepEqual(texts(await other.getObjects(['a'])), ['good'])
    assert.deepEqual(await other.listObjects(''), ['a'])
  }),

  test('deleting removes only the keys named, and ignores absent ones', async (backend, open) => {
    await backend.putObjects(['a/b', 'a/bc', 'c/d'].map((key) => object(key)))
    await backend.deleteObjects(['a/b', 'absent', 'absent-too/x', 'c/d', 'a/b'])
    const other = await open()
    assert.deepEqual(texts(await other.getObjects(['a/b', 'a/bc', 'c/d'])), [undefined, 'a/bc', undefined])
    assert.deepEqual(await other.listObjects(''), ['a/bc'])
    await other.putObjects([object('c/d')])
    assert.deepEqual(texts(await backend.getObjects(['c/d'])), ['c/d'])
  }),

  test('listings are sorted, go to any depth, and keep apart prefixes that begin alike', async (backend) => {
    const names = ['a-b/x', 'a/b-c', 'a/b/c/d', 'a/b0', 'a/b_c/d', 'a0', 'a_b/x', 'ab/x', 'axb/x']
    await backend.putObjects(names.toReversed().map((key) => object(key)))
    for (const name of names.toReversed()) await backend.swapRef(name, [], [A])
    for (const prefix of ['', 'a/', 'a/b/', 'a_b/', 'a-b/', 'ab/', 'a0/', 'x/']) {
      const below = names.filter((name) => name.startsWith(prefix))
      assert.deepEqual(await backend.listObjects(prefix), below, `the objects below "${prefix}" are wrong`)
      assert.deepEqual(await backend.listRefs(prefix), below, `the refs below "${prefix}" are wrong`)
    }
  }),

  test('batches and listings go past 1,000 objects', async (backend, open) => {
    const keys = Array.from({ length: 1030 }, (_, index) => `many/${id(index)}`)
    await backend.putObjects([...keys, 'other'].map((key) => object(key)))
    const other = await open()
    assert.deepEqual(await other.listObjects('many/'), keys.toSorted())
    assert.deepEqual(texts(await other.getObjects(keys)), keys)
    await other.deleteObjects(keys)
    assert.deepEqual(await backend.listObjects(''), ['other'])
  }),
]

const refTests = [
  test('a swap needs exactly the expected heads', async (backend) => {
    const states = [[], [A], [B], [A, B], [A, B, C], [B, D], [D], [C, D], [], [A, C], [B], []]
    for (const [index, next] of states.slice(1).entries()) {
      const current = states[index] as string[]
      for (const wrong of [[], [A], [B], [A, B], [A, D], [A, B, C, D]]) {
        if (wrong.join() === current.join()) continue
        assert.equal(await backend.swapRef('r', wrong, next), false, `step ${index} took the wrong heads`)
        assert.equal(await backend.swapRef('r', wrong, wrong), false, `step ${index} confirmed the wrong heads`)
      }
      assert.equal(await backend.swapRef('r', current, current), true)
      assert.deepEqual(await headsOf(backend, 'r'), current)
      assert.equal(await backend.swapRef('r', current, next), true)
      assert.deepEqual(await headsOf(backend, 'r'), next)
      assert.deepEqual(await backend.listRefs(''), next.length > 0 ? ['r'] : [])
    }
  }),

  test('heads are a set, returned sorted', async (backend) => {
    const many = Array.from({ length: 64 }, (_, index) => id(index))
    assert.equal(await backend.swapRef('r', [], [C, A, C]), true)
    assert.deepEqual(await headsOf(backend, 'r'), [A, C])
    assert.equal(await backend.swapRef('r', [C, A, A], many), true)
    assert.deepEqual(await headsOf(backend, 'r'), many.toSorted())
  }),

  test('refs are apart from each other and from objects', async (backend) => {
    await backend.putObjects([object('a'), object(`b/${A}`)])
    for (const [name, head] of Object.entries({ a: A, b: B, 'c/d': C })) await backend.swapRef(name, [], [head])
    assert.deepEqual(await backend.getRefs(['c/d', 'absent', 'a', 'b', 'a']), [[C], [], [A], [B], [A]])
    assert.deepEqual(await backend.listObjects(''), ['a', `b/${A}`])
    await backend.deleteObjects(['a'])
    await backend.swapRef('b', [B], [])
    assert.deepEqual([await backend.listRefs(''), await backend.listObjects('')], [['a', 'c/d'], [`b/${A}`]])
  }),

  test('a swap goes by what the store holds, not by what the connection last saw', async (backend, open) => {
    const other = await open()
    await backend.swapRef('r', [], [A])
    assert.deepEqual(await headsOf(backend, 'r'), [A])
    assert.equal(await other.swapRef('r', [A], [B]), true)
    assert.equal(await backend.swapRef('r', [B], [C]), true)
    assert.equal(await other.swapRef('r', [B], [D]), false)
    assert.equal(await other.swapRef('r', [C], []), true)
    assert.equal(await other.swapRef('r', [], [C]), true)
    assert.equal(await backend.swapRef('r', [C], [D]), true)
    assert.deepEqual(await headsOf(other, 'r'), [D])
  }),

  race('from an absent ref', [], (writer) => [id(writer)]),
  race('from one head', [A], (writer) => [id(writer)]),
  race('from several heads', [A, B, C], (writer) => [id(writer)]),
  race('to several heads', [A], (writer) => [A, id(writer)]),
  race('to an empty ref', [A, B], () => []),

  test('a write whose reply was lost is found, and does not apply twice', async (backend, open) => {
    await backend.swapRef('r', [], [A])
    const flaky = withRetry(losingReplies(await open()), { timeoutMs: 30_000 })
    await flaky.putObjects([object('a')])
    assert.equal(await flaky.swapRef('r', [A], [B]), true)
    assert.deepEqual([texts(await backend.getObjects(['a'])), await headsOf(backend, 'r')], [['a'], [B]])
    assert.equal(await backend.swapRef('r', [B], [C]), true)
    assert.equal(await flaky.swapRef('r', [A], [B]), false)
    assert.deepEqual(await headsOf(backend, 'r'), [C])
  }),
]

const contractTests = [
  test('bad keys, prefixes and heads are refused as invalid', async (backend) => {
    const long = `${'k'.repeat(99)}/`.repeat(5) + 'k'.repeat(13)
    for (const bad of [
      '',
      '/a',
      'a/',
      'a//b',
      '..',
      'a/../b',
      'a.b',
      'A',
      'a b',
      'a\\b',
      'a\n',
      'é',
      '*',
      '{a}',
      long,
    ]) {
      const message = `${JSON.stringify(bad)} was not refused as invalid`
      await assert.rejects(backend.getObjects(['a', bad]), isInvalid, message)
      await assert.rejects(backend.putObjects([object(bad)]), isInvalid, message)
      await assert.rejects(backend.deleteObjects([bad]), isInvalid, message)
      await assert.rejects(backend.getRefs([bad]), isInvalid, message)
      await assert.rejects(backend.swapRef(bad, [], [A]), isInvalid, message)
    }
    for (const bad of ['a', '/', 'a//', '../', '*/']) {
      await assert.rejects(backend.listObjects(bad), isInvalid, `the prefix "${bad}" was not refused as invalid`)
      await assert.rejects(backend.listRefs(bad), isInvalid, `the prefix "${bad}" was not refused as invalid`)
    }
    for (const bad of ['', 'abc', A.toUpperCase(), `${A}0`, `${A}\n`, 'g'.repeat(64)]) {
      await assert.rejects(backend.swapRef('r', [], [bad]), isInvalid, 'a bad new head was not refused as invalid')
      await assert.rejects(backend.swapRef('r', [bad], [A]), isInvalid, 'a bad old head was not refused as invalid')
    }
    assert.deepEqual([await backend.listObjects(''), await backend.listRefs('')], [[], []])
  }),

  test('reading without promises, where offered, agrees with reading with them', async (backend, open) => {
    const { sync } = backend
    if (!sync) return
    const other = await open()
    assert.deepEqual([sync.getObjects(['a/b']), sync.listObjects(''), sync.getRefs(['r'])], [[undefined], [], [[]]])
    await other.putObjects([object('a/c'), object('a/b', ''), object('ab')])
    await other.swapRef('r', [], [B, A])
    const keys = ['ab', 'absent', 'a/b']
    assert.deepEqual(texts(sync.getObjects(keys)), texts(await backend.getObjects(keys)))
    for (const prefix of ['', 'a/']) assert.deepEqual(sync.listObjects(prefix), await backend.listObjects(prefix))
    assert.deepEqual(sync.getRefs(['absent', 'r']), await backend.getRefs(['absent', 'r']))
    assert.throws(() => sync.getObjects(['../a']), isInvalid)
    assert.throws(() => sync.listObjects('../'), isInvalid)
    assert.throws(() => sync.getRefs(['../a']), isInvalid)
  }),

  test('the check, where offered, passes and leaves the store as it was', async (backend) => {
    await backend.putObjects([object('a')])
    await backend.swapRef('r', [], [A])
    for (const warning of (await backend.check?.()) ?? []) assert.equal(typeof warning, 'string')
    assert.deepEqual([await backend.listObjects(''), await backend.listRefs('')], [['a'], ['r']])
  }),

  test('writes outlive their connection, which can be closed twice', async (backend, open) => {
    await backend.putObjects([object('a')])
    await backend.swapRef('r', [], [A])
    await backend.close()
    await backend.close()
    const other = await open()
    assert.deepEqual([texts(await other.getObjects(['a'])), await headsOf(other, 'r')], [['a'], [A]])
  }),
]

/** Connections on which every call fails, each for one kind of cause. */
export interface Failing {
  /** With credentials that the store refuses. Absent for a store that has none. */
  refused?(): Backend | Promise<Backend>
  /** To a store that gives no verdict: a closed port, a bad certificate, credentials that cannot be obtained. */
  withoutVerdict(): Backend | Promise<Backend>
}

async function assertEveryCallFails(backend: Backend, code: 'no-access' | 'unreachable'): Promise<void> {
  const calls = {
    getObjects: () => backend.getObjects(['a']),
    putObjects: () => backend.putObjects([object('a')]),
    listObjects: () => backend.listObjects(''),
    deleteObjects: () => backend.deleteObjects(['a']),
    getRefs: () => backend.getRefs(['r']),
    listRefs: () => backend.listRefs(''),
    swapRef: () => backend.swapRef('r', [], [A]),
  }
  try {
    for (const [name, call] of Object.entries(calls)) {
      await assert.rejects(call, (error) => hasCode(error, code), `${name} did not fail with ${code}`)
    }
  } finally {
    await backend.close()
  }
}

/** Rejects unless the adapter tells a refusal from the lack of a verdict, on which the offline copy depends. */
export async function checkFailures({ refused, withoutVerdict }: Failing): Promise<void> {
  if (refused) await assertEveryCallFails(await refused(), 'no-access')
  await assertEveryCallFails(await withoutVerdict(), 'unreachable')
}

/** What every backend must do, for any test runner. */
export const conformanceTests: ConformanceTest[] = [...objectTests, ...refTests, ...contractTests]
