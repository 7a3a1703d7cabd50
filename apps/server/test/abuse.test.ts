import { memoryBackend } from '@coffret/backend'
import { sha256 } from '@coffret/crypto'
import * as vault from '@coffret/vault/internal'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { networkOf } from '../src/address'
import { Logs } from '../src/vault/logs'
import { Storage } from '../src/vault/storage'
import { startServer } from './support/server'
import { machineMemory, Person, refusal, signed, siteAt, Team, teamAt } from './support/vault'
import { Client } from './vaultdotenv/client'

const start = (variables = {}, database?) => startServer('sqlite', { open: true, variables, database })
const backendOf = (person) => person.session.store.backend
const poll = (person, options?) => signed(person, 'refs/get', { names: ['access'] }, options)
const create = (name) => ({ do: 'create-environment', name, layer: '' })

async function statusesOf(count, send) {
  const statuses = []
  for (let index = 0; index < count; index++) statuses.push((await send(index)).status)
  return statuses
}

afterEach(() => vi.restoreAllMocks())

describe('checking an access log', () => {
  it('is not begun for a member whose swap is no sound append', async () => {
    const { url } = await start()
    const team = await teamAt(url)
    const bob = await team.alice.add('bob')
    const log = await bob.log()
    const [one, rival] = ['a', 'b'].map((name) => team.forgeAccess(bob.key, log, create(name)))
    const two = team.forgeAccess(bob.key, one.log, create('c'))
    const forged = team.forgeAccess(new Person(team, 'eve').key, log, create('d'))
    await backendOf(bob).putObjects([one, rival, two, forged].map(({ object }) => object))
    const verify = vi.spyOn(Logs.prototype, 'verify')
    const swap = (...next) => signed(bob, 'refs/swap', { name: 'access', expected: log.heads, next }).to(url)
    for (const next of [[one.id, rival.id], [two.id], [team.id]]) expect((await swap(...next)).status).toBe(403)
    expect(await statusesOf(61, () => swap(forged.id))).toEqual([...Array(60).fill(422), 429])
    expect(verify).not.toHaveBeenCalled()
  })

  it("is rationed for an admin and for an upload, and a sound append isn't", async () => {
    const { url } = await start()
    const team = await teamAt(url)
    const { alice } = team
    let log = await alice.log()
    for (let count = 0; count < 65; count++) {
      const next = team.forgeAccess(alice.key, log, create(`e${count}`))
      await backendOf(alice).putObjects([next.object])
      expect(await backendOf(alice).swapRef('access', log.heads, [next.id])).toBe(true)
      log = next.log
    }
    const next = [sha256('a'), sha256('b')]
    const swap = (expected, project) =>
      signed(alice, 'refs/swap', { name: 'access', expected, next }, { project }).to(url)
    const rationed = [...Array(20).fill(422), 429]
    expect(await statusesOf(21, () => swap(log.heads, team.id))).toEqual(rationed)
    expect(await statusesOf(21, (index) => swap([], sha256(`${index}`)))).toEqual(rationed)
  })

  it('tells a member who restores lost records to ask an admin', async () => {
    const team = await teamAt((await start()).url)
    const { alice } = team
    const bob = await alice.add('bob', 'write')
    const { heads } = await alice.log()
    for (const name of ['carol', 'dave']) await alice.add(name)
    for (const person of [alice, bob]) await Object.assign(person, { memory: machineMemory() }).read()
    await backendOf(alice).swapRef('access', await team.heads('access'), heads)
    const restore = ({ session, key }) => vault.restoreStore(session.store, async () => key)
    await expect(restore(bob)).rejects.toEqual(refusal('no-access', /only an admin.*\nAsk alice.*trust --restore/))
    expect(await restore(alice)).toContain('the access log')
    expect(await bob.read()).toEqual({})
  })
})

describe('what lies below access/', () => {
  const junk = { key: `access/${sha256('junk')}`, bytes: Buffer.from('junk') }

  it('must be an access record, and a move leaves anything else behind', async () => {
    const memory = memoryBackend()
    const team = await Team.found({ connect: () => memory })
    await memory.putObjects([junk])
    const backend = siteAt((await start()).url).connect(team.id, team.alice.key)
    await vault.moveProject(team.alice.session, backend)
    const [root] = await backend.getObjects([`access/${team.id}`])
    for (const object of [junk, { key: `access/below/${team.id}`, bytes: root }]) {
      await expect(backend.putObjects([object])).rejects.toEqual(refusal('invalid', 'only access records'))
    }
    expect(await backend.listObjects('access/')).toEqual([`access/${team.id}`])
  })

  it('is read only within a bound at a cold start, which still finds the whole log', async () => {
    const first = await start()
    const team = await teamAt(first.url)
    const bob = await team.alice.add('bob')
    const filler = (name, size) => ({ key: `access/${name}`, bytes: Buffer.alloc(size) })
    const objects = [
      ...Array.from({ length: 5 }, (_, index) => filler(`0000a${index}`, 4_000_000)),
      ...Array.from({ length: 1000 }, (_, index) => filler(`0000b${index}`, 16_384)),
    ]
    await first.services.batch(new Storage(first.db, team.id).put(objects))
    const read = vi.spyOn(Storage.prototype, 'everyObject')
    expect((await poll(bob).to((await start({}, first.database)).url)).status).toBe(200)
    const loaded = read.mock.settledResults.flatMap(({ value }) => value).reduce((sum, each) => sum + each.length, 0)
    expect(loaded).toBeLessThan(9_000_000)
  })
})

