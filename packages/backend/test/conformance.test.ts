import { checkHeads, checkKey, memoryBackend, sameHeads, withPrefix, withRetry } from '@coffret/backend'
import { checkFailures, conformanceTests } from '@coffret/backend/conformance'
import { CoffretError } from '@coffret/base'
import { describe, expect, it } from 'vitest'

const sound = {
  memory: (store) => store,
  'below a prefix': (store) => withPrefix(store, 'projects/shop/'),
  'with retries': (store) => withRetry(store),
}

describe.each(Object.entries(sound))('%s', (_, wrap) => {
  it.each(conformanceTests)('$name', ({ run }) => {
    const store = memoryBackend()
    return run(() => wrap(store))
  })
})

const overwrite = async (store, name, next) => store.swapRef(name, store.sync.getRefs([name])[0], next)
const rewriting = (store, change) => ({
  putObjects: (objects) => store.putObjects(objects.map(({ key, bytes }) => ({ key, bytes: change(bytes) }))),
})

/** Compares and then writes, in two steps, for the swaps that `applies` picks. */
const racy = (applies) => (store) => ({
  async swapRef(name, expected, next) {
    if (!applies(expected, next)) return store.swapRef(name, expected, next)
    return sameHeads((await store.getRefs([name]))[0], expected) && overwrite(store, name, next)
  },
})

// Each fault, the test that must catch it, and the methods that have it.
const broken = [
  ['creation is not atomic', 'from an absent ref', racy((expected) => expected.length === 0)],
  ['replacement is not atomic', 'from one head', racy((expected) => expected.length === 1)],
  ['merging is not atomic', 'from several heads', racy((expected) => expected.length > 1)],
  ['adding a head is not atomic', 'to several heads', racy((_, next) => next.length > 1)],
  ['deletion is not atomic', 'to an empty ref', racy((_, next) => next.length === 0)],
  [
    'conditions are ignored',
    'reply was lost',
    (store) => ({ swapRef: (name, _, next) => overwrite(store, name, next) }),
  ],
  [
    'a subset of the heads is enough',
    'exactly the expected',
    (store) => ({
      async swapRef(name, expected, next) {
        const [heads] = await store.getRefs([name])
        return expected.every((id) => heads.includes(id)) && overwrite(store, name, next)
      },
    }),
  ],
  [
    'a connection trusts what it last wrote',
    'last saw',
    (store) => {
      let last = null
      return {
        async swapRef(name, expected, next) {
          if (last && !sameHeads(last, expected)) return false
          last = next
          return store.swapRef(name, expected, next)
        },
      }
    },
  ],
  [
    'heads are unsorted',
    'returned sorted',
    (store) => ({ getRefs: async (names) => (await store.getRefs(names)).map((heads) => heads.reverse()) }),
  ],
  [
    'listings stop at a page',
    'past 1,000',
    (store) => ({ listObjects: async (prefix) => (await store.listObjects(prefix)).slice(0, 1000) }),
  ],
  [
    'deletion stops at a page',
    '1,000',
    (store) => ({ deleteObjects: (keys) => store.deleteObjects(keys.slice(0, 1000)) }),
  ],
  [
    'prefixes lose their slash',
    'begin alike',
    (store) => ({
      listObjects: async (prefix) => (await store.listObjects('')).filter((key) => key.startsWith(prefix.slice(0, -1))),
    }),
  ],
  [
    'an underscore is a wildcard',
    'begin alike',
    (store) => ({
      listRefs: async (prefix) => (await store.listRefs('')).filter((key) => key.match(`^${prefix.replace('_', '.')}`)),
    }),
  ],
  ['bytes are text', 'all byte values', (store) => rewriting(store, (bytes) => Buffer.from(`${Buffer.from(bytes)}`))],
  ['a view is stored whole', 'all byte values', (store) => rewriting(store, (bytes) => new Uint8Array(bytes.buffer))],
  ['objects are cut short', 'large object', (store) => rewriting(store, (bytes) => bytes.subarray(0, 2 ** 24))],
  [
    'empty is absent',
    'empty objects',
    (store) => ({
      getObjects: async (keys) => (await store.getObjects(keys)).map((bytes) => (bytes?.length ? bytes : undefined)),
    }),
  ],
  [
    'a put skips what is there',
    'repairs it',
    (store) => ({
      putObjects: (objects) => store.putObjects(objects.filter(({ key }) => !store.sync.getObjects([key])[0])),
    }),
  ],
  ['keys are not checked', 'bad keys', () => ({ deleteObjects: async () => {} })],
  [
    'expected heads are not checked',
    'bad keys',
    () => ({
      async swapRef(name, _, next) {
        checkKey(name)
        return checkHeads(next).length === 0
      },
    }),
  ],
  ['synchronous reads are stale', 'without promises', () => ({ sync: memoryBackend().sync })],
  [
    'the check leaves litter',
    'the check',
    (store) => ({ check: () => store.putObjects([{ key: 'probe', bytes: new Uint8Array() }]).then(() => []) }),
  ],
  ['closing loses writes', 'outlive', (store) => ({ close: () => store.deleteObjects(store.sync.listObjects('')) })],
]

it.each(broken)('fails a backend where %s', async (_, words, fault) => {
  const store = memoryBackend()
  const { run } = conformanceTests.find(({ name }) => name.includes(words))
  await expect(run(() => ({ ...store, ...fault(store) }))).rejects.toMatchObject({ code: 'ERR_ASSERTION' })
})

it('fails a backend that takes the lack of a verdict for a refusal, or for an empty store', async () => {
  const failing = (code) => () => {
    const fail = () => Promise.reject(new CoffretError(code, 'no'))
    return { ...Object.fromEntries(Object.keys(memoryBackend()).map((name) => [name, fail])), close: async () => {} }
  }
  await checkFailures({ refused: failing('no-access'), withoutVerdict: failing('unreachable') })
  for (const withoutVerdict of [failing('no-access'), memoryBackend]) {
    await expect(checkFailures({ withoutVerdict })).rejects.toMatchObject({ code: 'ERR_ASSERTION' })
  }
})

it('closes every connection, also after a failure', async () => {
  const store = memoryBackend()
  let open = 0
  const { run } = conformanceTests.find(({ name }) => name.includes('from one head'))
  const connect = () => {
    open++
    return { ...store, ...racy(() => true)(store), close: async () => void open-- }
  }
  await expect(run(connect)).rejects.toThrow('16 writers won')
  expect(open).toBe(0)
})
