import type { Browser, Page } from 'playwright-core'
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest'
import { describeWith } from '../../../../test/support/index.js'
import { PASSWORD, printedLink, request, Visitor } from '../accounts/visitor.js'
import { onEachDatabase, startServer } from '../support/server.js'
import { Client } from '../vaultdotenv/client.js'
import { launchChromium } from './chromium.js'
import { exits, ok, person, projectId, startLogin } from './terminal.js'

const MARKUP = '<img src=x onerror=alert(1)>'

onEachDatabase('the page', (dialect) => {
  it('is served with its assets under a strict content policy', async () => {
    const { url } = await startServer(dialect)
    const response = await fetch(url)
    const policy = response.headers.get('content-security-policy')
    expect(policy).toMatch(/default-src 'none'.*script-src 'self';.*frame-ancestors 'none'/)
    expect(policy).not.toMatch(/unsafe|\*/)
    const assets = (await response.text()).match(/assets\/[\w.-]+/g)
    const types = await Promise.all(
      assets.map(async (path) => (await fetch(`${url}/${path}`)).headers.get('content-type')),
    )
    expect(types.map((type) => type.split(';')[0])).toEqual(['image/svg+xml', 'text/css', 'text/javascript'])
    const refused = await request(`${url}/dashboard/api/projects`)
    expect([refused.status, refused.headers.get('cache-control')]).toEqual([401, 'no-store'])
  })
})

