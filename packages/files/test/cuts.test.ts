import { createHash } from 'node:crypto'
import { memoryBackend } from '@coffret/backend'
import { sha256 } from '@coffret/crypto'
import { expect, it } from 'vitest'
import { pruneWithFiles, verifyFiles } from '../src'
import { objectsOf } from '../src/job'
import { readContent, storeContent } from '../src/store/content'
import { cutsOf } from '../src/store/format'
import { Manifest } from '../src/store/manifest'
import { Objects } from '../src/store/objects'
import { Packer } from '../src/store/packer'
import { before, Machine, MIB, pair } from './support'

const noise = (length, seed = '') => createHash('shake128', { outputLength: length }).update(seed).digest()
const CONTENT = noise(24 * MIB)
const spliced = (bytes, at, added, dropped = 0) =>
  Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + dropped)])
const cutsWith = (letter) => ['', 17, 2, letter.repeat(43)]

async function store(bytes, earlier, objects = new Objects(memoryBackend(), '')) {
  const packer = new Packer(objects)
  for (const chunk of earlier.chunks) packer.known.set(chunk[4], chunk)
  const read = (block, position) => block.subarray(0, bytes.copy(block, 0, position))
  const content = await storeContent(packer, bytes.length, read, earlier)
  await packer.flush()
  expect(sha256(await readContent(objects, content))).toBe(sha256(bytes))
  return { ...content, objects, uploaded: packer.uploadedBytes, sizes: content.chunks.map((chunk) => chunk[2]) }
}

it('cuts by content and by a secret, as every release must', async () => {
  const { sizes } = await store(CONTENT, { chunks: [], cuts: cutsWith('A') })
  expect(sizes.slice(0, 4)).toMatchInlineSnapshot(`
    [
      2051669,
      2622535,
      2156489,
      2676080,
    ]
  `)
  const shifted = await store(spliced(CONTENT, 9, noise(1)), { chunks: [], cuts: cutsWith('A') })
  expect(shifted.sizes).toEqual(sizes.with(0, sizes[0] + 1))
  const other = await store(CONTENT, { chunks: [], cuts: cutsWith('B') })
  expect(other.sizes.filter((size) => sizes.includes(size))).toEqual([])
})

it('uploads little for several insertions and deletions at once', async () => {
  const first = await store(CONTENT, { chunks: [], cuts: cutsWith('A') })
  const edited = spliced(spliced(CONTENT, 15 * MIB, noise(0), 70_000), 100, noise(5000))
  expect((await store(edited, first, first.objects)).uploaded).toBeLessThan(8 * MIB)
})

it.each([0, 1])('keeps the chunks of a file that was cut every 4 MiB, as it grows by %i', async (growth) => {
  const packer = new Packer(new Objects(memoryBackend(), ''))
  const chunks = []
  for (let at = 0; at < 12 * MIB; at += 4 * MIB) {
    const bytes = CONTENT.subarray(at, at + 4 * MIB)
    chunks.push(await packer.chunk(bytes, sha256(bytes)))
  }
  await packer.flush()
  const edited = spliced(CONTENT.subarray(0, 12 * MIB), 9, Buffer.from('edit'), 4 - growth)
  expect((await store(edited, { chunks }, packer.objects)).chunks.slice(-2)).toEqual(chunks.slice(1))
})

it('takes a new secret for each push by path, and for a forced one even after an interruption', async () => {
  const { team, backend, one } = await pair()
  const secrets = new Set()
  const push = async (path, force) => {
    await one.push({ paths: [path], force })
    const { files } = await team.alice.snapshot()
    const manifest = await Manifest.open(objectsOf(team.alice.session, one.environment), files.state)
    secrets.add(cutsOf((await manifest.all()).get(path))[3])
  }
  one.write({ 'd/x': noise(2 * MIB, 'x'), 'd/y': noise(2 * MIB, 'y'), 'd/z': noise(2 * MIB, 'z') })
  await push('d/x')
  await push('d/y')
  await push('d/x', true)
  before(backend, 'swapRef', () => Promise.reject(new Error('cut off')))
  await expect(push('d/z')).rejects.toThrow()
  await push('d/x', true)
  // This one resumes with the secret that it began with.
  await push('d/z')
  expect(secrets.size).toBe(5)
})

it("gives a file's secret to every member, through a removal, a rename and a prune", async () => {
  const { team, one } = await pair({ 'd/big': CONTENT })
  await team.alice.remove(await team.alice.add('carol', 'read'))
  await one.write({ 'd/big': undefined, 'd/moved': CONTENT }).push()
  await pruneWithFiles(team.alice.session, one.environment, 1)
  const bob = await Machine.of(await team.alice.add('bob', 'write'))
  await bob.pull()
  // With a second insertion at the end, only the cuts can find the chunks between.
  const edited = Buffer.concat([noise(1), CONTENT, noise(1)])
  expect((await bob.write({ 'd/moved': edited }).push()).uploadedBytes).toBeLessThan(8 * MIB)
  const { store, key } = team.alice.session
  expect(await verifyFiles(store, key)).toMatchObject({ findings: [], files: 1 })
})
