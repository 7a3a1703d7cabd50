import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { memoryBackend } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { deleteEnvironment, moveProject, pruneLeftovers, Store } from '@coffret/vault/internal'
import { describe, expect, it } from 'vitest'
import { machineMemory } from '../../vault/test/behaviour/team'
import { pruneWithFiles, verifyFiles } from '../src'
import { before, Machine, MIB, pair } from './support'

const prune = ({ person, environment }, keep = Number.POSITIVE_INFINITY) =>
  pruneWithFiles(person.session, environment, keep)
const verify = ({ person }) => verifyFiles(person.session.store, person.key)
const sizeOf = async (backend) => Buffer.concat(await backend.getObjects(await backend.listObjects('files/'))).length
const isVersion = ([{ key }]) => key.startsWith('versions/')

async function expectWhole(machine) {
  const fresh = await Machine.of(machine.person)
  await fresh.pull()
  expect(fresh.contents).toEqual(machine.contents)
  expect((await verify(machine)).findings).toEqual([])
}

describe('prune', () => {
  it('frees what only dropped versions held, and will not roll back to them', async () => {
    const { team, one, backend } = await pair({ 'd/a': 'a1', 'd/big': randomBytes(MIB) })
    team.alice.memory = machineMemory()
    await one.write({ 'd/big': 'small now' }).push()
    expect(await prune(one)).toEqual({ versions: 0, unreferenced: 0 })
    expect(await sizeOf(backend)).toBeGreaterThan(MIB)
    await prune(one, 2)
    expect(await sizeOf(backend)).toBeLessThan(10_000)
    expect(await backend.listObjects('versions/')).toHaveLength(2 + 1 + 1)
    expect((await verify(one)).unreferenced).toBe(0)
    await expect(one.files.rollback('2')).rejects.toMatchObject({ code: 'not-found' })
    await expectWhole(one)
  })

  it.each([
    ['has uploaded and not yet made its version', 'putObjects', isVersion],
    ['is about to swap', 'swapRef', undefined],
    ['has uploaded only its content', 'putObjects', ({ length }) => length > 1],
  ])('is safe beside a push that %s', async (_, method, isWanted) => {
    const { one, backend } = await pair()
    let pruned
    before(backend, method, async () => (pruned = await prune(one, 1)), isWanted)
    await one.write({ 'd/a': 'a2' }).push()
    expect(pruned.unreferenced).toBeGreaterThan(0)
    await expectWhole(one)
  })

  it.each(['swapRef', 'deleteObjects'])('is safe when a push lands just before its %s', async (method) => {
    const { one, backend } = await pair()
    await one.write({ 'd/b': 'b2' }).push()
    before(backend, method, () => one.write({ 'd/a': 'a2', 'd/b': 'b1' }).push())
    await prune(one, 1)
    await expectWhole(one)
    expect(one.read('d/a')).toBe('a2')
  })

  it('stops a rollback that it overtakes', async () => {
    const { one, backend } = await pair()
    await one.write({ 'd/a': 'a2', 'd/b': 'b2' }).push()
    before(backend, 'swapRef', () => prune(one, 1))
    await expect(one.files.rollback('2')).rejects.toMatchObject({ code: 'not-found' })
    await expectWhole(one)
  })

  it('deletes no file object while a manifest cannot be read', async () => {
    const { team, one, backend } = await pair()
    const root = (await team.alice.snapshot()).files.state.split(':')[0]
    await backend.deleteObjects((await backend.listObjects('files/')).filter((key) => key.endsWith(root)))
    const stored = await backend.listObjects('files/')
    expect((await prune(one)).skipped).toContain('is missing')
    expect(await backend.listObjects('files/')).toEqual(stored)
  })
})

it('a lost pack is repaired by a forced push of its files', async () => {
  const { one, backend } = await pair({ 'd/a': 'a'.repeat(5000) })
  const keys = await backend.listObjects('files/')
  const objects = await backend.getObjects(keys)
  await backend.deleteObjects(keys.filter((_, index) => objects[index].length > 5000))
  expect((await verify(one)).findings[0].message).toContain('d/a in production cannot be read')
  await one.push({ paths: ['d/a'], force: true })
  await prune(one, 1)
  await expectWhole(one)
})

it('files whose objects are all lost can be started afresh', async () => {
  const { one, backend } = await pair()
  await backend.deleteObjects(await backend.listObjects('files/'))
  await one.files.removeAll()
  await one.files.add(['d'])
  await one.push()
  await prune(one, 1)
  await expectWhole(one)
})

