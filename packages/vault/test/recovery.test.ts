import { describe, expect, it } from 'vitest'
import * as vault from '../src/internal'
import { refusal } from './behaviour/team'
import { Branch } from './branches'

const stranded = async (person) => vault.runTask(vault.findStranded(person.session.store, await person.log()))
const adopt = async (person) => vault.adoptStranded(person.session, await person.log(), (await stranded(person))[0])
const findings = async (person) => (await person.verify()).findings.map(({ message }) => message).join('\n')
const exposed = async (person, name) =>
  (await vault.listExposures(person.session, [await person.environment(name)])).exposed.map(
    ({ name, knownTo }) => `${name}: ${knownTo.map((each) => each.name).sort()}`,
  )

/** Does `work` on main, while a checkout that has not seen it purges bob. */
async function stalePurge(work, options) {
  const main = await Branch.start()
  const bob = await main.alice.add('bob', 'owner', { admin: true })
  const carol = await main.alice.add('carol')
  await options?.first?.(bob)
  const stale = await main.fork()
  const made = await work({ alice: main.alice, bob, carol })
  await stale.alice.remove(bob, options)
  await main.merge(stale)
  return { main, alice: main.alice, bob, carol, made }
}

describe('after a purge from a stale checkout', () => {
  it('gives an environment back to those who were granted it, and to no admin who was not', async () => {
    const { alice, bob, carol } = await stalePurge(async ({ bob, carol }) => {
      await vault.createEnvironment(bob.session, 'preview')
      await bob.grant(carol, 'write', 'preview')
      await carol.write({ A: 'kept' }, 'preview')
    })
    await expect(carol.read('preview')).rejects.toEqual(refusal('not-found', /bob created it.*coffret resolve/s))
    await expect(adopt(alice)).rejects.toEqual(refusal('no-access', 'Ask carol'))
    expect(await vault.pruneLeftovers(alice.session, true)).toBe(0)
    await adopt(carol)
    expect(await carol.read('preview')).toEqual({ A: 'kept' })
    for (const other of [alice, bob]) await expect(other.read('preview')).rejects.toEqual(refusal('no-access'))
    expect(await exposed(carol, 'preview')).toEqual(['A: bob'])
    expect(await findings(carol)).not.toContain('preview')
  })

  it('keeps the work through a new environment of that name, its writes, its prunes and its deletion', async () => {
    const { alice } = await stalePurge(async ({ alice, bob }) => {
      await vault.createEnvironment(bob.session, 'preview')
      await bob.grant(alice, 'write', 'preview')
      await alice.write({ A: 'kept' }, 'preview')
    })
    const next = await vault.createEnvironment(alice.session, 'preview')
    await alice.write({ B: '1' }, 'preview')
    await vault.pruneEnvironment(alice.session, next, 1, true)
    await vault.deleteEnvironment(alice.session, next)
    await adopt(alice)
    expect(await alice.read('preview')).toEqual({ A: 'kept' })
  })

  it('adopts a member with what they were granted, and declines another for good', async () => {
    const { alice, made } = await stalePurge(async ({ alice, bob }) => {
      const dave = await bob.add('dave', 'read')
      await alice.grant(dave, 'read', 'staging')
      return [dave, await bob.add('eve', 'read')]
    })
    const log = await alice.log()
    const [daves, , eves] = vault.fallenChanges(log)
    expect(vault.effectOf(log, daves)).toMatch(/adds dave .*read on staging/)
    await vault.adoptVersion(
      alice.session,
      await alice.environment(),
      /--adopt (\w+)/.exec(await alice.read().catch(({ hint }) => hint))[1],
    )
    await alice.write({ A: '1' })
    await expect(made[0].read()).rejects.toEqual(refusal('no-access'))
    await vault.adoptChanges(alice.session, daves.record.id)
    await vault.declineChanges(alice.session, eves.record.id)
    expect([await made[0].read(), await made[0].read('staging')]).toEqual([{ A: '1' }, {}])
    await expect(made[1].read()).rejects.toEqual(refusal('no-access'))
    expect(await findings(alice)).toBe('')
  })

  it('lets only an owner adopt a grant', async () => {
    const { main, alice, carol } = await stalePurge(({ bob, carol }) => bob.grant(carol, 'read'))
    const admin = await main.alice.add('admin', undefined, { admin: true })
    const [{ record }] = vault.fallenChanges(await alice.log())
    await expect(vault.adoptChanges(admin.session, record.id)).rejects.toEqual(refusal('no-access', 'Ask alice'))
    await vault.declineChanges(alice.session, record.id)
    expect(vault.fallenChanges(await alice.log())).toEqual([])
    await expect(carol.read()).rejects.toEqual(refusal('no-access'))
  })

  it('recovers an environment that its only owner had handed over', async () => {
    const first = (bob) => vault.createEnvironment(bob.session, 'preview')
    const handOver = async ({ bob, carol }) => {
      await bob.grant(carol, 'owner', 'preview')
      await carol.write({ A: 'kept' }, 'preview')
    }
    const { alice, carol } = await stalePurge(handOver, { first, allowOwnerless: true })
    await vault.adoptChanges(alice.session, vault.fallenChanges(await alice.log())[0].record.id)
    await expect(adopt(alice)).rejects.toEqual(refusal('no-access'))
    await adopt(carol)
    expect(await carol.read('preview')).toEqual({ A: 'kept' })
  })

  it('keeps the base of an environment', async () => {
    const { alice } = await stalePurge(async ({ alice, bob }) => {
      await alice.write({ BELOW: '1' }, 'staging')
      const preview = await vault.createEnvironment(bob.session, 'preview')
      await bob.grant(alice, 'owner', 'preview')
      await alice.grant(bob, 'read', 'staging')
      await vault.setBase(alice.session, preview, 'staging', async () => {})
    })
    await adopt(alice)
    expect(await alice.read('preview')).toEqual({ BELOW: '1' })
  })
})

