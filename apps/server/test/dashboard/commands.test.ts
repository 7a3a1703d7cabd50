import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { bin, filesBelow } from '../../../../test/support/cli.js'
import { describeWith } from '../../../../test/support/index.js'
import { inTerminal } from '../../../cli/test/support/terminal.js'
import { bearer, firstAccount, request } from '../accounts/visitor.js'
import { onEachDatabase, startServer } from '../support/server.js'
import { Client } from '../vaultdotenv/client.js'
import { exits, logIn, ok, person, projectId, startLogin } from './terminal.js'

const loginsFile = (user) => filesBelow(user.home).find((path) => path.endsWith('logins.json'))
const tokenOf = (user, url) => JSON.parse(readFileSync(loginsFile(user), 'utf8')).servers[url].token

onEachDatabase('a Coffret project on the dashboard', (dialect) => {
  it("is shown to its admins' accounts alone, without a value, and obeys a block at once", async () => {
    const server = await startServer(dialect)
    const page = await firstAccount(server)
    const bobsPage = await page.invite('bob@example.test')
    const [alice, bob] = [person('alice'), person('bob')]
    await Promise.all([logIn(alice, page), logIn(bob, bobsPage)])
    await ok(alice, 'init', '--backend', server.url)
    await ok(alice, 'set', 'HIDDEN_NAME', 'hidden-value')
    const id = projectId(alice)
    await ok(bob, 'init', '--link', server.url, '--project', id)
    const device = (await ok(bob, 'device', 'register', '--name', 'bob')).stdout.trim()

    const at = `projects/${id}`
    const [project] = await page.ok('projects')
    expect(project).toMatchObject({ id, name: 'shop', kind: 'coffret', devices: 1, pending: 1 })
    const development = project.environments.find(({ name }) => name === 'development')
    expect(development).toMatchObject({ version: 1, access: [{ name: 'alice', role: 'owner' }] })
    const paths = ['', `/environments/${development.id}/versions`, '/devices', '/audit', '/audit/choices']
    const answers = await Promise.all(paths.map((path) => page.ok(at + path)))
    expect(answers[1]).toMatchObject({ items: [{ number: 1, author: 'alice', current: true }], next: null })
    expect(answers[2]).toMatchObject([
      { name: 'bob', status: 'pending', fingerprint: device },
      { name: 'alice', status: 'approved', admin: true, lastSeen: expect.any(Number) },
    ])
    expect(answers[4].actions).toEqual(expect.arrayContaining(['create', 'write', 'register']))
    expect(JSON.stringify(answers)).not.toMatch(/hidden|BEGIN AGE/i)
    expect(await page.status(`${at}/devices/approve`, { device })).toBe(400)

    await ok(alice, 'device', 'approve', 'bob', '--fingerprint', device)
    expect((await exits(3, bob, 'link', '--name', 'mine')).stderr).toContain('not an admin')
    expect(await bobsPage.ok('projects')).toEqual([])
    for (const path of paths) expect(await bobsPage.status(at + path)).toBe(404)
    expect(await bobsPage.status(`${at}/devices/block`, { device })).toBe(404)

    await page.ok(`${at}/devices/block`, { device })
    await exits(3, bob, 'get', 'HIDDEN_NAME', '--raw')
    await page.ok(`${at}/devices/unblock`, { device })
    expect((await ok(bob, 'get', 'HIDDEN_NAME', '--raw')).stdout).toBe('hidden-value\n')
    const { items } = await page.ok(`${at}/audit?actor=alice@example.test&action=block`)
    expect(items).toMatchObject([{ detail: 'bob', address: '127.0.0.1' }])
  })
})

