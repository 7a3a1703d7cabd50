import { expect, it } from 'vitest'
import * as vault from '../src/internal'
import { machineMemory, refusal, valuesOf } from './behaviour/team'
import { Branch } from './branches'

const set = (person, environment, values) =>
  vault.writeEnvironment(person.session, environment, ({ variables }) => {
    for (const [name, value] of Object.entries(values)) variables.set(name, value)
  })
const read = async (person, layer) =>
  vault.readEnvironment(person.session, await person.environment('production', layer))
const layersOf = async (person) => (await person.log()).environments.filter(({ layer }) => layer).map(vault.placeName)

/** A layer in api that bob writes, with a merge in its history, a base, and a former reader. */
async function withLayer() {
  const main = await Branch.start()
  const { alice } = main
  const [bob, carol] = [await alice.add('bob', 'write'), await alice.add('carol', 'read')]
  const layer = await vault.createEnvironment(alice.session, 'production', 'api')
  await set(bob, layer, { A: 'one', KNOWN: 'to carol' })
  await vault.setRole(alice.session, [layer], carol.name, undefined)
  await vault.setBase(alice.session, layer, 'staging')
  const side = await main.fork()
  await set(side.as(bob), layer, { B: 'side' })
  await set(alice, layer, { A: 'two' })
  await main.merge(side)
  return { main, alice, bob, carol, layer }
}

it('carries history, authors, roles, base and exposures, also a second time', async () => {
  const { alice, bob, carol } = await withLayer()
  await vault.createEnvironment(alice.session, 'production', 'api/worker')
  await vault.createEnvironment(alice.session, 'production', 'api-docs')
  await vault.moveLayers(alice.session, 'api', 'next')
  expect((await vault.moveLayers(alice.session, 'next', 'next/server')).left).toEqual([])
  expect(await layersOf(alice)).toEqual(
    ['api-docs', 'next/server', 'next/server/worker'].map((each) => `production (${each})`),
  )

  const moved = await read(bob, 'next/server')
  const { log } = moved.view
  expect(valuesOf(moved.variables)).toEqual({ A: 'two', B: 'side', KNOWN: 'to carol' })
  expect([alice, bob, carol].map((each) => log.roleOf(moved.environment, each.fingerprint))).toEqual([
    'owner',
    'write',
    undefined,
  ])
  expect(await vault.runTask(vault.declaredBase(moved.view, moved.environment))).toMatchObject({ name: 'staging' })
  expect((await vault.listExposures(bob.session, [moved.environment])).exposed).toMatchObject([{ name: 'KNOWN' }])
  const versions = await vault.listVersions(moved)
  expect(versions.map(({ number }) => number)).toEqual([6, 5, 4, 4, 3, 2, 1, 0])
  expect(versions.at(-2).note).toMatch(/^by bob at \S+$/)
  await vault.rollback(bob.session, moved.environment, '1')
  expect(valuesOf((await read(alice, 'next/server')).variables)).toEqual({ A: 'one', KNOWN: 'to carol' })
  expect((await alice.verify()).findings).toEqual([])
})

it('keeps the numbers of a pruned history, and can be pruned again', async () => {
  const { alice, layer } = await withLayer()
  alice.memory = machineMemory()
  await set(alice, layer, { A: 'three' })
  await vault.pruneEnvironment(alice.session, layer, 2)
  await vault.moveLayers(alice.session, 'api', 'server')
  const moved = await read(alice, 'server')
  expect((await vault.listVersions(moved)).map(({ number }) => number)).toEqual([7, 6, 5, 0])
  expect(await alice.errors()).toEqual([])
  await vault.pruneEnvironment(alice.session, moved.environment, 1)
  expect([(await read(alice, 'server')).variables.get('A'), await alice.errors()]).toEqual(['three', []])
})

it('can be repeated after a crash at any write', async () => {
  const { main, bob } = await withLayer()
  for (let allowed = 0, hasCrashed = true; hasCrashed; allowed++) {
    const branch = await main.fork()
    const { alice, backend } = branch
    let left = allowed
    const failing = (name) => [
      name,
      (...args) => (left-- > 0 ? backend[name](...args) : Promise.reject(new Error('crash'))),
    ]
    branch.backend = { ...backend, ...Object.fromEntries(['putObjects', 'swapRef', 'deleteObjects'].map(failing)) }
    hasCrashed = await vault.moveLayers(alice.session, 'api', 'server').then(
      () => false,
      () => true,
    )
    branch.backend = backend
    expect((await vault.moveLayers(alice.session, 'api', 'server')).left).toEqual([])
    expect(await layersOf(alice)).toEqual(['production (server)'])
    const moved = await read(branch.as(bob), 'server')
    expect([moved.number, moved.variables.get('B'), await alice.errors()]).toEqual([5, 'side', []])
  }
})

it('leaves what the caller does not own, and what would meet another layer', async () => {
  const { alice, bob } = await withLayer()
  const [{ error }] = (await vault.moveLayers(bob.session, 'api', 'server')).left
  expect([error.code, error.hint]).toEqual(['no-access', 'Ask alice to run the same command.'])
  // It is empty, but carol reads it.
  const taken = await vault.createEnvironment(alice.session, 'production', 'server')
  expect((await vault.moveLayers(alice.session, 'api', 'server')).left[0].error).toEqual(
    refusal('conflict', 'exists already'),
  )
  await vault.deleteEnvironment(alice.session, taken)
  expect((await vault.moveLayers(alice.session, 'api', 'server')).moved).toHaveLength(1)
})
