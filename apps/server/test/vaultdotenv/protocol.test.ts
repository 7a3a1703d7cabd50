import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { vaultdotenv } from '../../src/vaultdotenv/index.js'
import { bearer, firstAccount, request } from '../accounts/visitor.js'
import { onEachDatabase, startServer } from '../support/server.js'
import { Client, sha256, signature } from './client.js'

const MINUTE = 60_000

onEachDatabase("vaultdotenv's protocol", (dialect) => {
  let server: Awaited<ReturnType<typeof startServer>>
  let alice: Awaited<ReturnType<typeof firstAccount>>
  const tokens = { alice: '', bob: '' }
  const newProject = (token = tokens.alice) => new Client(server.url).init('shop', token)

  beforeAll(async () => {
    server = await startServer(dialect, { open: true })
    alice = await firstAccount(server)
    tokens.alice = await alice.terminalToken()
    tokens.bob = await (await alice.invite('bob@example.test')).terminalToken()
  })

  it('refuses a replayed write: in any spelling, on another route, and on another instance', async () => {
    const client = await newProject()
    const other = dialect === 'd1' ? client : new Client((await startServer(dialect, server)).url)
    const { deviceId } = await client.otherDevice('second')
    for (const [path, fields, otherPath = path] of [
      ['secrets/push', { environment: 'production', secrets: 'YQ==' }],
      ['secrets/rollback', { environment: 'production', version: 1 }],
      ['devices/register', { device_name: 'third', device_hash: sha256('third') }],
      ['devices/approve', { device_id: deviceId }, 'devices/revoke'],
    ]) {
      const [body, headers] = client.sign(fields)
      const first = await Promise.all([client.plain(path, body, headers), other.plain(path, body, headers)])
      expect(first.map(({ status }) => status).sort()).toEqual([200, 401])
      const [time, digest] = headers['x-vault-signature'].split(',')
      for (const spelling of [` x=1, ${digest} ,${time}`, `${time},d=${digest.slice(2).toUpperCase()}`]) {
        expect((await other.plain(otherPath, body, { 'x-vault-signature': spelling })).status).toBe(401)
      }
    }
    const read = client.sign({ environment: 'production' })
    for (const _ of [1, 2]) expect((await client.plain('secrets/pull', ...read)).body.version).toBe(2)
  })

  it('keeps a revoked device out, whatever it sends', async () => {
    const owner = await newProject()
    await owner.push()
    const [revoked, blocked] = [await owner.otherDevice('revoked'), await owner.otherDevice('blocked')]
    for (const { deviceId } of [revoked, blocked]) await owner.signed('devices/approve', { device_id: deviceId })
    await owner.signed('devices/revoke', { device_id: revoked.deviceId })
    await alice.ok(`projects/${owner.id}/devices/block`, { device: blocked.deviceId })
    for (const device of [revoked, blocked]) {
      expect((await device.signed('devices/approve', { device_id: device.deviceId })).status).toBe(403)
      expect((await device.register('again')).body.status).toBe('revoked')
      for (const reply of [await device.pull(), await device.push()]) {
        expect(reply).toMatchObject({ status: 403, body: { error: 'Device not registered or revoked' } })
      }
    }
    expect(await alice.status(`projects/${owner.id}/devices/unblock`, { device: revoked.deviceId })).toBe(409)
    await alice.ok(`projects/${owner.id}/devices/unblock`, { device: blocked.deviceId })
    expect((await blocked.pull()).status).toBe(200)
  })

  it('lets nobody link a project by its id alone', async () => {
    const [linked, unlinked] = [await newProject(), await newProject('')]
    await unlinked.push()
    for (const project of [linked, unlinked]) expect((await project.link(tokens.bob)).status).toBe(403)
    expect((await linked.link(tokens.alice)).body).toEqual({ ok: true, already_linked: true })
    expect((await linked.link('unknown')).status).toBe(401)

    async function prove(client, fields) {
      const [body, headers] = client.sign(fields)
      return (await request(`${server.url}/v1/account/vaultdotenv`, body, { ...headers, ...bearer(tokens.bob) })).status
    }
    const login = sha256(tokens.bob)
    expect(await prove(linked, {})).toBe(403)
    expect(await prove(linked, { login: sha256(tokens.alice) })).toBe(403)
    expect(await prove(await linked.otherDevice('pending'), { login })).toBe(403)
    expect(await prove(unlinked, { login, project_id: linked.id })).toBe(403)
    const listed = async () => (await linked.plain('dashboard/projects', undefined, bearer(tokens.bob))).body.projects
    expect(await listed()).toEqual([])
    expect(await prove(linked, { login })).toBe(200)
    expect(await listed()).toMatchObject([{ id: linked.id }])
  })

  it("keeps a terminal's token from approving logins and revealing values", async () => {
    const client = await newProject()
    const { code } = (await client.plain('cli/auth/start', '')).body
    for (const path of ['dashboard/cli-auth/approve', `dashboard/projects/${client.id}/reveal-token`]) {
      expect((await client.plain(path, { code }, bearer(tokens.alice))).status).toBe(401)
    }
  })

  it("keeps one project's key from another's devices and reveal tokens", async () => {
    const [one, two] = [await newProject(), await newProject()]
    const { token } = await alice.ok(`projects/${one.id}/reveal-token`, {})
    expect((await two.signed('devices/revoke', { device_id: one.deviceId })).status).toBe(404)
    expect((await two.signed('secrets/pull', { device_hash: sha256(one.deviceSecret) })).status).toBe(403)
    expect((await two.signed('reveal-token/validate', { token })).body).toEqual({ valid: false, reason: 'not_found' })
    expect((await two.signed('reveal-token/validate', { token, project_id: one.id })).status).toBe(403)
  })

  it('numbers concurrent pushes without a gap, and approves one of several first devices', async () => {
    const client = await newProject()
    const pushes = await Promise.all(Array.from({ length: 12 }, () => client.push({ environment: 'new' })))
    expect(pushes.map(({ body }) => body.version).sort((a, b) => a - b)).toEqual(pushes.map((_, at) => at + 1))
    const events = (await alice.ok(`projects/${client.id}/audit?action=write`)).items
    expect(events.map(({ detail }) => detail)).toEqual(pushes.map((_, at) => `version ${12 - at}`))

    const empty = Object.assign(new Client(server.url), { register: () => {} })
    await empty.init('no devices')
    expect((await empty.push({ device_hash: undefined })).status).toBe(200)
    const register = (name) => empty.signed('devices/register', { device_name: name, device_hash: sha256(name) })
    const statuses = (await Promise.all(['a', 'b', 'c'].map(register))).map(({ body }) => body.status)
    expect(statuses.sort()).toEqual(['approved', 'pending', 'pending'])
  })

  it('stores a large version, and refuses a larger one with 413', async () => {
    const client = await newProject()
    const secrets = 'A'.repeat(1_800_000)
    await client.push({ secrets })
    expect((await client.push({ secrets: 'A'.repeat(2_000_000) })).status).toBe(413)
    expect(sha256((await client.pull()).body.secrets)).toBe(sha256(secrets))
  })

  it('answers any field of any type without failing', async () => {
    const client = await newProject()
    const listed = Object.keys((await (await fetch(`${server.url}/openapi.json`)).json()).paths)
    const paths = listed
      .filter((path) => path.startsWith('/api/v1/'))
      .map((path) => path.replace('/api/v1/', '').replace('{id}', '%00'))
    const odd = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('\0', '\ud800', 'production', 2 ** 70, -1))
    const names =
      'environment secrets key_names version device_name device_id token code login project_name auth_key_hash'
    const fields = fc.record(Object.fromEntries(names.split(' ').map((name) => [name, odd])), { requiredKeys: [] })
    for (const each of fc.sample(fields, { seed: 6, numRuns: 5 })) {
      for (const path of paths.filter((path) => !path.endsWith('login'))) {
        expect((await client.signed(path, each, bearer(tokens.alice))).status, path).toBeLessThan(500)
      }
    }
    expect(await client.plain('secrets/pull', '{')).toMatchObject({ status: 400 })
    expect((await client.plain('nothing', {})).body).toEqual({ error: 'Not found' })
  })
})