it('previews what refused ancestors change, whatever the versions say of themselves', async () => {
  const main = await Branch.start()
  const bob = await main.alice.add('bob', 'write')
  await main.alice.write({ SAME: '1', GONE: '1' })
  const side = await main.fork()
  await side.plant(side.forgeVersion(bob.key, await side.alice.snapshot(), { SAME: '1', HIDDEN: '1' }))
  const { id } = await side.as(bob).write({ SHOWN: '1' })
  await main.alice.remove(bob)
  await main.alice.write({ OURS: '1' })
  await main.merge(side)
  const { variables, authors } = await vault.previewAdoption(main.alice.session, await main.alice.environment(), id)
  expect(variables.map(({ kind, name }) => `${kind} ${name}`).sort()).toEqual([
    'added HIDDEN',
    'added SHOWN',
    'removed GONE',
  ])
  expect(authors).toEqual(['bob'])
})

it('neither adopts nor drops a version that shows a removal to be lost, until the member is removed again', async () => {
  const main = await Branch.start()
  const { alice } = main
  const bob = await alice.add('bob', 'read')
  const before = await main.heads('access')
  await alice.remove(bob)
  const { id, environment } = await alice.write({ SECRET: 'later' })
  await main.setHeads('access', before)
  for (const act of [
    () => alice.read(),
    () => vault.adoptVersion(alice.session, environment, id),
    () => vault.dropVersion(alice.session, environment, id),
  ]) {
    await expect(act()).rejects.toEqual(refusal('integrity', 'leaves out bob'))
  }
  await alice.remove(bob)
  await vault.adoptVersion(alice.session, environment, id)
  expect(await alice.read()).toEqual({ SECRET: 'later' })
  await expect(bob.read()).rejects.toEqual(refusal('no-access'))
})

