import { describe, expect, it } from 'vitest'
import * as vault from '../src/internal'
import { refusal } from './behaviour/team'
import { Branch } from './branches'

const extend = async (person, name, base, layer) =>
  vault.setBase(person.session, await person.environment(name, layer), base)
const formatOf = async (person, name) => (await person.snapshot(name)).heads[0].format
const edit = async (person, change) =>
  vault.writeEnvironment(person.session, await person.environment(), ({ variables }) => change(variables))

async function started() {
  const main = await Branch.start()
  await vault.createEnvironment(main.alice.session, 'shared')
  await main.alice.write({ FROM: 'staging' }, 'staging')
  await main.alice.write({ FROM: 'shared', DEEP: '1' }, 'shared')
  return main
}

describe('bases', () => {
  it('chain, refuse a circle, and outlast a rollback and the owner who chose them', async () => {
    const { alice } = await started()
    const bob = await alice.add('bob', 'owner')
    await alice.grant(bob, 'read', 'staging')
    await extend(bob, 'production', 'staging')
    await extend(alice, 'staging', 'shared')
    expect(await bob.read()).toEqual({ FROM: 'staging', DEEP: '1' })
    await expect(extend(alice, 'shared', 'production')).rejects.toEqual(refusal('usage', 'inherit from itself'))
    await alice.remove(bob)
    await vault.rollback(alice.session, await alice.environment(), '0')
    expect(await alice.read()).toEqual({ FROM: 'staging', DEEP: '1' })
  })

  it('grant nothing that the granter does not own, and no layer of a folder that stays closed', async () => {
    const { alice } = await started()
    await extend(alice, 'production', 'staging')
    for (const [name, layer] of [
      ['staging', 'api'],
      ['staging', 'web'],
      ['production', 'api'],
    ]) {
      await vault.createEnvironment(alice.session, name, layer)
    }
    const [bob, carol] = [await alice.add('bob', 'owner'), await alice.add('carol')]
    const log = await alice.log()
    expect(log.environments.filter((each) => log.may(bob.fingerprint, 'read', each)).map(vault.placeName)).toEqual([
      'production',
      'staging',
      'staging (web)',
    ])
    await expect(bob.grant(carol, 'read')).rejects.toEqual(refusal('no-access', 'auth grant staging carol --role read'))
    expect((await alice.log()).heads).toEqual(log.heads)
  })

  it('are not taken over by a later environment of the same name', async () => {
    const main = await started()
    const side = await main.fork()
    await extend(side.alice, 'production', 'staging')
    await vault.deleteEnvironment(main.alice.session, await main.alice.environment('staging'))
    await vault.createEnvironment(main.alice.session, 'staging')
    await main.merge(side)
    await expect(main.alice.read()).rejects.toEqual(refusal('not-found', 'which has been deleted'))
  })

  it('are not joined by a namesake in another folder, and a last layer anywhere cannot be deleted', async () => {
    const { alice } = await started()
    const base = await vault.createEnvironment(alice.session, 'common', 'api')
    await extend(alice, 'production', 'common')
    const other = await alice.add('other')
    await vault.createEnvironment(other.session, 'common', 'web')
    const { store, key } = alice.session
    const { snapshots } = await vault.runTask(
      vault.readLayers(store, { names: ['production'], folder: 'web' }, () => vault.done(key)),
    )
    expect(snapshots.map(({ environment }) => environment.name)).toEqual(['production'])
    await expect(vault.deleteEnvironment(alice.session, base)).rejects.toEqual(refusal('failure', 'is the base of'))
  })

  it('merge three-way, and two different ones stop readers until an owner chooses', async () => {
    const main = await started()
    const [one, two] = [await main.fork(), await main.fork()]
    await extend(one.alice, 'production', 'staging')
    await extend(two.alice, 'production', 'shared')
    const bob = await main.alice.add('bob', 'read')
    await main.merge(one)
    await main.alice.write({ A: '1' })
    expect(await main.alice.read()).toEqual({ FROM: 'staging', A: '1' })
    expect((await main.alice.verify()).findings).toMatchObject([{ message: expect.stringMatching(/^bob cannot load/) }])

    await main.merge(two)
    await main.alice.write({ A: '2' })
    await expect(main.alice.read()).rejects.toEqual(refusal('conflict', 'different bases'))
    await extend(main.alice, 'production', 'shared')
    expect(await bob.read()).toEqual({ FROM: 'shared', DEEP: '1', A: '2' })

    const none = await main.fork()
    await extend(none.alice, 'production', undefined)
    await main.alice.write({ A: '3' })
    expect(await (await main.merge(none)).alice.read()).toEqual({ A: '3' })
  })
})

describe('templates', () => {
  it('put a version in format 2 only while it holds one', async () => {
    const { alice } = await started()
    await edit(alice, (variables) => variables.setTemplate('URL', 'text'))
    expect([await formatOf(alice), await formatOf(alice, 'staging')]).toEqual([2, 1])
    await alice.write({ URL: 'text' })
    expect(await formatOf(alice)).toBe(1)
    await vault.rollback(alice.session, await alice.environment(), '1')
    expect((await alice.snapshot()).variables.isTemplate('URL')).toBe(true)
  })

  it('differ from the same text as a literal in a merge, and keep their mark through a conflict', async () => {
    const main = await started()
    const side = await main.fork()
    await main.alice.write({ URL: 'text' })
    const { id } = await edit(side.alice, (variables) => {
      variables.setTemplate('URL', 'text')
      variables.setTemplate('OTHER', 'text')
    })
    await main.merge(side)
    await main.alice.write({ A: '1' })
    await expect(main.alice.read()).rejects.toEqual(refusal('conflict', '^URL changed'))
    await vault.settleConflicts(main.alice.session, await main.alice.environment(), [{ name: 'URL', version: id }])
    const { variables } = await main.alice.snapshot()
    expect(['URL', 'OTHER', 'A'].map((name) => variables.isTemplate(name))).toEqual([true, true, false])
  })
})