it('counts a blocked key against its address, and records it once', async () => {
  const { url, services } = await start({ COFFRET_SERVER_ADDRESS_RATE: '12' })
  const team = await teamAt(url)
  const bob = await team.alice.add('bob')
  await services.projects.setBlocked(team.id, bob.fingerprint, true)
  const send = (_, index) => poll(bob).to(url, { headers: index % 2 ? { 'coffret-session': `${index}` } : {} })
  const replies = await Promise.all(Array.from({ length: 30 }, send))
  expect(replies.filter(({ status }) => status === 429).length).toBeGreaterThanOrEqual(18)
  expect(await services.audit.list({ action: 'denied' })).toHaveLength(1)
})

it('serves no vaultdotenv write as a read, used or not', async () => {
  const client = await new Client((await start()).url).init('shop')
  await client.push()
  const push = client.sign({ environment: 'production', secrets: 'YQ==' })
  const rollback = client.sign({ environment: 'production', version: 1 })
  expect((await client.plain('secrets/pull', ...push)).status).toBe(401)
  expect((await client.plain('secrets/push', ...push)).status).toBe(200)
  expect((await client.plain('secrets/rollback', ...rollback)).status).toBe(200)
  for (const path of ['secrets/pull', 'secrets/versions', 'secrets/current-version', 'devices/list']) {
    for (const used of [push, rollback]) expect((await client.plain(path, ...used)).status, path).toBe(401)
  }
  expect((await client.pull()).body.version).toBe(3)
})

describe('an IPv6 address', () => {
  it.each([
    ['192.0.2.1', '192.0.2.1'],
    ['2001:db8:1:2:3:4:5:6', '2001:db8:1:2::/64'],
    ['2001:0DB8:0001:0002::192.0.2.1', '2001:db8:1:2::/64'],
    ['2001::1:2:3:4:5', '2001:0:0:1::/64'],
    ['fe80::1%eth0', 'fe80:0:0:0::/64'],
    ['::', '0:0:0:0::/64'],
    ['::ffff:c000:201', '192.0.2.1'],
    ['unknown', 'unknown'],
  ])('%s is counted as %s', (address, network) => expect(networkOf(address)).toBe(network))

  it('shares every limit with the rest of its /64', async () => {
    const { url, db } = await start({ COFFRET_SERVER_PROXIES: '127.0.0.1', COFFRET_SERVER_ADDRESS_RATE: '6' })
    const eve = new Person(await teamAt(url), 'eve')
    const from = (address) => ({ 'x-forwarded-for': address })
    const client = new Client(url)
    await client.plain('project/create', { project_name: 'x' }, from('2001:db8::a'))
    await client.plain('cli/auth/start', {}, from('2001:db8::b'))
    await fetch(`${url}/metrics`, { headers: from('2001:db8::c') })
    const statuses = await statusesOf(4, (index) => poll(eve).to(url, { headers: from(`2001:db8::${index}`) }))
    expect(statuses).toEqual([403, 403, 403, 429])
    expect((await poll(eve).to(url, { headers: from('2001:db8:0:1::1') })).status).toBe(403)
    const buckets = await db.selectFrom('rate_limits').select('bucket').where('bucket', 'like', '%2001:%').execute()
    expect(buckets.filter(({ bucket }) => !bucket.endsWith('::/64'))).toEqual([])
  })
})

it('takes only requests signed for one of its own names, once it knows them', async () => {
  const first = await start()
  const { alice } = await teamAt(first.url)
  const names = {
    COFFRET_SERVER_URL: 'https://vault.example/base',
    COFFRET_SERVER_ALIASES: 'https://inner.example:8443',
  }
  const { url, services } = await start(names, first.database)
  for (const origin of ['https://vault.example', 'https://inner.example:8443']) {
    expect((await poll(alice, { origin }).to(url)).status).toBe(200)
  }
  for (const origin of ['https://relay.example', undefined]) {
    expect(await poll(alice, { origin }).to(url)).toMatchObject({ status: 401, code: 'origin' })
  }
  const headers = { 'coffret-origin': 'https://vault.example' }
  expect((await poll(alice, { origin: 'https://relay.example' }).to(url, { headers })).code).toBe('signature')
  await expect(siteAt(url).connect(alice.team.id, alice.key).listRefs('')).rejects.toEqual(
    refusal('unreachable', 'ALIASES'),
  )
  services.config.origins.push(url)
  expect(await siteAt(url).connect(alice.team.id, alice.key).listRefs('')).toContain('access')
})
