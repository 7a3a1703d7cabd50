import { scryptSync } from 'node:crypto'
import { expect, it } from 'vitest'
import { hashPassword } from '../../src/accounts/passwords.js'
import { startServer } from '../support/server.js'
import { request, Visitor } from './visitor.js'

it('takes a password from 12 characters on, and stores it at the stated cost', async () => {
  await expect(hashPassword('x'.repeat(11))).rejects.toThrow()
  const [, , salt, hash] = (await hashPassword('x'.repeat(12))).split('$')
  expect(scryptSync('x'.repeat(12), Buffer.from(salt, 'hex'), 32, { N: 16_384, r: 8, p: 5 }).toString('hex')).toBe(hash)
})

it('limits sign-ins for one email and from one address, and terminal logins from one address', async () => {
  const time = Date.now()
  const { url } = await startServer('sqlite', { now: () => time, variables: { COFFRET_SERVER_PROXIES: '127.0.0.1' } })
  const from = (host) => ({ 'x-forwarded-for': `192.0.2.${host}` })
  // A password that is too long counts, and is refused without the cost of a hash.
  const signIn = (name, host) =>
    new Visitor(url).status('sign-in', { email: `${name}@example.test`, password: 'x'.repeat(1025) }, from(host))
  const takenOf = async (attempt) => {
    let taken = 0
    while (taken < 200 && (await attempt(taken)) !== 429) taken++
    return taken
  }
  expect(await takenOf((index) => signIn('alice', index))).toBe(100)
  expect(await takenOf((index) => signIn(`user${index}`, 250))).toBe(100)
  expect(await takenOf(async () => (await request(`${url}/v1/account/login`, {}, from(251))).status)).toBe(60)
})
