import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { withRetry } from '@coffret/backend'
import { buildSync } from 'esbuild'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import { describeWith, repository, scratch } from '../../../test/support/index.js'
import { type FaultyProxy, startProxy } from '../../../test/support/proxy.js'
import { type RedisServer, startRedis } from '../../../test/support/redis.js'
import { A, B, conforms, expectFailure, fresh, object, open } from './support.js'

describeWith('redis-server', 'Redis behind a faulty network', () => {
  let server: RedisServer
  let proxy: FaultyProxy
  const url = () => `redis://:hunter2@127.0.0.1:${proxy.port}/1`
  beforeAll(async () => {
    server = await startRedis({ config: ['requirepass hunter2'] })
    proxy = await startProxy(server.port)
  })
  afterEach(() => proxy.restore())
  afterAll(() => Promise.all([proxy.close(), server.stop()]))

  describe('conformance with retries', () => {
    let seed = 0
    const spoiltUrl = (name) => {
      // Writers who all want the same result cannot tell whose write landed once a reply is lost.
      const faults = name.includes('to an empty ref') ? ['delay'] : undefined
      proxy.failAtRandom({ seed: ++seed, rate: 0.15, delayMs: 20, faults })
      return url()
    }
    conforms(spoiltUrl, (backend) => withRetry(backend, { attempts: 30, backoffMs: 1, timeoutMs: 20_000 }))
    it('met faults', () => expect(proxy.stats.faults).toBeGreaterThan(50))
  })

  it('logs in, picks the database and reads in one round trip', async () => {
    const keys = Array.from({ length: 2000 }, (_, index) => `a/${index}`)
    const store = fresh(url())
    expect(await proxy.countRoundTrips(() => open(store).getRefs(['a', 'b', 'c', 'd', 'e', 'f']))).toBe(1)
    const backend = open(store)
    expect(await proxy.countRoundTrips(() => backend.getObjects(keys))).toBe(1)
    expect(await proxy.countRoundTrips(() => backend.putObjects(keys.map((key) => object(key))))).toBe(1)
    expect(await proxy.countRoundTrips(() => backend.swapRef('a', [], [A]))).toBe(1)
  })

  it.each(['drop', 'cut'])('reports a swap whose reply is spoilt (%s), and does not repeat it', async (fault) => {
    const backend = open(fresh(url()))
    proxy.failNext(fault, 1, { request: /eval/i })
    await expectFailure(backend.swapRef('r', [], [A]), 'unreachable', /connection was lost/)
    expect(await backend.getRefs(['r'])).toEqual([[A]])
  })

  it('retries on a new connection when the old one has gone silent', async () => {
    const backend = withRetry(open(fresh(url())), { timeoutMs: 1000 })
    await backend.swapRef('r', [], [A])
    proxy.failNext('stall')
    expect(await backend.swapRef('r', [A], [B])).toBe(true)
  })

  it('the example in the README works', async () => {
    const folder = join(repository, 'packages/backend-redis')
    const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(join(folder, 'README.md'), 'utf8'))
    const script = example.replace(/url: '.*'/, `url: '${fresh(url())}'`)
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
      cwd: folder,
    })
    expect(stdout).toMatch(/\]\ntrue\n$/)
  })

  it('the first write waits for the replies to earlier reads, and later reads follow it', async () => {
    const backend = open(fresh(url()))
    await backend.getRefs(['r'])
    proxy.failNext('delay', 1, { delayMs: 50 })
    const calls = [backend.getRefs(['r', 's']), backend.swapRef('r', [], [A]), backend.getRefs(['r'])]
    expect(await Promise.all(calls)).toEqual([[[], []], true, [[A]]])
  })

  describe('a minified CommonJS bundle', () => {
    let outfile: string
    const run = (target, mode, env) =>
      promisify(execFile)(process.execPath, [outfile, target, mode], {
        env: { ...process.env, ...env },
        timeout: 30_000,
      })

    beforeAll(() => {
      outfile = join(scratch(), 'bundle.cjs')
      const contents = `
        import { redisBackend } from './packages/backend-redis/src/index.ts'
        const [url, mode] = process.argv.slice(2)
        const backend = redisBackend({ url })
        if (mode === 'abandon') setTimeout(() => backend.close(), 500)
        backend.swapRef('r', [], ['${A}']).then(() => backend.getRefs(['r'])).then(
          (heads) => console.log(heads.join(), process.env.DEBUG),
          (error) => console.log(error.code),
        )`
      const alias = {}
      for (const name of ['base', 'backend']) {
        alias[`@coffret/${name}`] = `./packages/${name}/src/index.ts`
        alias[`@coffret/${name}/internal`] = `./packages/${name}/src/internal.ts`
      }
      const stdin = { contents, resolveDir: repository }
      buildSync({ stdin, alias, absWorkingDir: repository, outfile, bundle: true, minify: true, platform: 'node' })
    })

    it.each(['*', ''])('works in silence with DEBUG=%s, and ends without close()', async (DEBUG) => {
      expect(await run(fresh(url()), 'finish', { DEBUG })).toEqual({ stdout: `${A} ${DEBUG}\n`, stderr: '' })
    })

    it.each(['redis', 'rediss'])('ends on close() with a %s request in a black hole', async (scheme) => {
      proxy.blackHole()
      expect(await run(url().replace('redis', scheme), 'abandon')).toEqual({ stdout: 'unreachable\n', stderr: '' })
    })
  })
})
