import { generateKey, keyFromPassphrase, keyFromSeed, newKdf, sha256 } from '@coffret/crypto'
import { identify } from '@coffret/project/keys'
import { runTask } from '@coffret/vault/internal'
import { beforeEach, expect, it, vi } from 'vitest'
import { signingKeys } from '../../packages/project/src/storage/http/signing-keys'
import { refusal } from '../../packages/vault/test/behaviour/team'
import { scratch } from '../support'
import { newWorld } from './world'

// What is counted is the work that a client agrees to do, so Argon2id itself need not run.
vi.mock('@coffret/crypto', async (original) => ({ ...(await original()), keyFromPassphrase: vi.fn() }))
const standIn = (passphrase, { salt }) => keyFromSeed(Buffer.from(sha256(passphrase + salt), 'hex'))
beforeEach(() => void keyFromPassphrase.mockReset().mockImplementation(async (...args) => standIn(...args)))

const costOf = ({ memoryMiB, passes }) => memoryMiB * passes
const spent = () => keyFromPassphrase.mock.calls.reduce((sum, [, kdf]) => sum + costOf(kdf), 0)
const SIXTEEN_USUAL = 16 * costOf(newKdf())
const dearest = () => ({ ...newKdf(), memoryMiB: 1024, passes: 10 })
const knowing = (passphrase) => ({
  cwd: scratch(),
  env: { HOME: scratch(), COFFRET_PASSPHRASE: passphrase },
  warn() {},
})

/** A log to which an admin's changed client has added recovery members with these settings. */
async function logWith(settings) {
  const { team, alice } = await newWorld()
  const changes = settings.map((kdf, index) => {
    const { fingerprint: member, line: key } = generateKey().publicKey
    return { do: 'add-member', member, name: `r${index}`, key, kind: 'recovery', admin: false, kdf }
  })
  await team.plant(team.forgeAccess(alice.key, await alice.log(), ...changes))
  return alice.log()
}

it.each([{ memoryMiB: 1025 }, { passes: 11 }, { passes: 2 ** 31 }])('refuses a stored cost of %j', async (cost) => {
  await expect(logWith([{ ...newKdf(), ...cost }])).rejects.toEqual(refusal('integrity', 'malformed'))
})

it.each([
  ['usual', newKdf],
  ['highest', dearest],
])('does bounded work for 990 recovery members at the %s cost', async (_, kdf) => {
  const log = await logWith(Array.from({ length: 990 }, kdf))
  await expect(runTask(identify(knowing('wrong'), log))).rejects.toEqual(refusal('no-access', 'too long to try'))
  expect(spent()).toBeGreaterThan(0)
  expect(spent()).toBeLessThanOrEqual(SIXTEEN_USUAL)
})

it('does bounded work for whatever costs an HTTP vault sends', async () => {
  const keys = signingKeys(knowing('wrong'), { recoveries: async () => Array.from({ length: 1000 }, dearest) })
  const tryAll = async () => {
    while (!(await keys.next()).done);
  }
  await expect(tryAll()).rejects.toEqual(refusal('no-access', 'too long to try'))
  expect(spent()).toBeLessThanOrEqual(SIXTEEN_USUAL)
})

it('opens with the last of sixteen recovery members, and refuses to add another', async () => {
  const { alice } = await newWorld()
  const add = (name, kdf = newKdf()) => alice.add(name, undefined, { key: standIn(name, kdf), kind: 'recovery', kdf })
  for (let index = 1; index < 16; index++) await add(`r${index}`)
  const last = await add('last')
  await expect(add('another')).rejects.toEqual(refusal('invalid', 'limit of 16 recovery passphrases'))
  expect((await runTask(identify(knowing('last'), await alice.log()))).key.publicKey).toEqual(last.key.publicKey)
})
