import { memoryBackend } from '@coffret/backend'
import { encodeFrames } from '@coffret/backend-http/protocol'
import { sha256 } from '@coffret/crypto'
import * as vault from '@coffret/vault/internal'
import { beforeAll, describe, expect, it } from 'vitest'
import { onEachDatabase, startServer } from './support/server'
import { Person, refusal, signed, siteAt, Team, teamAt } from './support/vault'

const PRODUCTION = vault.refOf({ name: 'production', layer: '' })
const FILES = `${PRODUCTION.replace('versions', 'files')}/`
const MOVED = 'f'.repeat(64)

const backendOf = (person) => person.session.store.backend
const objectIn = (folder, text) => ({ key: folder + sha256(text), bytes: Buffer.from(text) })
const noAccess = (text) => refusal('no-access', text)

// Every call here goes straight to the server, past the checks that an honest client makes first.
onEachDatabase('the access log, as the server enforces it', (dialect) => {
  let server
  beforeAll(async () => {
    server = await startServer(dialect, { open: true })
  })

  it("shows an environment's versions and files to its readers, and to no admin besides", async () => {
    const team = await teamAt(server.url)
    const { alice } = team
    const file = objectIn(FILES, 'a chunk')
    await backendOf(alice).putObjects([file])
    const [reader, other, admin] = [
      await alice.add('r', 'read'),
      await alice.add('o'),
      await alice.add('a', undefined, { admin: true }),
    ]
    const head = `${PRODUCTION}/${await team.heads(PRODUCTION)}`
    expect(await backendOf(reader).getObjects([head, file.key])).not.toContain(undefined)
    for (const person of [other, admin]) {
      for (const key of [head, file.key]) {
        await expect(backendOf(person).getObjects([`access/${team.id}`, key])).rejects.toEqual(
          noAccess('may not read production'),
        )
      }
    }
    await expect(backendOf(other).listObjects(`${PRODUCTION}/`)).rejects.toEqual(noAccess('may not read'))
    expect((await backendOf(other).listObjects('')).filter((key) => !key.startsWith('access/'))).toEqual([])
    expect(await backendOf(admin).listObjects('files/')).toEqual([])
  })

  it('lets only writers store, delete, or move a ref', async () => {
    const team = await teamAt(server.url)
    const { alice } = team
    const [first] = await team.heads(PRODUCTION)
    const people = [
      await alice.add('r', 'read'),
      await alice.add('t', 'read', { kind: 'token' }),
      await alice.add('a', undefined, { admin: true }),
    ]
    const heads = await team.heads(PRODUCTION)
    for (const backend of people.map(backendOf)) {
      await expect(backend.swapRef(PRODUCTION, heads, [first])).rejects.toEqual(noAccess('may not write'))
      await expect(backend.swapRef(PRODUCTION, heads, [])).rejects.toEqual(noAccess('may not write'))
      await expect(backend.deleteObjects([`${PRODUCTION}/${first}`])).rejects.toEqual(noAccess('may not write'))
      await expect(backend.putObjects([objectIn(FILES, 'x')])).rejects.toEqual(noAccess('may not write'))
    }
    await expect(backendOf(people[1]).putObjects([objectIn('probes/', 'x')])).rejects.toEqual(noAccess('only reads'))
    expect(await team.heads(PRODUCTION)).toEqual(heads)
  })

  it('keeps even a writer from breaking what readers need', async () => {
    const team = await teamAt(server.url)
    const backend = backendOf(await team.alice.add('w', 'write'))
    const heads = await team.heads(PRODUCTION)
    const [head, root] = [`${PRODUCTION}/${heads}`, `access/${team.id}`]
    for (const key of [head, root]) {
      await expect(backend.putObjects([{ key, bytes: Buffer.from('other') }])).rejects.toEqual(
        refusal('invalid', 'SHA-256'),
      )
      await expect(backend.deleteObjects([key])).rejects.toEqual(refusal('conflict', 'in use'))
    }
    const forged = team.forgeVersion(new Person(team, 'eve').key, await team.alice.snapshot(), { A: '1' })
    await backend.putObjects([forged.object])
    for (const id of [forged.id, 'a'.repeat(64)]) {
      await expect(backend.swapRef(PRODUCTION, heads, [id])).rejects.toEqual(
        refusal('integrity', 'not a stored version'),
      )
    }
    await expect(backend.swapRef(PRODUCTION, heads, [...heads, MOVED])).rejects.toEqual(noAccess('not an admin'))
    expect(await team.alice.errors()).toEqual([])
  })

  it('takes no access record without the right, and no shorter log but from an admin', async () => {
    const team = await teamAt(server.url)
    const { alice } = team
    const bob = await alice.add('bob', 'owner')
    const before = await alice.log()
    const environment = (await alice.environment()).id
    await alice.grant(bob, 'write')
    const log = await alice.log()
    const backend = backendOf(bob)
    const attempt = async ({ id, object }, beside = []) => {
      await backend.putObjects([object])
      return backend.swapRef('access', log.heads, [...beside, id])
    }
    const grant = { do: 'grant', environment, member: bob.fingerprint, role: 'owner' }
    await expect(attempt(team.forgeAccess(bob.key, log, grant))).rejects.toEqual(refusal('integrity', 'no right'))
    await expect(attempt(team.forgeAccess(bob.key, before, grant))).rejects.toEqual(noAccess('not an admin'))
    await expect(attempt(team.forgeAccess(bob.key, before, grant), log.heads)).rejects.toEqual(noAccess('not an admin'))
    const counter = { do: 'revoke', environment, member: alice.fingerprint, pins: [] }
    const disputed = team.forgeAccess(bob.key, before, counter)
    await expect(attempt(disputed, log.heads)).rejects.toEqual(noAccess('not an admin'))
    await expect(backendOf(alice).swapRef('access', log.heads, [...log.heads, disputed.id])).rejects.toEqual(
      refusal('conflict', 'contradict'),
    )
    for (const next of [before.heads, [], [...log.heads, MOVED]]) {
      await expect(backend.swapRef('access', log.heads, next)).rejects.toEqual(noAccess('not an admin'))
    }
    expect(await team.heads('access')).toEqual(log.heads)
  })

  it('answers a removed or blocked key with 403 at once', async () => {
    const team = await teamAt(server.url)
    const [bob, carol] = [await team.alice.add('bob', 'write'), await team.alice.add('carol', 'write')]
    const poll = (person) => signed(person, 'refs/get', { names: [PRODUCTION] }).to(server.url)
    expect([(await poll(bob)).status, (await poll(carol)).status]).toEqual([200, 200])
    await team.alice.remove(bob)
    await server.db.updateTable('devices').set({ blocked: 1 }).where('fingerprint', '=', carol.fingerprint).execute()
    expect(await poll(bob)).toMatchObject({ status: 403, code: 'revoked' })
    expect(await poll(carol)).toMatchObject({ status: 403, code: 'blocked' })
    await expect(backendOf(bob).putObjects([objectIn(FILES, 'x')])).rejects.toEqual(noAccess('removed'))
    await expect(vault.leaveRequest(carol.session, 'again')).rejects.toEqual(noAccess('blocked'))
  })

  it("lets another project's admin do nothing but leave a request for their own key", async () => {
    const [team, other] = [await teamAt(server.url), await teamAt(server.url)]
    const stranger = new Person(team, 'stranger', other.alice.key)
    const calls = {
      'refs/get': { names: ['access'] },
      'refs/list': {},
      'refs/swap': { name: 'x', expected: [], next: [team.id] },
      'objects/get': { keys: [`access/${team.id}`] },
      'objects/list': { prefix: 'requests/' },
      'objects/put': encodeFrames([objectIn('access/', 'x')]),
      'objects/delete': { keys: ['x'] },
      audit: {},
    }
    for (const [operation, content] of Object.entries(calls)) {
      expect(await signed(stranger, operation, content).to(server.url), operation).toMatchObject({
        status: 403,
        code: 'not-member',
      })
    }
    await expect(backendOf(stranger).putObjects([objectIn('requests/', 'junk')])).rejects.toEqual(refusal('invalid'))
    await vault.leaveRequest(stranger.session, 'first')
    await vault.leaveRequest(stranger.session, 'second')
    const keys = await backendOf(team.alice).listObjects('requests/')
    const [bytes] = await backendOf(team.alice).getObjects(keys)
    await expect(backendOf(new Person(team, 'eve')).putObjects([{ key: keys[0], bytes }])).rejects.toEqual(
      refusal('invalid'),
    )
    await expect(backendOf(await team.alice.add('bob')).deleteObjects(keys)).rejects.toEqual(noAccess('not an admin'))
    expect(await vault.listDevices(team.alice.session.store)).toMatchObject([{ name: 'second', status: 'pending' }])
    expect(keys).toHaveLength(1)
  })

  it('lets an admin who reads nothing see the status, verify, prune, delete an environment and destroy', async () => {
    const team = await teamAt(server.url)
    await team.alice.write({ A: '1' })
    await backendOf(team.alice).putObjects([objectIn(FILES, 'a chunk')])
    const admin = await team.alice.add('admin', undefined, { admin: true })
    const { environments } = await vault.projectStatus(admin.session)
    expect(environments.map(({ state }) => state)).toEqual(['closed', 'closed'])
    expect(await admin.verify()).toMatchObject({
      unreferenced: 0,
      findings: [{ message: expect.stringMatching(/^not checked.*production, staging$/) }],
    })
    expect(await vault.pruneLeftovers(admin.session)).toBe(0)

    const keys = async () =>
      (await server.db.selectFrom('objects').select('key').where('project_id', '=', team.id).execute()).map(
        ({ key }) => key,
      )
    await vault.deleteEnvironment(admin.session, await admin.environment())
    expect((await keys()).filter((key) => key.includes('production'))).toEqual([])
    await vault.eraseProject(backendOf(admin))
    expect(await keys()).toEqual([])
    expect(await server.db.selectFrom('projects').select('id').where('id', '=', team.id).execute()).toEqual([])
  })

  it("moves in, out and back with other people's environments, and records the export", async () => {
    const memory = memoryBackend()
    const team = await Team.found({ connect: () => memory })
    const { alice } = team
    const bob = await alice.add('bob', 'write')
    await vault.createEnvironment(bob.session, 'bob')
    await bob.write({ MINE: '1' }, 'bob')
    const chunk = objectIn(`${vault.refOf({ name: 'bob', layer: '' }).replace('versions', 'files')}/`, 'a chunk')
    await memory.putObjects([chunk])
    await vault.leaveRequest(new Person(team, 'laptop').session, 'laptop')
    const [onServer, elsewhere] = [siteAt(server.url), memoryBackend()]
    for (const [round, site] of [onServer, { connect: () => elsewhere }, onServer].entries()) {
      await vault.moveProject(alice.session, site.connect(team.id, alice.key))
      await expect(bob.write({ LATE: '1' }, 'bob')).rejects.toEqual(refusal('failure', 'has moved'))
      team.site = site
      await bob.write({ ROUND: String(round) }, 'bob')
      expect(await bob.read('bob')).toEqual({ MINE: '1', ROUND: String(round) })
      expect(await backendOf(bob).getObjects([chunk.key])).not.toContain(undefined)
      expect(await bob.errors()).toEqual([])
    }
    expect(await vault.listDevices(alice.session.store)).toMatchObject([{ name: 'laptop' }])
    await expect(backendOf(alice).getObjects([chunk.key])).rejects.toEqual(noAccess('may not read'))
    const { entries } = await signed(alice, 'audit', { action: 'export' }).to(server.url)
    expect(entries).toContainEqual(expect.objectContaining({ actor: 'alice', environment: 'bob' }))
  })
})

