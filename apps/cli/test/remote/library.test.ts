import { execFile } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { User } from '../../../../test/support/cli'
import { repository, scratch } from '../../../../test/support/index'
import { ok, onEachBackend, onNewMachine } from './support'

function install(user) {
  mkdirSync(user.path('node_modules/@coffret'), { recursive: true })
  symlinkSync(join(repository, 'packages/env'), user.path('node_modules/@coffret/env'), 'junction')
}

const node = (user, file, script) =>
  promisify(execFile)(process.execPath, [user.write(file, script)], { cwd: user.cwd, env: user.env })

/** Prints A after the call, or the code of the call's failure. */
const calling = (user, call) =>
  node(
    user,
    'app.cjs',
    `try { require('@coffret/env').${call}; console.log(process.env.A) } catch (error) { console.log(error.code, process.env.A) }`,
  )

onEachBackend((setUp) => {
  it('a plain script has its values when `config()` returns, and ends by itself', async () => {
    const { alice } = await setUp()
    install(alice)
    const quiet = { stdout: 'one\n', stderr: '' }
    expect(await calling(onNewMachine(alice), 'config()')).toEqual(quiet)
    expect(await node(alice, 'app.mjs', `import '@coffret/env/config'\nconsole.log(process.env.A)`)).toEqual(quiet)
    const loading = `import { load } from '@coffret/env'\nawait load()\nconsole.log(process.env.A)`
    expect(await node(alice, 'app.mjs', loading)).toEqual(quiet)
  })

  it('works beneath a `run` that has only a token, and no checkout', async () => {
    const { alice, env } = await setUp()
    await ok(alice, 'env', 'create', 'preview', '--extends', 'development')
    const token = (await ok(alice, 'token', 'create', 'web', '-e', 'preview')).stdout.trim()
    for (const cwd of [alice.cwd, scratch()]) {
      const server = new User('ci', cwd).with({ ...env, COFFRET_KEY: token })
      install(server)
      const app = server.write('app.cjs', `console.log(require('@coffret/env').config().parsed)`)
      expect(await ok(server, 'run', '-e', 'preview', process.execPath, app)).toMatchObject({
        stdout: "{ A: 'one' }\n",
        stderr: '',
      })
    }
  })

  it('`config()` falls back on the offline copy, within its options', async () => {
    const { alice, proxy, wrongEnv } = await setUp()
    install(alice)
    await proxy.refuse()
    const offline = { stdout: 'one\n', stderr: expect.stringMatching(/offline copy of development, \d+ seconds? old/) }
    expect(await calling(alice, 'config()')).toEqual(offline)
    expect((await calling(alice, 'config({ cache: false })')).stdout).toBe('unreachable undefined\n')
    expect((await calling(alice, 'config({ maxAge: 1 })')).stdout).toBe('unreachable undefined\n')
    await proxy.restore()
    const { connections } = proxy.stats
    expect([await calling(alice, 'configSync()'), proxy.stats.connections]).toEqual([offline, connections])
    expect((await calling(alice.with(wrongEnv), 'config()')).stdout).toBe('no-access undefined\n')
  })

  it('`watch()` sees a change, and outlasts an outage', async () => {
    const { alice, proxy } = await setUp()
    install(alice)
    const script = `
      const { config, watch } = require('@coffret/env')
      const { writeFileSync } = require('node:fs')
      config()
      const alive = setInterval(() => process.env.A === 'two' && (console.log('two'), clearInterval(alive)), 20)
      watch({ interval: 200, onChange() {}, onError: (error) => writeFileSync('failed', error.code) })
      writeFileSync('watching', 'yes')`
    const app = node(onNewMachine(alice), 'app.cjs', script)
    const patiently = { timeout: 60_000 }
    await expect.poll(() => alice.read('watching'), patiently).toBe('yes')
    await proxy.refuse()
    await expect.poll(() => alice.read('failed'), patiently).toBe('unreachable')
    await proxy.restore()
    expect((await alice.start('set', 'A', 'two')).code).toBe(0)
    expect((await app).stdout).toBe('two\n')
  })
})
