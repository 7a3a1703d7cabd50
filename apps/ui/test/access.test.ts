import { expect, it } from 'vitest'
import { scratch } from '../../../test/support'
import { newProject, User } from '../../../test/support/cli'
import { teammate, withSshKey } from '../../cli/test/teams/support'
import { open } from './support'

it('shows that a grant, a token and a revocation reach a base, and does only what was shown', async () => {
  const alice = newProject()
  alice.ok('set', 'KEY', 'live', '-e', 'production')
  const bob = teammate(alice, 'bob')
  const { ask, agree, idOf } = await open(alice)
  const grant = {
    member: bob.publicKey.fingerprint,
    environment: await idOf('staging'),
    role: 'read',
    everyLayer: false,
  }
  const { plan } = await ask('grant', grant)
  alice.ok('env', 'extend', 'staging', 'production', '--yes')
  const again = await ask('grant', { ...grant, agreed: plan })
  expect([again.done, again.effects[1]]).toEqual([
    undefined,
    'bob also gets to read production, which it inherits from.',
  ])
  expect(bob.try('get', 'KEY', '-e', 'production').code).toBe(3)
  await agree('grant', grant)
  expect(bob.values('-e', 'staging')).toEqual({ KEY: 'live' })

  const { token, effects } = await agree('token', { name: 'ci', environments: ['staging'] })
  expect(effects[1]).toContain('production')
  expect(new User('ci', alice.cwd, scratch(), { COFFRET_KEY: token }).values('-e', 'staging')).toEqual({ KEY: 'live' })

  const revoked = await agree('revoke', { member: grant.member, environment: await idOf('production') })
  expect(revoked.effects[1]).toContain('They also lose staging')
  expect(bob.try('list', '-e', 'staging').code).toBe(3)
  expect((await ask('rotation')).items).toMatchObject([{ name: 'KEY', knownTo: ['bob'] }])
})

it('approves a device only by its fingerprint, and gives a member no more than their role', async () => {
  const alice = newProject()
  alice.ok('set', 'KEY', 'live', '-e', 'production')
  const bob = withSshKey('bob', alice)
  bob.ok('device', 'register', '--name', 'bob')
  const { ask, agree, idOf } = await open(alice)
  const [{ id }] = await ask('requests')
  const approval = { id, environments: ['development'], role: 'read' }
  for (const fingerprint of ['', (await ask('people'))[0].fingerprint]) {
    await expect(agree('approve', { ...approval, fingerprint })).rejects.toThrow('not the one you gave')
  }
  await agree('approve', { ...approval, fingerprint: bob.publicKey.fingerprint })

  const his = await open(bob)
  const production = await idOf('production')
  expect((await his.ask('grid')).rows).toEqual([])
  for (const route of ['value', 'stored']) {
    await expect(his.ask(route, { environment: production, name: 'KEY' })).rejects.toThrow('production')
  }
  expect((await his.save([{ ...(await his.at('development', 'X')), do: 'set', value: '1' }])).layers).toEqual([])
  await expect(his.agree('token', { name: 'ci', environments: ['development'] })).rejects.toThrow('admin')

  await agree('offboard', { member: bob.publicKey.fingerprint, allowOwnerless: false })
  await expect(his.ask('grid')).rejects.toThrow()
  expect([his.errors, his.received.join().includes('live')]).toEqual([[], false])
})