describe('creating a project', () => {
  it('needs an account unless the server is open, and stores nothing without one', async () => {
    const { url, db } = await startServer()
    await expect(teamAt(url)).rejects.toEqual(noAccess(`coffret login ${url}`))
    await expect(teamAt(url, { token: () => 'made-up' })).rejects.toEqual(noAccess('login has ended'))
    for (const table of ['projects', 'drafts', 'objects'])
      expect(await db.selectFrom(table).selectAll().execute()).toEqual([])
  })

  it('takes only a log whose admin sends it, keeps others out of an upload, and discards one that is left', async () => {
    let now = Date.now()
    const server = await startServer('sqlite', { open: true, now: () => now })
    const memory = memoryBackend()
    const team = await Team.found({ connect: () => memory })
    const [root] = await memory.getObjects([`access/${team.id}`])
    team.site = siteAt(server.url)
    const eve = backendOf(new Person(team, 'eve'))
    await eve.putObjects([{ key: `access/${team.id}`, bytes: root }])
    await expect(eve.swapRef('access', [], [team.id])).rejects.toEqual(noAccess('not a member'))
    await expect(team.heads('access')).rejects.toEqual(noAccess('another key is uploading'))
    now += 86_400_001
    await server.sweep()
    now = Date.now()
    expect(await backendOf(team.alice).listObjects('')).toEqual([])
  })
})
