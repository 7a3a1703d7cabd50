import { generateKey } from '@coffret/crypto'
import { expect, it } from 'vitest'
import * as vault from '../../src/internal'
import { refusal } from './team'

/** Bob writes production, and has a personal environment. Eve is an admin who reads nothing. */
async function withBob(found) {
  const team = await found()
  const { alice } = team
  await alice.write({ A: '1' })
  const [bob, eve] = [await alice.add('bob', 'write'), await alice.add('eve', undefined, { admin: true })]
  await vault.createEnvironment(bob.session, 'bob')
  await bob.write({ MINE: '1' }, 'bob')
  return { team, alice, bob, eve }
}

const expectShutOut = async (key) => {
  for (const name of ['production', 'bob']) await expect(key.read(name)).rejects.toEqual(refusal('no-access'))
}

export function peopleBehaviour(found) {
  it("gives a person's own keys their roles, and removes one alone or all together", async () => {
    const { alice, bob } = await withBob(found)
    expect((await alice.log()).format).toBe(1)
    const laptop = await bob.addKey('laptop', bob)
    const phone = await laptop.addKey('phone', bob)
    expect(await laptop.read('bob')).toEqual({ MINE: '1' })
    await vault.removeKey(laptop.session, bob.fingerprint)
    await expectShutOut(bob)
    await expect(alice.add('again', undefined, { key: bob.key })).rejects.toThrow('removed as lost')
    await alice.grant(bob, 'read', 'staging')
    expect(await phone.read('staging')).toEqual({})
    const { exposed } = await vault.listExposures(alice.session, [await alice.environment()])
    expect(exposed).toMatchObject([{ name: 'A', knownTo: [{ name: 'bob (removed key bob)' }] }])
    expect(vault.addedBy(await alice.log(), [bob.fingerprint])).toMatchObject([
      { keyName: 'laptop' },
      { keyName: 'phone' },
    ])
    await alice.remove(bob)
    for (const key of [laptop, phone]) await expectShutOut(key)
    expect(await alice.errors()).toEqual([])
  })

  it('gives a key from an admin only what an owner, or the person, confirms', async () => {
    const { alice, bob, eve } = await withBob(found)
    const planted = await eve.addKey('planted', bob)
    await bob.write({ A: '2' })
    await alice.grant(bob, 'owner')
    await expectShutOut(planted)
    await expect(planted.addKey('second', bob)).rejects.toEqual(refusal('no-access'))
    await vault.confirmKey(alice.session, planted.fingerprint, [await alice.environment()])
    expect(await planted.read()).toEqual({ A: '2' })
    await expect(planted.read('bob')).rejects.toEqual(refusal('no-access', 'not confirmed'))
    await vault.confirmKey(bob.session, planted.fingerprint)
    expect(await planted.read('bob')).toEqual({ MINE: '1' })
  })

  it('replaces a key in one step, and gives an admin nothing by that', async () => {
    const { alice, bob, eve } = await withBob(found)
    const next = await bob.replace(bob)
    await next.write({ A: '2' })
    expect(await next.read('bob')).toEqual({ MINE: '1' })
    await expectShutOut(bob)
    expect((await vault.listExposures(next.session, [await next.environment('bob')])).exposed).toEqual([])
    const planted = await eve.replace(next)
    await alice.write({ A: '3' })
    await expectShutOut(planted)
  })

  it("gives a personal environment back to a key that was the person's, and to no namesake", async () => {
    const { alice, bob, eve } = await withBob(found)
    const laptop = await bob.addKey('laptop', bob)
    await eve.remove(bob)
    const namesake = await eve.add('bob')
    expect(await vault.restorePersonal(eve.session, namesake.fingerprint)).toEqual([])
    await eve.remove(namesake)
    await alice.add('bob', undefined, { key: laptop.key })
    await vault.restorePersonal(alice.session, laptop.fingerprint)
    expect(await laptop.read('bob')).toEqual({ MINE: '1' })
    await expect(laptop.read()).rejects.toEqual(refusal('no-access'))
  })

  it.each(['admin', 'token', 'recovery', 'stranger', 'namesake'])(
    'refuses a forged change of keys: %s',
    async (who) => {
      const { team, alice, bob, eve } = await withBob(found)
      const { fingerprint: member, line: key } = generateKey().publicKey
      const author =
        who === 'admin'
          ? eve
          : await alice.add('other', 'read', who === 'token' || who === 'recovery' ? { kind: who } : {})
      const person = who === 'admin' ? bob.fingerprint : author.fingerprint
      const changes = {
        stranger: { do: 'remove-member', member: bob.fingerprint, pins: {}, person: bob.fingerprint },
        namesake: {
          do: 'grant',
          role: 'owner',
          restores: true,
          environment: (await bob.environment('bob')).id,
          member: author.fingerprint,
        },
      }
      const added = { do: 'add-member', member, name: 'k', key, kind: 'person', admin: false, person, confirmed: true }
      await team.plant(team.forgeAccess(author.key, await alice.log(), changes[who] ?? added))
      await expect(alice.read()).rejects.toEqual(refusal('integrity', 'had no right'))
    },
  )
}