it.each([
  ['revokes', (self) => self.grant(self, undefined)],
  ['removes', (self) => self.remove(self)],
])('goes on when a member %s themselves on two branches', async (_, leave) => {
  const main = await Branch.start()
  const bob = await main.alice.add('bob', 'owner', { admin: true })
  const side = await main.fork()
  await leave(bob)
  await side.alice.add('carol')
  await leave(side.as(bob))
  await main.merge(side)
  await main.alice.write({ A: '1' })
  expect(await main.alice.read()).toEqual({ A: '1' })
  await expect(bob.read()).rejects.toEqual(refusal('no-access'))
})

it('stops only the environment whose owners revoke each other, until an admin deletes it', async () => {
  const main = await Branch.start()
  const { alice } = main
  const [bob, carol] = [await alice.add('bob'), await alice.add('carol')]
  const theirs = await vault.createEnvironment(bob.session, 'theirs')
  await bob.grant(carol, 'owner', 'theirs')
  const side = await main.fork()
  await bob.grant(carol, undefined, 'theirs')
  await side.as(carol).grant(bob, undefined, 'theirs')
  await main.merge(side)
  await expect(bob.read('theirs')).rejects.toEqual(refusal('conflict', 'contradict'))
  await expect(bob.grant(alice, 'read', 'theirs')).rejects.toEqual(refusal('no-access'))
  await alice.write({ A: '1' })
  await vault.deleteEnvironment(alice.session, theirs)
  expect([await alice.read(), await alice.errors()]).toEqual([{ A: '1' }, []])
})

it('keeps a dropped head through a prune, unless told to discard it', async () => {
  const main = await Branch.start()
  const { alice } = main
  const bob = await alice.add('bob', 'write')
  const side = await main.fork()
  const { id, environment } = await side.as(bob).write({ A: '1' })
  await alice.remove(bob)
  await main.merge(side)
  await vault.dropVersion(alice.session, environment, id)
  expect(await vault.pruneEnvironment(alice.session, environment, 9)).toEqual({
    versions: 0,
    unreferenced: 0,
    spared: 1,
  })
  expect(await vault.pruneEnvironment(alice.session, environment, 9, true)).toEqual({ versions: 0, unreferenced: 1 })
})

describe('former readers', () => {
  const fill = (person, value) =>
    person.write(Object.fromEntries(Array.from({ length: 80 }, (_, index) => [`KEY_${index}`, `${value}-${index}`])))
  const size = async (person) => (await person.snapshot()).heads[0].body.length

  it('cost little while they know the values, and nothing afterwards', async () => {
    const { alice } = await Branch.start()
    await fill(alice, 'old')
    await alice.write({ KEY_0: 'one' })
    const before = await size(alice)
    for (let count = 0; count < 10; count++) await alice.remove(await alice.add(`r${count}`, 'read'))
    expect(await size(alice)).toBeLessThan(before + 3500)
    expect((await exposed(alice)).at(-1)).toBe('KEY_79: r0,r1,r2,r3,r4,r5,r6,r7,r8,r9')
    await fill(alice, 'new')
    await alice.write({ KEY_0: 'two' })
    expect(await size(alice)).toBeLessThanOrEqual(before)
  })

  it.each([
    ['set again', (alice) => alice.write({ A: 'old' })],
    ['rolled back to', async (alice) => vault.rollback(alice.session, await alice.environment(), '1')],
  ])('are known to know a value that is %s, also after a prune', async (_, bringBack) => {
    const { alice } = await Branch.start()
    await alice.write({ A: 'old' })
    await alice.remove(await alice.add('bob', 'read'))
    for (const value of ['new', 'newer']) await alice.write({ A: value })
    expect(await exposed(alice)).toEqual([])
    await bringBack(alice)
    expect(await exposed(alice)).toEqual(['A: bob'])
    await vault.pruneEnvironment(alice.session, await alice.environment(), 1)
    expect(await exposed(alice)).toEqual(['A: bob'])
  })
})
