import { chmodSync, existsSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { expect, it } from 'vitest'
import { commit, diverge, newRepository, teammate, withSshKey } from '../../apps/cli/test/teams/support'
import { ok } from '../../apps/server/test/dashboard/terminal'
import { startServer } from '../../apps/server/test/support/server'
import { eventually, useBrowser } from '../../apps/ui/test/browser'
import { open as openInProcess } from '../../apps/ui/test/support'
import { describeWith, scratch } from '../support'
import { newProject, User } from '../support/cli'
import { startRedis } from '../support/redis'

const MARKUP = '<img/src/onerror=alert(1)>'

describeWith(['chromium', 'git', 'redis-server'], 'coffret ui in Chromium', () => {
  const open = useBrowser()

  it("gathers edits by keyboard and mouse into one save, past a teammate's write", async () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    alice.ok('set', `<b>NAME</b>=${MARKUP}`, 'CRLF=one\r\ntwo', 'TOKEN=never-revealed')
    alice.ok('set', 'LIVE', 'copied-unseen', '-e', 'production')
    commit(alice)
    const { page, cell, press, button, see, audit, received } = await open(alice)
    const keys = async (...all) => {
      for (const key of all) await page.keyboard.press(key)
    }
    await audit()
    await keys('/', 'n', 'a', 'm', 'Enter', 'r')
    await see(MARKUP)
    expect(await page.locator('main img, main b').count()).toBe(0)
    await keys('c')
    await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(MARKUP)
    await page.getByRole('searchbox').fill('')
    await page.getByRole('grid').focus()
    await keys('Control+Home', 'ArrowDown', 'e')
    await eventually(() => page.getByRole('textbox').inputValue()).toBe('base')
    await audit()
    await keys('Control+a', 'm', 'e', 'Control+Enter')
    await eventually(() => page.evaluate(() => document.activeElement.role)).toBe('grid')
    await keys('ArrowDown', 'Delete', 'ArrowDown', 'e')
    await page.getByRole('textbox').fill('one\ntwo\nthree')
    await press('Add to changes')

    await cell('LIVE', 2).click({ position: { x: 20, y: 20 } })
    await press('Copy to…')
    await page.getByRole('checkbox', { name: 'development' }).check()
    await press('Add to changes')
    await page.getByRole('rowheader', { name: 'TOKEN' }).click()
    await page.getByLabel('New name').fill('API_TOKEN')
    await press('Rename')
    await press('Add variable')
    await page.getByLabel('Name', { exact: true }).fill('RANDOM')
    await page.getByRole('radio', { name: 'Random' }).check()
    await audit()
    await press('Add to changes')
    await press('Paste .env')
    await page.getByLabel('Text').fill('export PASTED="a b" # why')
    await press('Continue')
    await press('Add 1 variable to changes')

    bob.ok('set', 'A=theirs', 'OTHER=merged')
    await page.getByRole('rowheader', { name: 'OTHER' }).waitFor()
    await press('Review and save')
    await see('bob will read what is copied to development')
    await see('by bob')
    expect(await button('Save').isDisabled()).toBe(true)
    await press('Reveal their A in development')
    await page.getByText('theirs', { exact: true }).waitFor()
    await audit()
    await press('Use yours for A')
    await press('Save')
    await see('Renamed TOKEN to API_TOKEN')
    await see('Uncommitted changes')
    const values = alice.values()
    expect(values).toEqual({
      '<b>NAME</b>': MARKUP,
      A: 'me',
      API_TOKEN: 'never-revealed',
      CRLF: 'one\r\ntwo\r\nthree',
      LIVE: 'copied-unseen',
      OTHER: 'merged',
      PASTED: 'a b',
      RANDOM: expect.stringMatching(/^\w{43}$/),
    })
    expect(received.join()).toContain('theirs')
    expect(received.join()).not.toMatch(new RegExp(`never-revealed|copied-unseen|${values.RANDOM}`))
  })

  it('hides a revealed value after a minute, and when the tab is left', async () => {
    const { page, see } = await open(newRepository())
    await page.clock.install()
    const leave = () => page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')))
    for (const wait of [leave, () => page.clock.fastForward(60_000)]) {
      await page.getByRole('grid').focus()
      await page.keyboard.press('r')
      await see(/^base$/)
      await wait()
      await page.getByText(/^base$/).waitFor({ state: 'detached', timeout: 20_000 })
    }
  })

  it('settles a merge, rolls back, and shows layers and files', async () => {
    const alice = newRepository()
    alice.in('api').ok('env', 'create', 'development')
    alice.write('tls.key', 'key')
    alice.ok('files', 'add', 'tls.key')
    alice.ok('files', 'push')
    diverge(alice, { side: () => alice.ok('set', 'A', 'side'), main: () => alice.ok('set', 'A', 'main') })
    alice.git('merge', '-q', '--no-edit', 'side')
    const { page, cell, press, see, go, audit, save } = await open(alice)
    await go('Conflicts')
    for (const side of [0, 1])
      await page.locator('.sides > *').nth(side).getByRole('button', { name: 'Reveal' }).click()
    await page.getByText('side', { exact: true }).waitFor()
    await audit()
    await page
      .locator('.sides > *', { has: page.getByText('side', { exact: true }) })
      .getByRole('button', { name: 'Keep this' })
      .click()
    await see('No variable is in conflict')
    expect(alice.values().A).toBe('side')

    await go('History')
    await see('+A')
    await audit()
    await press('Roll back version 1')
    await press('Reveal A in version 1')
    await see('base')
    await audit()
    await press('Roll back')
    await see('rollback to 1')
    await go('Files')
    await see('tls.key')
    await audit()

    await go('Variables')
    await page.getByLabel('Folder').selectOption('api')
    await see('as api gets them')
    expect(await cell('B', 0).textContent()).toContain('Inherited from root')
    await cell('B', 0).click({ position: { x: 20, y: 20 } })
    await press('Override')
    await page.getByRole('textbox').fill('api')
    await press('Add to changes')
    await save()
    expect([alice.values(), alice.in('api').values()]).toEqual([
      { A: 'base', B: 'base' },
      { A: 'base', B: 'api' },
    ])
    await go('Status')
    await see('development (api)')
    await audit()
  })

  it('approves, grants, makes a token and offboards, on Redis', async ({ onTestFinished }) => {
    const redis = await startRedis()
    onTestFinished(() => redis.stop())
    const alice = newProject('alice', '--backend', `redis://127.0.0.1:${redis.port}/0`)
    alice.ok('set', 'KEY', 'live', '-e', 'staging')
    alice.ok('env', 'create', 'preview')
    const bob = withSshKey('bob', alice)
    bob.ok('device', 'register', '--name', 'bob')
    const { page, press, see, go, audit, save } = await open(alice)
    await go('People')
    await press('Approve bob')
    await page.getByLabel('The fingerprint').fill(`SHA256:${'A'.repeat(43)}`)
    await page.getByRole('checkbox', { name: 'development' }).check()
    await see('not the one you gave')
    await page.getByLabel('The fingerprint').fill(bob.publicKey.fingerprint)
    await see('The fingerprint matches')
    await audit()
    await press('Approve')
    await page.getByRole('button', { name: 'bob in preview' }).click()
    await page.getByRole('radio', { name: 'Read' }).check()
    await see('bob may read preview')
    // What comes while the dialog is open is not agreed to by a click that was already on its way.
    alice.ok('env', 'extend', 'preview', 'staging', '--yes')
    await see('bob also gets to read staging')
    await press('Grant')
    await see('nothing was done')
    await press('Grant')
    await see('bob now has the role read')
    expect(bob.values('-e', 'preview')).toEqual({ KEY: 'live' })

    await press('Make a token')
    await page.getByLabel('Name').fill('ci')
    await page.getByRole('checkbox', { name: 'staging' }).check()
    await press('Make token')
    const token = await page.getByRole('dialog').locator('.copyable code').textContent()
    await press('Done')
    await audit()
    await press('Remove bob')
    await press('Remove')
    await see('0 of 1 changed')
    await audit()
    await press('Change KEY in staging')
    await page.getByRole('textbox').fill('fresh')
    await press('Add to changes')
    await save()
    await see('1 of 1 changed')
    expect(bob.try('list').code).toBe(3)
    expect(new User('ci', scratch(), scratch(), { COFFRET_KEY: token }).values()).toEqual({ KEY: 'fresh' })
  })

  it('opens with no secret among any arguments, keeps nothing, and locks on a reload and at its end', async () => {
    const alice = newRepository()
    const [program, noted] = [alice.write('browser', '#!/bin/sh\necho "$@" > noted\n'), alice.path('noted')]
    chmodSync(program, 0o755)
    const given = () => (existsSync(noted) ? readFileSync(noted, 'utf8').trim() : '')
    const address = async () => {
      await eventually(given).toMatch(/^\/\S+\.html$/)
      return pathToFileURL(given()).href
    }
    const { page, context, command, links, see, audit } = await open(alice.with({ BROWSER: program }), {
      args: [],
      address,
    })
    expect([page.url(), existsSync(given())]).toEqual([`${new URL(links()[0]).origin}/#/`, false])
    await page.getByLabel('Theme').selectOption('dark')
    const kept = async () => [
      localStorage.length,
      sessionStorage.length,
      await indexedDB.databases(),
      await caches.keys(),
    ]
    expect([await page.evaluate(kept), await context.cookies()]).toEqual([[0, 0, [], []], []])

    await page.reload()
    await see('This page is locked')
    await audit()
    await page.goto(links()[0])
    await eventually(() => links().length).toBe(2)
    await see('This link has been used')
    await page.goto(links()[1])
    await page.getByRole('grid').waitFor()
    command.child.kill('SIGINT')
    expect((await command).code).toBe(0)
    await see('coffret ui has ended')
    expect(await page.getByRole('grid').count()).toBe(0)
  })

  it('draws only the rows in view of 2,000 variables in 10 environments', async () => {
    const alice = newProject()
    const more = ['a', 'b', 'c', 'd', 'e', 'f', 'g']
    for (const name of more) alice.ok('env', 'create', name)
    for (const name of ['development', 'staging', 'production', ...more]) {
      const input = Array.from({ length: 2000 }, (_, at) => `V_${1000 + at}=${name}-${at}\n`).join('')
      alice.ok('import', '-', '-e', name, { input })
    }
    const { page, see } = await open(alice)
    await see('2000 variables in 10 environments')
    await page.getByRole('grid').focus()
    for (const key of ['Control+End', 'End', 'r']) await page.keyboard.press(key)
    await see('g-1999')
    expect(await page.getByRole('row').count()).toBeLessThan(40)
    await page.getByRole('searchbox').fill('v_150')
    await eventually(() => page.getByRole('rowheader').count()).toBe(10)
  })
})

it('serves every view on the HTTP vault to a member who is shown only part of it', async () => {
  const { url } = await startServer('sqlite', { open: true })
  const alice = new User('alice')
  await ok(alice, 'init', '--backend', url)
  const bob = withSshKey('bob', alice)
  await ok(bob, 'device', 'register', '--name', 'bob')
  const hers = await openInProcess(alice)
  const [{ id, fingerprint }] = await hers.ask('requests')
  await hers.agree('approve', { id, fingerprint, environments: ['development'], role: 'write' })

  const { ask, at, save } = await openInProcess(bob)
  const { stamp } = await hers.ask('pulse')
  await save([{ ...(await at('development', 'A')), do: 'set', value: 'his' }])
  expect((await hers.ask('pulse')).stamp).not.toBe(stamp)
  expect(await hers.ask('value', { environment: await hers.idOf('development'), name: 'A' })).toEqual({ value: 'his' })
  expect((await ask('grid')).columns.map(({ unread }) => !unread)).toEqual([true, false, false])
  for (const view of ['pulse', 'people', 'requests', 'conflicts', 'rotation', 'status']) await ask(view)
})
