import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { sha256 } from '@coffret/crypto'
import { describe, expect, it, onTestFinished } from 'vitest'
import { logCache } from '../../packages/project/src/machine/memory'
import { repository, scratch } from '../support'
import { User } from '../support/cli'

// Users hold stores like this one. If a test here fails, mend the code: the store is never made again.

const GOLDEN = join(repository, 'test/golden/fixtures/vault-1')
const text = (name) => readFileSync(join(GOLDEN, name), 'utf8')
const { project: ID } = JSON.parse(text('project/coffret.json'))
const PRODUCTION = { HOST: 'db.internal', PEM: 'é\n🔑', FROM_BOB: 'side', FROM_ALICE: 'main', PASSWORD: 'hunter2' }
const ALICE = { COFFRET_KEY: text('alice-ed25519') }
const BOB = { COFFRET_KEY: text('bob-rsa') }

function copyOf(name) {
  const folder = scratch()
  cpSync(join(GOLDEN, name), folder, { recursive: true })
  return folder
}

const holding = (variables) => new User('someone', copyOf('project')).with(variables)

describe('a vault of format 1', () => {
  it.each([
    ['an Ed25519 key', ALICE],
    ['an RSA key', BOB],
    ['a token', { COFFRET_KEY: text('token') }],
    ['a recovery passphrase', { COFFRET_PASSPHRASE: text('passphrase') }],
  ])('gives the merge of its two heads to %s', (_, variables) => {
    expect(holding(variables).values('-e', 'production')).toEqual(PRODUCTION)
  })

  it('verifies, and keeps its members, request, layer, history and exposures', () => {
    const alice = holding(ALICE)
    expect(alice.json('verify')).toMatchObject({ accessRecords: 9, versions: 19, decrypted: 19, findings: [] })
    expect(alice.json('key', 'list').members.map(({ name, kind, admin }) => [name, kind, admin])).toEqual([
      ['alice', 'person', true],
      ['bob', 'person', false],
      ['recovery', 'recovery', true],
      ['deploy', 'token', false],
    ])
    expect(alice.json('device', 'list').devices).toMatchObject([{ name: 'laptop', status: 'pending' }])
    expect(alice.in('api').values('-e', 'staging')).toEqual({ KNOWN: 'second', LAYER: 'api' })
    expect(alice.json('versions', '-e', 'staging').versions.map(({ number }) => number)).toEqual([6, 5, 4])
    expect(alice.json('rotation', 'list').variables).toMatchObject([{ name: 'KNOWN', knownTo: ['carol'] }])
  })

  it('takes a write that joins the heads, and a rollback to before they parted', () => {
    const bob = holding(BOB)
    bob.ok('set', 'NEW', '1', '-e', 'production')
    expect(bob.values('-e', 'production')).toEqual({ ...PRODUCTION, NEW: '1' })
    bob.ok('rollback', '--version', '2', '-e', 'production')
    expect(bob.values('-e', 'production')).toEqual({ HOST: 'db.internal', PEM: 'é\n🔑', OLD: '1' })
    bob.ok('verify')
  })
})

describe("a machine's files of format 1", () => {
  it('serve the offline copy', async () => {
    const closed = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
    onTestFinished(() => void closed.close())
    await once(closed, 'listening')
    const backend = `redis://127.0.0.1:${closed.address().port}/0`
    const bob = holding({ ...BOB, COFFRET_HOME: copyOf('machine'), COFFRET_BACKEND: backend })
    expect(Object.fromEntries(bob.childEnv('--offline', '-e', 'production'))).toMatchObject(PRODUCTION)
  })

  it('hold the verified access log', () => {
    const heads = readdirSync(join(GOLDEN, 'project/.coffret/refs/access'))
    const records = logCache(join(GOLDEN, 'machine/cache/projects', ID, 'access-log.json')).get(heads)
    expect([records.length, records[0].id]).toEqual([9, ID])
  })

  it('refuse a store that lacks a head which they have seen', () => {
    const store = copyOf('project/.coffret')
    const bob = holding({ ...BOB, COFFRET_HOME: copyOf('machine'), COFFRET_BACKEND: `file:${store}` })
    expect(bob.values('-e', 'production')).toEqual(PRODUCTION)
    const ref = join(store, 'refs/versions/production-5e27c1f11836626e')
    rmSync(join(ref, readdirSync(ref)[0]))
    const unused = bob.with({ COFFRET_HOME: copyOf('machine') })
    expect(unused.try('export', '-e', 'production')).toMatchObject({
      code: 4,
      stderr: expect.stringMatching(/gone back/),
    })
  })

  it('refuse another project in the folder that they pinned', () => {
    const home = copyOf('machine')
    const bob = holding({ ...BOB, COFFRET_HOME: home })
    const pinOf = (folder) => join(home, 'state/places', `${sha256(folder).slice(0, 32)}.json`)
    const [name] = readdirSync(join(home, 'state/places'))
    renameSync(pinOf(JSON.parse(text(`machine/state/places/${name}`)).place), pinOf(bob.cwd))
    writeFileSync(bob.path('coffret.json'), text('project/coffret.json').replace(ID, '0'.repeat(64)))
    expect(bob.try('export')).toMatchObject({
      code: 4,
      stderr: expect.stringContaining(`held project ${ID.slice(0, 12)}`),
    })
  })
})