describe("vaultdotenv's protocol", () => {
  it('takes a signature from five minutes old to one minute ahead, and a reveal token for a minute', async () => {
    let time = Date.now()
    const server = await startServer('sqlite', { now: () => time })
    const alice = await firstAccount(server)
    const client = await new Client(server.url, () => time).init('shop', await alice.terminalToken())
    const body = JSON.stringify({ project_id: client.id })
    const at = async (offset) =>
      (await client.plain('devices/list', body, { 'x-vault-signature': signature(client.key, body, time + offset) }))
        .status
    expect(await Promise.all([-300_001, -300_000, 60_000, 60_001].map(at))).toEqual([401, 200, 200, 401])
    const { token } = await alice.ok(`projects/${client.id}/reveal-token`, {})
    time += MINUTE
    expect((await client.signed('reveal-token/validate', { token })).body).toEqual({ valid: false, reason: 'expired' })
  })

  it('stores nothing without an account unless the server is open, and forgets what nobody linked', async () => {
    let time = Date.now()
    const server = await startServer('sqlite', { now: () => time, variables: { COFFRET_SERVER_PROXIES: '127.0.0.1' } })
    const create = () => request(`${server.url}/api/v1/project/create`, { project_name: 'shop' })
    expect(await create()).toMatchObject({ status: 401, body: { error: expect.stringContaining('vde login') } })

    const token = await (await firstAccount(server)).terminalToken()
    const [kept, unlinked] = [new Client(server.url, () => time), new Client(server.url, () => time)]
    await Promise.all([kept.init('kept', token), unlinked.init('unlinked')])
    expect([(await kept.push()).status, (await unlinked.push()).status]).toEqual([200, 403])
    const elsewhere = { ...bearer(token), 'x-forwarded-for': '192.0.2.7' }
    expect((await unlinked.plain('dashboard/projects/link', { project_id: unlinked.id }, elsewhere)).status).toBe(403)
    time += 5 * MINUTE
    expect((await unlinked.link(token)).status).toBe(403)
    time += 24 * 60 * MINUTE
    await vaultdotenv.sweep(server.services)
    expect([(await kept.pull()).status, (await unlinked.pull()).body.error]).toEqual([200, 'Project not found'])
  })

  it('limits the devices that wait', async () => {
    const client = await new Client((await startServer('sqlite', { open: true })).url).init('shop')
    const register = (name) => client.signed('devices/register', { device_name: name, device_hash: sha256(name) })
    for (let count = 0; count < 100; count++) expect((await register(`device ${count}`)).status).toBe(200)
    expect((await register('one more')).status).toBe(429)
  })
})
