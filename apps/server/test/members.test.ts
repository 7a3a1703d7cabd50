import { randomBytes } from 'node:crypto'
import { signRequest } from '@coffret/backend-http/client'
import { sha256 } from '@coffret/crypto'
import * as vault from '@coffret/vault/internal'
import { beforeAll, describe, expect, it } from 'vitest'
import { bearer, firstAccount, PASSWORD, request, Visitor } from './accounts/visitor'
import { onEachDatabase, startServer } from './support/server'
import { Person, signed, signerOf, teamAt } from './support/vault'

const poll = (person, options?) => signed(person, 'refs/get', { names: ['access'] }, options)

describe('the dashboard', () => {
  let url
  let admin
  beforeAll(async () => {
    const server = await startServer('sqlite', { open: true })
    ;[url, admin] = [server.url, await firstAccount(server)]
  })

  async function link(visitor, person, fields = {}) {
    const token = await visitor.terminalToken()
    const [path, body] = [`/v1/account/projects/${person.team.id}`, JSON.stringify({ login: sha256(token), ...fields })]
    const signature = signRequest(signerOf(person.key), { method: 'POST', path, body })
    return (await request(url + path, body, { ...signature, ...bearer(token) })).status
  }

  async function linkedTeam() {
    const team = await teamAt(url)
    await link(admin, team.alice)
    return { team, alice: team.alice, at: `projects/${team.id}` }
  }

  it('shows a member what their key may see, and lets them change nothing', async () => {
    const { alice, at } = await linkedTeam()
    await alice.write({ A: '1' }, 'staging')
    const [bob, page] = [await alice.add('bob', 'read'), await admin.invite('bob@example.test')]
    await bob.read()
    expect([await link(page, bob, { name: 'mine' }), await link(page, bob)]).toEqual([403, 200])
    expect(await page.ok(at)).toMatchObject({ admin: false, environments: [{ name: 'production' }] })
    const staging = `${at}/environments/${(await alice.environment('staging')).id}/versions`
    expect([(await page.ok(staging)).items.length, (await admin.ok(staging)).items.length]).toEqual([0, 1])
    expect(new Set((await page.ok(`${at}/audit`)).items.map(({ actor }) => actor))).toEqual(new Set(['bob']))
    expect((await page.ok(`${at}/audit/choices`)).actors).toEqual(['bob'])
    expect(await page.status(`${at}/devices/block`, { device: alice.fingerprint })).toBe(403)

    await new Visitor(url).ok('sign-in', { email: 'bob@example.test', password: PASSWORD })
    expect((await admin.ok(`${at}/audit?action=sign-in`)).items).toMatchObject([{ actor: 'bob@example.test' }])
    await admin.ok(`${at}/devices/block`, { device: bob.fingerprint })
    expect(await page.status(at)).toBe(404)
    await alice.remove(bob)
    await admin.ok(`${at}/devices/unblock`, { device: bob.fingerprint })
    expect([(await poll(bob).to(url)).code, await page.status(at)]).toEqual(['revoked', 404])
  })

  it("marks a stranger under a member's name, and can unblock them once their request is gone", async () => {
    const { team, alice, at } = await linkedTeam()
    const eve = new Person(team, 'eve')
    await vault.leaveRequest(eve.session, 'alice')
    const { entries } = await signed(alice, 'audit', { action: 'register' }).to(url)
    expect(entries).toMatchObject([{ standing: 'stranger', fingerprint: eve.fingerprint }])
    expect((await admin.ok(`${at}/audit?action=register`)).items[0].actor).toMatch(/^stranger "alice" \(SHA256:/)

    await admin.ok(`${at}/devices/block`, { device: eve.fingerprint })
    const backend = team.backendFor(alice.key)
    await backend.deleteObjects(await backend.listObjects('requests/'))
    await admin.ok(`${at}/devices/unblock`, { device: eve.fingerprint })
    expect((await poll(eve).to(url)).code).toBe('not-member')
  })
})

it('tells a machine behind a spent address that its key or its clock is the wrong one', async () => {
  const { url } = await startServer('sqlite', { open: true, variables: { COFFRET_SERVER_ADDRESS_RATE: '8' } })
  const team = await teamAt(url)
  for (let count = 0; count < 8; count++) await (await fetch(url)).arrayBuffer()
  expect(await poll(new Person(team, 'other')).to(url)).toMatchObject({ status: 429, code: 'not-member' })
  expect(await poll(team.alice, { now: Date.now() - 3_600_000 }).to(url)).toMatchObject({ status: 401, code: 'clock' })
})

onEachDatabase('a project at its quota', (dialect) => {
  it('takes no more, spares others, and can still prune and remove a member', async () => {
    const { url } = await startServer(dialect, { open: true, variables: { COFFRET_SERVER_QUOTA_MIB: '1' } })
    const [{ alice }, other] = [await teamAt(url), await teamAt(url)]
    const bob = await alice.add('bob', 'read')
    const write = (person) => person.write({ BIG: randomBytes(75_000).toString('hex') })
    const fill = async () => {
      for (let count = 0; count < 10; count++) await write(alice)
    }
    await expect(fill()).rejects.toMatchObject({ refusal: 'quota', reason: expect.stringContaining('1 MiB') })
    await write(other.alice)
    await vault.pruneEnvironment(alice.session, await alice.environment(), 1)
    await write(alice)
    await expect(fill()).rejects.toMatchObject({ refusal: 'quota' })
    const before = (await alice.snapshot()).number
    await alice.remove(bob)
    expect([(await alice.snapshot()).number, await alice.errors()]).toEqual([before + 1, []])
  })
})