it('deleting an environment takes its files, and prune takes what an interrupted deletion left', async () => {
  const { team, one, backend } = await pair()
  const [key] = await backend.listObjects('files/')
  const [bytes] = await backend.getObjects([key])
  expect(await pruneLeftovers(team.alice.session)).toBe(0)
  await deleteEnvironment(team.alice.session, one.environment)
  expect(await backend.listObjects('files/')).toEqual([])
  await backend.putObjects([{ key, bytes }])
  expect((await verify(one)).unreferenced).toBe(1)
  expect(await pruneLeftovers(team.alice.session)).toBe(1)
})

it('a move copies files a few at a time, also those pushed meanwhile', async () => {
  const { team, one, backend } = await pair()
  for (const content of 'wxyz') await one.write({ 'd/a': content }).push()
  const target = memoryBackend()
  const { putObjects } = target
  const batches = []
  target.putObjects = (objects) => {
    batches.push(objects.filter(({ key }) => key.startsWith('files/')).length)
    return putObjects(objects)
  }
  before(target, 'putObjects', () => one.write({ 'd/late': 'late' }).push())
  await moveProject(team.alice.session, target)
  expect(Math.max(...batches)).toBeLessThanOrEqual(4)
  expect(await target.listObjects('')).toEqual(await backend.listObjects(''))
  expect(await verifyFiles(new Store(target, team.id), team.alice.key)).toMatchObject({ findings: [], files: 3 })
})

describe('a long transfer that fails', () => {
  /** A store that is not a folder, and that goes down once it has moved so many large objects. */
  function flaky() {
    const real = memoryBackend()
    const meter = { moved: 0, limit: Number.POSITIVE_INFINITY }
    const count = (objects) => {
      if (!objects.some((bytes) => bytes?.length > MIB)) return objects
      if (meter.moved >= meter.limit) throw new CoffretError('unreachable', 'down')
      meter.moved++
      return objects
    }
    const getObjects = async (keys) => count(await real.getObjects(keys))
    const putObjects = async (objects) => count(objects.map(({ bytes }) => bytes)) && real.putObjects(objects)
    const stored = async () => (await real.getObjects(await real.listObjects(''))).filter(({ length }) => length > MIB)
    return { meter, stored, backend: { ...real, sync: undefined, getObjects, putObjects } }
  }

  it('resumes both ways, reports progress, and leaves no plaintext meanwhile', async () => {
    const { meter, stored, backend } = flaky()
    const { one, two } = await pair({}, backend)
    const content = randomBytes(20 * MIB)
    one.write({ 'd/big': content })
    for (const [machine, action] of [
      [one, 'push'],
      [two, 'pull'],
    ]) {
      Object.assign(meter, { moved: 0, limit: 3 })
      await expect(machine[action]()).rejects.toMatchObject({ code: 'unreachable' })
      expect(two.contents).toEqual({})
      meter.limit = Number.POSITIVE_INFINITY
      const progress = []
      await machine.with({ onProgress: (each) => progress.push(each) })[action]()
      expect(meter.moved).toBe((await stored()).length)
      expect((await verify(one)).unreferenced).toBe(0)
      expect(progress.at(-1)).toEqual({ action, done: content.length, total: content.length })
      expect(fs.readdirSync(machine.own('cache', ''))).toEqual(['hashes.json'])
    }
    expect(fs.readFileSync(two.path('d/big')).equals(content)).toBe(true)
  })

  it('does not resume on uploads that a prune is about to delete', async () => {
    const { meter, backend } = flaky()
    const { one } = await pair({}, backend)
    const count = async () => (await backend.listObjects('files/')).length
    const earlier = await count()
    meter.limit = 1
    await expect(one.write({ 'd/big': randomBytes(6 * MIB) }).push()).rejects.toThrow('down')
    // A chunk, the piece that says where to cut, and by chance a last chunk that is too short to be metered.
    const uploaded = (await count()) - earlier
    expect(uploaded).toBeGreaterThanOrEqual(2)
    meter.limit = Number.POSITIVE_INFINITY
    before(
      backend,
      'deleteObjects',
      () => one.push(),
      (keys) => keys[0]?.startsWith('files/'),
    )
    expect((await prune(one)).unreferenced).toBe(uploaded)
    expect(await verify(one)).toMatchObject({ findings: [], files: 1 })
  })
})
