import { generateKey, sha256 } from '@coffret/crypto'
import { describe, expect, it } from 'vitest'
import { createdId } from '../src/access/changes'
import { AccessLog } from '../src/access/log'
import { parseRecord } from '../src/access/parse'
import * as vault from '../src/internal'
import { writeRecord } from '../src/record'
import { refusal } from './behaviour/team'
import { Branch } from './branches'

/** Bob, with a laptop, writes production; `side` is a branch from there. */
async function forked() {
  const main = await Branch.start()
  const bob = await main.alice.add('bob', 'write')
  const laptop = await bob.addKey('laptop', bob)
  return { main, alice: main.alice, bob, laptop, side: await main.fork() }
}

it("merges a replaced key's open branch, until that key is removed as lost", async () => {
  const { main, alice, bob, side } = await forked()
  await side.as(bob).write({ F: '1' })
  const next = await bob.replace(bob)
  const lost = await main.fork()
  await main.merge(side)
  await alice.write({ A: '1' })
  expect(await next.read()).toEqual({ A: '1', F: '1' })

  await vault.removeKey(lost.as(next).session, bob.fingerprint)
  await lost.merge(side)
  await expect(lost.alice.read()).rejects.toEqual(refusal('integrity', 'right to write was taken'))
})

it('ignores a key that a lost one adds meanwhile, until its person adopts it', async () => {
  const { main, alice, bob, laptop, side } = await forked()
  const added = main.as(await side.as(laptop).addKey('added', bob))
  await vault.removeKey(bob.session, laptop.fingerprint)
  await main.merge(side)
  const [{ record }] = vault.fallenChanges(await alice.log())
  const byAdmin = await main.fork()
  await vault.adoptChanges(byAdmin.alice.session, record.id)
  const mayRead = async ({ alice }) => (await alice.log()).may(added.fingerprint, 'read', await alice.environment())
  expect([await mayRead(main), await mayRead(byAdmin)]).toEqual([false, false])
  await vault.adoptChanges(bob.session, record.id)
  expect(await mayRead(main)).toBe(true)
})

it("lets an admin's removal of a stolen key outweigh its removal of the others", async () => {
  const { main, alice, bob, laptop, side } = await forked()
  await vault.removeKey(side.as(laptop).session, bob.fingerprint)
  await vault.removeKey(alice.session, laptop.fingerprint)
  await main.merge(side)
  expect((await alice.log()).keysOf(bob.fingerprint)).toMatchObject([{ keyName: 'bob' }])
})

it.each([false, true])('removes both keys of a reader that remove each other (by new keys: %s)', async (byNewKeys) => {
  const main = await Branch.start()
  const bob = await main.alice.add('bob', 'read')
  const laptop = await bob.addKey('laptop', bob)
  const side = await main.fork()
  const remover = (key, name) => (byNewKeys ? key.addKey(name, bob) : key)
  await vault.removeKey((await remover(side.as(laptop), 'third')).session, bob.fingerprint)
  await vault.removeKey((await remover(bob, 'fourth')).session, laptop.fingerprint)
  await main.merge(side)
  await main.alice.write({ A: '1' })
  expect([await main.alice.read(), (await main.alice.log()).keysOf(bob.fingerprint)]).toEqual([{ A: '1' }, []])
})

/** Two of bob's three keys have removed each other. `meanwhile` is what he did next, before the merge. */
async function afterMutualRemoval(meanwhile) {
  const { main, alice, bob, laptop } = await forked()
  const spare = await bob.addKey('spare', bob)
  await alice.grant(bob, 'owner')
  await alice.add('mallory', 'write')
  const side = await main.fork()
  await vault.removeKey(side.as(laptop).session, bob.fingerprint)
  await vault.removeKey(bob.session, laptop.fingerprint)
  await meanwhile?.(bob)
  await main.merge(side)
  return { main, alice, bob, laptop, spare }
}

it('refuses a further removal by one of two keys that have removed each other', async () => {
  const { main, alice, bob, laptop, spare } = await afterMutualRemoval()
  const removal = { do: 'remove-member', member: spare.fingerprint, person: bob.fingerprint, pins: {} }
  await main.plant(main.forgeAccess(laptop.key, await alice.log(), removal))
  await expect(alice.log()).rejects.toEqual(refusal('integrity', 'had no right'))
})

it('keeps both keys removed when their person becomes an admin', async () => {
  const { alice, bob, spare } = await afterMutualRemoval()
  await vault.addMember(alice.session, { name: 'bob', key: spare.key.publicKey, admin: true })
  expect((await alice.log()).keysOf(bob.fingerprint)).toMatchObject([{ keyName: 'spare', admin: true }])
})

