import { readAge } from '@coffret/crypto'
import { expect, it } from 'vitest'
import * as vault from '../../src/internal'
import { Person, refusal } from './team'

const opens = (person, version) => readAge(version.body).unwrap(person.key) !== undefined

export function accessBehaviour(found) {
  it('opens an environment to those who were granted it, and to no admin besides', async () => {
    const { alice } = await found()
    await alice.write({ A: '1' })
    const bob = await alice.add('bob', 'read')
    const admin = await alice.add('admin', undefined, { admin: true })
    expect(await bob.read()).toEqual({ A: '1' })
    await expect(bob.read('staging')).rejects.toEqual(refusal('no-access'))
    await expect(admin.read()).rejects.toEqual(refusal('no-access'))
    expect(opens(admin, (await alice.snapshot()).heads[0])).toBe(false)
  })

  it('lets readers not write, writers not grant, and only admins add', async () => {
    const { alice } = await found()
    const [reader, writer] = [await alice.add('reader', 'read'), await alice.add('writer', 'write')]
    await expect(reader.write({ A: '1' })).rejects.toEqual(refusal('no-access', 'may not write'))
    await expect(writer.grant(reader, 'write')).rejects.toEqual(refusal('no-access', 'Ask alice'))
    await expect(writer.add('friend')).rejects.toEqual(refusal('no-access', 'not an admin'))
    await writer.write({ A: '2' })
    expect(await reader.read()).toEqual({ A: '2' })
  })

  it('lets any person create an environment, and no token', async () => {
    const { alice } = await found()
    const [bob, token] = [await alice.add('bob'), await alice.add('ci', 'read', { kind: 'token' })]
    await vault.createEnvironment(bob.session, 'bob')
    await bob.write({ MINE: '1' }, 'bob')
    expect(await bob.read('bob')).toEqual({ MINE: '1' })
    await expect(alice.read('bob')).rejects.toEqual(refusal('no-access'))
    await expect(vault.createEnvironment(token.session, 'ci')).rejects.toEqual(refusal('no-access'))
    await expect(alice.grant(token, 'write')).rejects.toEqual(refusal('usage', 'only reads'))
  })

  it('keeps the last admin and the last owner', async () => {
    const { alice } = await found()
    await expect(alice.remove(alice)).rejects.toEqual(refusal('failure', 'last admin'))
    await expect(alice.grant(alice, 'write')).rejects.toEqual(refusal('failure', 'last owner'))
    const bob = await alice.add('bob', 'write', { admin: true })
    await expect(bob.remove(alice)).rejects.toEqual(refusal('failure', 'last owner of production, staging'))
  })

  it('encrypts nothing more for a removed member, and lists what they knew until it changes', async () => {
    const { alice } = await found()
    const bob = await alice.add('bob', 'write')
    await bob.write({ A: 'old', B: 'old' })
    const removal = await alice.remove(bob)
    expect([removal.done.map(({ name }) => name), removal.unfinished]).toEqual([['production'], []])
    await expect(bob.read()).rejects.toEqual(refusal('no-access'))
    expect(opens(bob, (await alice.snapshot()).heads[0])).toBe(false)

    const exposed = async () =>
      (await vault.listExposures(alice.session, [await alice.environment()])).exposed.map(({ name }) => name)
    expect(await exposed()).toEqual(['A', 'B'])
    await alice.write({ A: 'new' })
    expect(await exposed()).toEqual(['B'])
    await alice.write({ A: 'old' })
    expect(await exposed()).toEqual(['A', 'B'])
    expect(await alice.errors()).toEqual([])
  })

  it('names who can finish a removal that the admin cannot', async () => {
    const { alice } = await found()
    const [bob, admin] = [await alice.add('bob', 'write'), await alice.add('admin', undefined, { admin: true })]
    await bob.write({ A: '1' })
    const { unfinished } = await admin.remove(bob)
    expect(unfinished.map(({ error }) => error)).toEqual([refusal('no-access', 'Ask alice to run `coffret env rotate')])
    const messages = async () => (await vault.projectStatus(alice.session)).findings.map(({ message }) => message)
    expect(await messages()).toContain('production is still encrypted for bob, who lost access')
    expect(await alice.read()).toEqual({ A: '1' })
    await vault.rotateEnvironment(alice.session, await alice.environment())
    expect((await messages()).join()).not.toContain('still encrypted')
  })

  it('lets an approved device read at once', async () => {
    const team = await found()
    const { alice } = team
    await alice.write({ A: '1' })
    const laptop = new Person(team, 'laptop')
    await vault.leaveRequest(laptop.session, 'laptop')
    await expect(laptop.read()).rejects.toEqual(refusal('no-access'))
    const devices = await vault.listDevices(alice.session.store)
    expect(() => vault.findDevice(devices, 'laptop', 'pending', alice.fingerprint)).toThrow('not the one you gave')
    const device = vault.findDevice(devices, 'laptop', 'pending', laptop.fingerprint)
    await vault.approveDevice(alice.session, device, [{ environment: await alice.environment(), role: 'read' }])
    expect(await laptop.read()).toEqual({ A: '1' })
    await alice.remove(laptop)
    expect(await vault.listDevices(alice.session.store)).toMatchObject([{ name: 'laptop', status: 'revoked' }])
  })

  it('keeps every member of several added at once', async () => {
    const { alice } = await found()
    await alice.write({ A: '1' })
    const added = await Promise.all(['b', 'c', 'd', 'e'].map((name) => alice.add(name, 'read')))
    for (const person of added) expect(await person.read()).toEqual({ A: '1' })
  })

  it('starts a deleted name afresh', async () => {
    const { alice } = await found()
    const bob = await alice.add('bob', 'read')
    await alice.write({ A: '1' })
    await vault.deleteEnvironment(alice.session, await alice.environment())
    await expect(alice.read()).rejects.toEqual(refusal('not-found'))
    await vault.createEnvironment(alice.session, 'production')
    expect(await alice.read()).toEqual({})
    await expect(bob.read()).rejects.toEqual(refusal('no-access'))
    expect(await alice.errors()).toEqual([])
  })
}
