import { setTimeout as sleep } from 'node:timers/promises'
import { Project } from '@coffret/project'
import { refOf } from '@coffret/vault/internal'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { inProcess, json, ok, onNewMachine, SERVERS } from '../../apps/cli/test/remote/support'
import { spawnServer } from '../../apps/server/test/support/process'
import { User } from '../support/cli'
import { describeWith } from '../support/index'
import { startProxy } from '../support/proxy'

const TURN = `turns/${refOf({ name: 'development', layer: '' }).replace('/', '-')}`

async function HTTP() {
  const server = await spawnServer(['--open'])
  const place = () => ({ url: server.url, env: {} })
  return { port: Number(new URL(server.url).port), place, stop: () => server.stop() }
}

async function onBackend(user, work) {
  const project = Project.open({ cwd: user.cwd, env: user.env, warn() {} })
  return work(project.store().backend).finally(() => project.close())
}

for (const [kind, start] of Object.entries({ ...SERVERS, HTTP })) {
  const suite = () => {
    let server = null
    beforeAll(async () => {
      server = await start()
    })
    afterAll(() => server?.stop())

    async function setUp() {
      const { url, env } = server.place()
      const alice = new User('alice').with(env)
      await ok(alice, 'init', '--backend', url)
      return { alice, url: env.COFFRET_BACKEND ?? url }
    }

    it('a writer 200 ms away gets through beside three who never rest, and says that it waits', async () => {
      const { alice, url } = await setUp()
      const proxy = await startProxy(server.port)
      onTestFinished(proxy.close)
      proxy.failAtRandom({ seed: 1, rate: 1, faults: ['delay'], delayMs: 200 })
      const far = onNewMachine(alice).with({ COFFRET_BACKEND: url.replace(`:${server.port}`, `:${proxy.port}`) })
      const written = {}
      let isBusy = true
      const busy = ['A', 'B', 'C'].map((name) =>
        inProcess(onNewMachine(alice), async ({ set }) => {
          for (let count = 0; isBusy; count++) {
            await set(name, String(count))
            written[name] = String(count)
            await sleep(100)
          }
        }),
      )
      const { stderr } = await ok(far, 'set', 'FAR', 'landed').finally(() => {
        isBusy = false
      })
      await Promise.all(busy)
      expect(stderr).toContain('waiting for a turn')
      expect(await json(alice, 'export')).toEqual({ ...written, FAR: 'landed' })
      expect(await onBackend(alice, (backend) => backend.listRefs('turns/'))).toEqual([])
    })

    it('the ticket of a dead writer is taken away', async () => {
      const { alice } = await setUp()
      expect(await onBackend(alice, (backend) => backend.swapRef(TURN, [], ['d'.repeat(64)]))).toBe(true)
      expect((await ok(alice, 'set', 'A', 'one')).stderr).toContain('waiting for a turn')
      expect(await onBackend(alice, (backend) => backend.listRefs('turns/'))).toEqual([])
    })
  }
  if (kind === 'Redis') describeWith('redis-server', 'on Redis', suite)
  else describe(`on ${kind}`, suite)
}