it('lets no promotion by a removed admin decide between two keys that remove each other', async () => {
  const { main, alice, bob, laptop } = await forked()
  const carol = await alice.add('carol')
  await vault.addMember(alice.session, { name: 'carol', key: carol.key.publicKey, admin: true })
  const side = await main.fork()
  await vault.removeMember(alice.session, 'carol')
  await vault.removeKey(bob.session, laptop.fingerprint)
  await vault.removeKey(side.as(laptop).session, bob.fingerprint)
  await vault.addMember(side.as(carol).session, { name: 'bob', key: laptop.key.publicKey, admin: true })
  await main.merge(side)
  expect((await alice.log()).keysOf(bob.fingerprint)).toEqual([])
})

it("stops readers where a lost key's counter-removal would undo a revocation", async () => {
  const revoke = async (bob) => vault.setRole(bob.session, [await bob.environment()], 'mallory', undefined)
  const { alice } = await afterMutualRemoval(revoke)
  await expect(alice.read()).rejects.toEqual(refusal('conflict', 'revoked production from mallory'))
})

it('stops all readers where a member backdates the loss of a key to escape a revocation', async () => {
  const { main, alice, bob, laptop } = await forked()
  const carol = await alice.add('carol')
  await vault.createEnvironment(bob.session, 'pay')
  const side = await main.fork()
  await bob.grant(carol, 'owner', 'pay')
  await vault.setRole(carol.session, [await carol.environment('pay')], 'bob', undefined)
  await vault.removeKey(side.as(laptop).session, bob.fingerprint)
  await main.merge(side)
  await expect(alice.read()).rejects.toEqual(refusal('conflict', 'carol revoked pay from bob'))
})

it('stops readers where two keys of an admin remove each other', async () => {
  const main = await Branch.start()
  const { alice } = main
  const laptop = await alice.addKey('laptop', alice)
  const side = await main.fork()
  await vault.removeKey(side.as(laptop).session, alice.fingerprint)
  await vault.removeKey(alice.session, laptop.fingerprint)
  await main.merge(side)
  await expect(alice.read()).rejects.toEqual(refusal('conflict', 'contradict'))
})

it("gains nothing by claiming someone else's key, and cannot take it from them", async () => {
  const { main, alice, bob, laptop } = await forked()
  const mallory = await alice.add('mallory')
  await vault.createEnvironment(mallory.session, 'mallory')
  const own = ({ fingerprint }) => ({ member: fingerprint, person: mallory.fingerprint })
  const claim = async ({ key: { publicKey } }) =>
    main.forgeAccess(mallory.key, await alice.log(), {
      do: 'add-member',
      ...own(publicKey),
      name: 'mine',
      key: publicKey.line,
      kind: 'person',
      admin: false,
      confirmed: true,
    })
  const side = await main.fork()
  await side.plant(await claim(alice))
  await expect(side.alice.log()).rejects.toEqual(refusal('integrity', 'had no right'))

  await main.plant(await claim(laptop))
  expect((await alice.log()).keysOf(mallory.fingerprint)).toHaveLength(1)
  expect((await alice.log()).restorable(laptop.fingerprint)).toEqual([])
  await main.plant(main.forgeAccess(mallory.key, await alice.log(), { do: 'remove-member', ...own(laptop), pins: {} }))
  await alice.write({ A: '1' })
  expect(await laptop.read()).toEqual({ A: '1' })
  expect((await alice.log()).personOf(laptop.fingerprint)).toBe(bob.fingerprint)
  await expect(mallory.read()).rejects.toEqual(refusal('no-access'))
})

it('keeps the layers and environments that a further key makes with the person', async () => {
  const { alice, bob, laptop } = await forked()
  await vault.createEnvironment(laptop.session, 'bob')
  await vault.createEnvironment(laptop.session, 'production', 'api')
  await vault.removeKey(bob.session, laptop.fingerprint)
  const log = await alice.log()
  expect(await bob.environment('bob')).toMatchObject({ personal: true, person: bob.fingerprint })
  expect(log.roleOf(await bob.environment('production', 'api'), bob.fingerprint)).toBe('owner')
})

it('takes each change in one format only', () => {
  const key = generateKey()
  const { fingerprint } = key.publicKey
  const parse = (format, more) => {
    const changes = [{ do: 'remove-member', member: fingerprint, pins: {}, ...more }]
    const header = { parents: [], author: fingerprint, time: new Date().toISOString(), changes }
    const { id, bytes } = writeRecord('access', header, key, '', format)
    return parseRecord(id, bytes)
  }
  expect(parse(2, { person: fingerprint }).changes).toHaveLength(1)
  expect(() => parse(1, { person: fingerprint })).toThrow('malformed')
  expect(() => parse(2)).toThrow('malformed')
  expect(() => parse(3)).toThrow('format version 3')
})

