import { expect, it } from 'vitest'
import { firstVersion } from '../src/environments'
import * as vault from '../src/internal'
import { refusal } from './behaviour/team'
import { Branch } from './branches'

const create = (person, layer) => vault.createEnvironment(person.session, 'production', layer)
const loaded = async (person, folder) =>
  vault.findLayers(await person.log(), 'production', folder).map(({ layer }) => layer)

async function withWriterOf(layer) {
  const main = await Branch.start()
  const bob = await main.alice.add('bob')
  const own = await create(main.alice, layer)
  await vault.setRole(main.alice.session, [own], 'bob', 'write')
  return { main, bob, own }
}

it.each(['apps/api', 'apps'])("refuses a layer in %s by the writer of another folder's", async (layer) => {
  const { main, bob, own } = await withWriterOf('apps/web')
  await expect(create(bob, layer)).rejects.toEqual(refusal('no-access'))
  const grants = { [main.alice.fingerprint]: 'owner' }
  const change = { do: 'create-environment', name: 'production', layer, joins: own.id, grants }
  const forged = main.forgeAccess(bob.key, await bob.log(), change)
  await main.plant(firstVersion(bob.key, forged.log, forged.log.environments.at(-1)))
  await main.plant(forged)
  await expect(loaded(main.alice, 'apps/api')).rejects.toEqual(refusal('integrity', 'may not write the other'))
  expect(await main.alice.errors()).not.toEqual([])
  await vault.deleteEnvironment(main.alice.session, (await main.alice.log()).environments.at(-1))
  expect(await loaded(main.alice, 'apps/api')).toEqual([''])
})

it('keeps loading a layer after its creator has gone, and the layer that they joined it to', async () => {
  const { main, bob, own } = await withWriterOf('apps')
  await create(bob, 'apps/api')
  await main.alice.remove(bob)
  expect(await loaded(main.alice, 'apps/api')).toEqual(['', 'apps', 'apps/api'])
  await vault.deleteEnvironment(main.alice.session, own)
  expect(await loaded(main.alice, 'apps/api')).toEqual(['', 'apps/api'])
})

it('loads layers that were added on two branches', async () => {
  const main = await Branch.start()
  const bob = await main.alice.add('bob', 'write')
  const side = await main.fork()
  await create(main.alice, 'apps')
  await create(side.as(bob), 'apps/api')
  await main.merge(side)
  expect(await loaded(bob, 'apps/api')).toEqual(['', 'apps', 'apps/api'])
})