describe('login, logout and link', () => {
  let server: Awaited<ReturnType<typeof startServer>>
  let page: Awaited<ReturnType<typeof firstAccount>>
  const alice = person('alice')

  beforeAll(async () => {
    server = await startServer('sqlite', { open: true })
    page = await firstAccount(server)
    await logIn(alice, page, '--url', `${server.url}/`, '--env', 'production')
  })

  it.skipIf(process.platform === 'win32')('opens the browser without keys, and keeps a private login', async () => {
    const user = person('carol')
    const browser = user.write('browser', `#!/bin/sh\necho "$1 $COFFRET_PASSPHRASE." > opened\n`)
    chmodSync(browser, 0o755)
    const variables = { BROWSER: browser, COFFRET_PASSPHRASE: 'secret', VAULT_URL: server.url }
    const login = await startLogin(user.with(variables))
    const opened = () => existsSync(user.path('opened')) && user.read('opened')
    await expect.poll(opened, { timeout: 60_000 }).toBe(`${server.url}/cli-auth?code=${login.code} .\n`)
    await page.ok(`logins/${login.code}`, { approve: true })
    const { stderr } = await login.ended()
    const token = tokenOf(user, server.url)
    expect(stderr).toContain('as alice@example.test')
    expect(stderr).not.toContain(token)
    expect(statSync(loginsFile(user)).mode & 0o777).toBe(0o600)

    await ok(user, 'logout')
    expect(readFileSync(loginsFile(user), 'utf8')).not.toContain(token)
    expect((await request(`${server.url}/v1/account/projects`, undefined, bearer(token))).status).toBe(401)
    expect((await ok(user, 'logout')).stderr).toContain('not logged in')
  })

  it('ends with no access when the code is denied, also where the browser is missing', async () => {
    const user = person('dave')
    const login = await startLogin(user.with({ BROWSER: user.path('no-such-browser') }), server.url)
    await page.ok(`logins/${login.code}`, { approve: false })
    expect(await login.ended()).toMatchObject({ code: 3, stderr: expect.stringContaining('denied') })
  })

  it('says what is missing', async () => {
    const user = person('erin')
    expect((await exits(2, user, 'login')).stderr).toContain('--url')
    expect((await exits(2, user, 'login', 'redis://127.0.0.1:1')).stderr).toContain("not a server's URL")
    await ok(user, 'init', '--backend', server.url)
    expect((await exits(3, user, 'link')).stderr).toContain(`coffret login ${server.url}`)
  })

  it('forgets a login whose server is gone', async () => {
    const [gone, user] = [await startServer(), person('frank')]
    await logIn(user, await firstAccount(gone))
    await gone.stop()
    expect((await ok(user, 'logout', '--all')).stderr).toContain('cannot reach')
    expect(readFileSync(loginsFile(user), 'utf8')).not.toContain(gone.url)
  })

  it("links with an admin's signature, for as long as that key is an admin", async () => {
    const gina = person('gina', 'billing')
    await ok(gina, 'init', '--backend', server.url)
    const id = projectId(gina)
    const unsigned = await request(`${server.url}/v1/account/projects/${id}`, {}, bearer(tokenOf(alice, server.url)))
    expect(unsigned.status).toBe(401)

    const [hana, hanasPage] = [person('hana'), await page.invite('hana@example.test')]
    await ok(hana, 'init', '--link', server.url, '--project', id)
    await ok(hana, 'device', 'register')
    await ok(
      gina,
      'key',
      'add',
      'hana',
      '--admin',
      '--from-file',
      filesBelow(hana.home).find((path) => path.endsWith('.pub')),
    )
    await logIn(hana, hanasPage, '--no-browser')
    await ok(hana, 'link', '--name', 'Billing')
    await ok(hana, 'link', '--url', server.url, '--env', 'production')
    expect(await hanasPage.ok('projects')).toMatchObject([{ id, name: 'Billing' }])
    await ok(gina, 'key', 'remove', 'hana', '--yes')
    expect(await hanasPage.ok('projects')).toEqual([])
  })

  it("`init --link` offers the account's projects", async () => {
    const [shop, blog] = [alice.in('shop'), alice.in('blog')]
    await ok(shop, 'init', '--url', server.url)
    await ok(alice.in('only'), 'init', '--link')
    expect(projectId(alice.in('only'))).toBe(projectId(shop))

    await ok(blog, 'init', '--url', server.url)
    const { stderr } = await exits(2, alice.in('undecided'), 'init', '--link', server.url)
    expect(stderr).toContain(`${projectId(blog).slice(0, 12)}  blog`)
    expect(existsSync(alice.in('undecided').path('coffret.json'))).toBe(false)
    await ok(alice.in('by-id'), 'init', '--link', projectId(blog))
    await ok(alice.in('by-name'), 'init', '--link', server.url, '--project', 'blog')
    expect(['by-id', 'by-name'].map((name) => projectId(alice.in(name)))).toEqual([projectId(blog), projectId(blog)])
  })

  describeWith('python3', 'on a terminal', () => {
    it('`init --link` asks which project', async () => {
      const { cwd, env } = alice.in('asked')
      const terminal = inTerminal([process.execPath, bin, 'init', '--link'], { cwd, env })
      await terminal.waitFor(/2\) \w{12} {2}blog/)
      terminal.type('2\r')
      expect((await terminal.exited).code).toBe(0)
      expect(projectId(alice.in('asked'))).toBe(projectId(alice.in('blog')))
    })
  })

  it('links a vaultdotenv project by its key and an approved device', async () => {
    const client = await new Client(server.url).init('legacy')
    await client.push()
    const user = alice.in('legacy')
    user.write('.env', `\ufeffPORT=1\r\nVAULT_KEY="${client.key}"\r\n`)
    expect((await exits(3, user, 'link')).stderr).toContain('not an approved device')
    user.in(user.home).write(`.vault/${client.id}.key`, `${client.deviceSecret}\n`)
    await ok(user, 'link')
    expect(await page.ok(`projects/${client.id}`)).toMatchObject({ name: 'legacy', kind: 'vaultdotenv' })
  })
})