describe('records that a changed client could sign', () => {
  const add = (member, name, more) => ({
    do: 'add-member',
    member,
    name,
    key: '',
    kind: 'person',
    admin: false,
    ...more,
  })
  const keyOf = (person, member) => add(member, member, { person, confirmed: true })

  function team() {
    const records = []
    function sign(author, changes, parents = records.slice(-1).map(({ id }) => id)) {
      const id = sha256(String(records.length))
      records.push({ id, author, time: '', changes, parents })
      return id
    }
    const create = (author, name, more) =>
      createdId(sign(author, [{ do: 'create-environment', name, layer: '', ...more }]), 0)
    const heads = () => records.map(({ id }) => id).filter((id) => !records.some(({ parents }) => parents.includes(id)))
    const log = () => new AccessLog(heads(), records)
    const readers = () =>
      log()
        .holders(log().environments[0], 'read')
        .map(({ fingerprint }) => fingerprint)
    sign('A', [
      add('A', 'alice', { admin: true }),
      add('B', 'bob'),
      add('C', 'carol'),
      add('T', 'ci', { kind: 'token' }),
    ])
    return { sign, create, heads, log, readers }
  }

  it('escape no revocation by backdating the loss of a key', () => {
    const { sign, create, heads, log } = team()
    const environment = create('B', 'pay')
    const before = heads()
    sign('B', [{ do: 'grant', environment, member: 'C', role: 'owner' }])
    sign('C', [{ do: 'revoke', environment, member: 'B', pins: [] }])
    sign('B', [keyOf('B', 'B2'), { do: 'remove-member', member: 'B', person: 'B', pins: {} }], before)
    expect(log().disputed.map(({ change }) => change.do)).toEqual(['revoke', 'remove-member'])
  })

  it('escape none by a second loss that falls', () => {
    const { sign, create, heads, log } = team()
    const environment = create('B', 'pay')
    const before = heads()
    const lose = (member) => ({ do: 'remove-member', member, person: 'B', pins: {} })
    sign('B', [{ do: 'grant', environment, member: 'C', role: 'owner' }])
    sign('C', [{ do: 'revoke', environment, member: 'B', pins: [] }])
    const added = sign('B', [keyOf('B', 'B2'), keyOf('B', 'B3')], before)
    sign('B2', [lose('B'), lose('B3')], [added])
    sign('B3', [lose('B')], [added])
    expect(log().disputed.map(({ change }) => change.do)).toContain('revoke')
  })

  it("do not dispute a loss with the thief's own revocation", () => {
    const { sign, create, heads, log, readers } = team()
    const environment = create('B', 'pay')
    sign('B', [keyOf('B', 'B2')])
    const before = heads()
    sign('B', [{ do: 'revoke', environment, member: 'B', pins: [] }])
    sign('B2', [{ do: 'remove-member', member: 'B', person: 'B', pins: {} }], before)
    expect([log().disputed, readers()]).toEqual([[], ['B2']])
  })

  it('lend no role to another member or a token', () => {
    const { sign, create, heads, log, readers } = team()
    create('A', 'production', { grants: { B: 'write' } })
    const before = heads()
    sign('A', [add('D', 'dave')])
    sign('B', [keyOf('B', 'T')])
    sign('A', [keyOf('A', 'D')], before)
    expect(log().fallen).toMatchObject([{ change: { member: 'T' } }])
    expect([readers(), log().members.get('D').admin]).toEqual([['A', 'B'], false])
  })

  it('return a personal environment to one key only', () => {
    const { sign, create, log, readers } = team()
    const environment = create('B', 'bob')
    sign('B', [keyOf('B', 'B2')])
    sign('A', [{ do: 'remove-member', member: 'B', pins: {} }])
    for (const member of ['B', 'B2'])
      sign('A', [add(member, 'bob'), { do: 'grant', environment, member, role: 'owner', restores: true }])
    expect(readers()).toEqual(['B'])
    sign('B', [keyOf('B', 'B3')])
    sign('A', [{ do: 'remove-member', member: 'B', pins: {} }, add('B3', 'bob')])
    expect(log().restorable('B3')).toHaveLength(1)
  })

  it('give an unconfirmed key no personal environment, and no later promotion', () => {
    const { sign, create, log } = team()
    sign('A', [add('K', 'laptop', { person: 'B' })])
    create('K', 'bob', { person: 'B' })
    sign('A', [add('B', 'bob', { admin: true })])
    expect(log().environments[0].personal).toBe(false)
    expect(['B', 'K'].map((key) => log().members.get(key).admin)).toEqual([true, false])
  })

  it("leave the remover's own keys out of what a leaver added", () => {
    const { sign, log } = team()
    sign('B', [keyOf('B', 'B2')])
    sign('B2', [keyOf('B', 'B3')])
    const added = (key, me) => vault.addedBy(log(), [key], me).map(({ fingerprint }) => fingerprint)
    expect([added('A', 'B2'), added('B2', 'B')]).toEqual([['C', 'T'], ['B3']])
  })
})
