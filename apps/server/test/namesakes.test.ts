import { memoryBackend } from '@coffret/backend'
import { sha256 } from '@coffret/crypto'
import * as vault from '@coffret/vault/internal'
import { beforeAll, expect, it } from 'vitest'
import { onEachDatabase, startServer } from './support/server'
import { refusal, siteAt, Team, teamAt } from './support/vault'

const PLACE = { name: 'production', layer: '' }
const PRODUCTION = vault.refOf(PLACE)
const CREATE = { do: 'create-environment', ...PLACE }
const CHUNK = { key: `${PRODUCTION.replace('versions', 'files')}/${sha256('x')}`, bytes: Buffer.from('x') }

const backendOf = (person) => person.session.store.backend
const noAccess = (text) => refusal('no-access', text)

/** Appends changes that an honest client would not make. */
async function append(person, ...changes) {
  const log = await person.log()
  const { id, object } = person.team.forgeAccess(person.key, log, ...changes)
  await backendOf(person).putObjects([object])
  return backendOf(person).swapRef('access', log.heads, [id])
}

onEachDatabase("an environment's folder", (dialect) => {
  let server
  beforeAll(async () => {
    server = await startServer(dialect, { open: true })
  })

  async function filled(team) {
    await team.alice.write({ A: '1' })
    await backendOf(team.alice).putObjects([CHUNK])
    return team
  }

  async function stored(team) {
    const rows = await server.db.selectFrom('objects').select('key').where('project_id', '=', team.id).execute()
    return rows.map(({ key }) => key).filter((key) => key.includes('production'))
  }

  it('is not shared with a namesake but by an admin', async () => {
    const team = await filled(await teamAt(server.url))
    const [bob, owner] = [await team.alice.add('bob'), await team.alice.add('owner', 'owner')]
    const remove = { do: 'delete-environment', environment: (await team.alice.environment()).id }
    const twice = { ...CREATE, name: 'new' }
    await expect(append(bob, CREATE)).rejects.toEqual(noAccess('only an admin can create a second production'))
    await expect(append(bob, twice, twice)).rejects.toEqual(noAccess('a second new'))
    await expect(append(owner, remove, CREATE)).rejects.toEqual(noAccess('a second production'))
    expect(await team.alice.read()).toEqual({ A: '1' })
  })

  it("takes the role in every namesake, and lets one's owner end the conflict by deleting it", async () => {
    const team = await filled(await teamAt(server.url))
    const bob = await team.alice.add('bob')
    const heads = await team.heads(PRODUCTION)
    await append(team.alice, { ...CREATE, grants: { [bob.fingerprint]: 'owner' } })
    const backend = backendOf(bob)
    for (const key of [`${PRODUCTION}/${heads}`, CHUNK.key]) {
      await expect(backend.getObjects([key])).rejects.toEqual(noAccess('may not read'))
      await expect(backend.deleteObjects([key])).rejects.toEqual(noAccess('may not write'))
    }
    await expect(backend.swapRef(PRODUCTION, heads, [])).rejects.toEqual(noAccess('may not write'))
    await vault.deleteEnvironment(bob.session, (await bob.log()).environments.at(-1))
    expect(await team.alice.read()).toEqual({ A: '1' })
    expect(await stored(team)).toContain(CHUNK.key)
  })

  it("loses a deleted environment's versions, though a namesake stays", async () => {
    const team = await filled(await teamAt(server.url))
    const { id } = await team.alice.environment()
    await append(team.alice, CREATE)
    await append(team.alice, { do: 'delete-environment', environment: id })
    expect(await stored(team)).toEqual([CHUNK.key])
    expect(await team.heads(PRODUCTION)).toEqual([])
  })

  it('is emptied when one record deletes it and takes its name', async () => {
    const team = await filled(await teamAt(server.url))
    const admin = await team.alice.add('admin', undefined, { admin: true })
    await append(admin, { do: 'delete-environment', environment: (await admin.environment()).id }, CREATE)
    expect(await stored(team)).toEqual([])
  })

  it('is emptied by a deletion among restored records', async () => {
    const team = await filled(await teamAt(server.url))
    const { alice } = team
    const log = await alice.log()
    const first = team.forgeAccess(alice.key, log, {
      do: 'delete-environment',
      environment: (await alice.environment()).id,
    })
    const second = team.forgeAccess(alice.key, first.log, { ...CREATE, name: 'other' })
    await backendOf(alice).putObjects([first.object, second.object])
    expect(await backendOf(alice).swapRef('access', log.heads, [second.id])).toBe(true)
    expect(await stored(team)).toEqual([])
  })

  it('is closed to all but admins while it holds the remains of one that is gone', async () => {
    const memory = memoryBackend()
    const team = await filled(await Team.found({ connect: () => memory }))
    const { alice } = team
    const bob = await alice.add('bob')
    const head = `${PRODUCTION}/${await team.heads(PRODUCTION)}`
    await append(alice, { do: 'delete-environment', environment: (await alice.environment()).id })
    const site = siteAt(server.url)
    await vault.moveProject(alice.session, site.connect(team.id, alice.key))
    team.site = site
    expect(await stored(team)).toEqual(expect.arrayContaining([head, CHUNK.key]))
    for (const key of [head, CHUNK.key]) {
      await expect(backendOf(bob).getObjects([key])).rejects.toEqual(noAccess('not an admin'))
      await expect(backendOf(bob).deleteObjects([key])).rejects.toEqual(noAccess('coffret prune'))
    }
    await expect(backendOf(bob).putObjects([CHUNK])).rejects.toEqual(noAccess('not an admin'))
    expect((await backendOf(bob).listObjects('')).filter((key) => key.includes('production'))).toEqual([])
    await expect(vault.createEnvironment(bob.session, 'production')).rejects.toEqual(noAccess('Ask alice'))
    await vault.pruneLeftovers(alice.session, true)
    await vault.createEnvironment(bob.session, 'production')
    expect(await bob.read()).toEqual({})
    expect(await stored(team)).not.toContain(head)
  })
})