describeWith('chromium', 'the dashboard in Chromium', () => {
  let server: Awaited<ReturnType<typeof startServer>>
  let browser: Browser
  let page: Page
  let legacy: Client
  const faults: string[] = []
  const alice = person('alice')

  const button = (name) => page.getByRole('button', { name })
  const link = (name) => page.getByRole('link', { name })
  const see = (text) => page.getByText(text).first().waitFor()
  const row = (text) => page.getByRole('listitem').filter({ hasText: text })
  const eventually = (read) => expect.poll(read, { timeout: 60_000 })

  async function newPage() {
    const opened = await browser.newPage()
    opened.setDefaultTimeout(60_000)
    opened.on('pageerror', (error) => faults.push(error.message))
    opened.on('dialog', () => faults.push('a script opened a dialog'))
    opened.on('console', (message) => /Content Security|Trusted/i.test(message.text()) && faults.push(message.text()))
    opened.on('request', (sent) => !sent.url().startsWith(server.url) && faults.push(sent.url()))
    return opened
  }

  beforeAll(async () => {
    server = await startServer()
    browser = await launchChromium()
    page = await newPage()
  })
  afterEach(() => expect(faults.splice(0)).toEqual([]))
  afterAll(() => browser?.close())

  it('creates the first account with the keyboard alone, and says what to do next', async () => {
    await page.goto(server.url)
    await see('no account yet')
    await page.goto(printedLink(server))
    await eventually(() => page.evaluate(() => document.activeElement.textContent)).toBe('Create the first account')
    for (const text of ['alice@example.test', PASSWORD]) {
      await page.keyboard.press('Tab')
      await page.keyboard.type(text)
    }
    await page.keyboard.press('Enter')
    await see('No projects yet')
    await see(`coffret login --url ${server.url}`)
    expect([page.url(), await page.evaluate(() => document.cookie)]).toEqual([`${server.url}/#/`, ''])
  })

  it('approves `coffret login` after signing in on the way', async () => {
    await button('Sign out').click()
    await button('Sign in').waitFor()
    const login = await startLogin(alice, server.url)
    await page.goto(login.page)
    await page.getByLabel('Email').fill('alice@example.test')
    await page.getByLabel('Password').fill('not the password')
    await button('Sign in').click()
    expect(await page.getByRole('alert').textContent()).toBe('The email or the password is wrong.')
    await page.getByLabel('Password').fill(PASSWORD)
    await button('Sign in').click()
    await see(login.code)
    await button('Approve').click()
    await see('Login approved')
    expect((await login.ended()).code).toBe(0)
  })

  it("shows a project's timeline, gives the command that approves a device, and blocks it", async () => {
    const bob = person('bob')
    await ok(alice, 'init', '--backend', server.url)
    await ok(alice, 'set', 'API_KEY', 'hidden-value', '-e', 'staging')
    await ok(bob, 'init', '--link', server.url, '--project', projectId(alice))
    await ok(bob, 'device', 'register', '--name', 'bob-laptop')

    await link('Go to your projects').click()
    await link('shop').click()
    const command = await row('bob-laptop').getByText('coffret device approve').textContent()
    expect(await button('Approve').count()).toBe(0)
    expect(command).toContain('-e development --role write')
    await ok(alice, ...command.split(' ').slice(1))
    await page.evaluate(() => dispatchEvent(new Event('focus')))
    await row('bob-laptop').getByText('approved').waitFor()
    await button('Block bob-laptop').click()
    await see('coffret device revoke')
    await exits(3, bob, 'get', 'API_KEY', '-e', 'staging')

    await link('Environments').click()
    await link('staging').click()
    expect(await row('Version 1').textContent()).toMatch(/current.*alice/)
    await link('personal').click()
    await see('coffret set API_KEY -e alice')
  })

  it('approves a vaultdotenv device with one click, and keeps names as text', async () => {
    const visitor = new Visitor(server.url)
    await visitor.ok('sign-in', { email: 'alice@example.test', password: PASSWORD })
    legacy = await new Client(server.url).init(MARKUP, await visitor.terminalToken())
    for (let count = 0; count < 55; count++) await legacy.push({ environment: MARKUP, key_names: [`+${MARKUP}`] })
    await legacy.push()
    const other = await legacy.otherDevice(`${MARKUP}\u202e${'x'.repeat(200)}`)

    await link('Projects').click()
    await link(MARKUP).click()
    await see(`${MARKUP}\\u202e`)
    await button('Approve').click()
    await eventually(async () => (await other.pull()).status).toBe(200)
    await link('Environments').click()
    await link(MARKUP).click()
    await see(`+${MARKUP}`)
    await button('Show older versions').click()
    await eventually(() => row('Version').count()).toBe(55)
    expect(await page.locator('main img').count()).toBe(0)
  })

  it('filters the audit log, and keeps the filters in the address', async () => {
    const events = () => page.locator('tbody tr').count()
    await link('Audit log').click()
    await eventually(events).toBe(50)
    await page.getByLabel('Action').selectOption('write')
    await page.getByLabel('Environment').selectOption('production')
    await eventually(events).toBe(1)
    await page.reload()
    await eventually(events).toBe(1)
    await page.getByLabel('To', { exact: true }).fill('2020-01-01')
    await link('Clear the filters').click()
    await button('Show older events').click()
    await eventually(events).toBeGreaterThan(56)
  })

  it('fits a phone on every page, however long a name', async () => {
    await page.setViewportSize({ width: 320, height: 640 })
    const tabs = ['environments', 'devices', 'audit']
    const paths = [legacy.id, projectId(alice)].flatMap((id) => tabs.map((tab) => `projects/${id}/${tab}`))
    for (const path of ['', ...paths, 'team', 'account']) {
      await page.goto('about:blank')
      await page.goto(`${server.url}/#/${path}`)
      await page.locator('.grid, .timeline, .rows, table').first().waitFor()
      expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(320)
    }
  })

  it("follows the system's colours until a theme is chosen", async () => {
    const isDark = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)) < 64)
    expect(await isDark()).toBe(false)
    await page.emulateMedia({ colorScheme: 'dark' })
    expect(await isDark()).toBe(true)
    await page.getByLabel('Theme').selectOption('light')
    await page.reload()
    expect(await isDark()).toBe(false)
  })

  it('invites someone, who sees no project, and signs them out by removing them', async () => {
    await link('Team').click()
    await page.getByLabel('Email to invite').fill('bob@example.test')
    await button('Invite').click()
    const guest = await newPage()
    await guest.goto(await page.getByText('/#/invitation/').textContent())
    await guest.getByLabel('Password').fill(PASSWORD)
    await guest.getByRole('button', { name: 'Create account' }).click()
    await guest.getByText('No projects yet').waitFor()

    await page.reload()
    await button('Remove').click()
    await page.getByRole('dialog').waitFor()
    await page.keyboard.press('Escape')
    await eventually(() => page.evaluate(() => document.activeElement.textContent)).toBe('Remove bob@example.test')
    await page.keyboard.press('Enter')
    await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click()
    await row('bob@example.test').waitFor({ state: 'detached' })
    await guest.getByRole('link', { name: 'Account' }).click()
    await guest.getByRole('button', { name: 'Sign in' }).waitFor()
  })
})
