import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { withRetry } from '@coffret/backend'
import { buildSync } from 'esbuild'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import { repository, scratch } from '../../../test/support/index.js'
import { type FaultyProxy, startProxy } from '../../../test/support/proxy.js'
import { type S3Server, startS3 } from '../../../test/support/s3.js'
import { A, B, conforms, expectFailure, fresh, object, open, PATIENT, spoil, useEnv } from './support.js'

let server: S3Server
let proxy: FaultyProxy
const proxied = (port = proxy.port) => server.url.replace(`:${server.port}`, `:${port}`)

beforeAll(async () => {
  server = await startS3()
  proxy = await startProxy(server.port)
  Object.assign(process.env, server.env)
})
afterEach(() => proxy.restore())
afterAll(() => Promise.all([proxy.close(), server.stop()]))

describe('conformance on miniflare', () => conforms(() => server.url))

describe('conformance with retries, through a faulty network', () => {
  conforms(
    (name) => proxied(spoil(proxy, name)),
    (backend) => withRetry(backend, PATIENT),
  )
  it('met faults', () => expect(proxy.stats.faults).toBeGreaterThan(50))
})

it('a read is one round trip, and so is the swap after it on a machine that never probed', async () => {
  const url = fresh(proxied())
  await open(url).swapRef('a', [], [A])
  const backend = open(url)
  expect(await proxy.countRoundTrips(() => backend.getRefs(['a', 'b', 'c', 'd', 'e', 'f']), 300)).toBe(1)
  const { connections } = proxy.stats
  expect(await proxy.countRoundTrips(() => backend.swapRef('a', [A], [B]))).toBe(1)
  expect(await proxy.countRoundTrips(() => backend.swapRef('b', [], [B]))).toBe(1)
  expect(await backend.getRefs(['a', 'b'])).toEqual([[B], [B]])
  expect(proxy.stats.connections).toBe(connections)
})

it.each(['drop', 'cut'])('of sixteen racers whose replies are all spoilt (%s), one is told it won', async (fault) => {
  const url = fresh(proxied())
  await open(url).swapRef('r', [], [A])
  const racers = Array.from({ length: 16 }, () => open(url))
  await Promise.all(racers.map((racer) => racer.getRefs(['r'])))
  proxy.failNext(fault, 16, { request: /^PUT / })
  const won = await Promise.all(racers.map((racer) => racer.swapRef('r', [A], [B])))
  expect(won.filter(Boolean)).toHaveLength(1)
})

it('a listing and a read are one request each, with no second try by the SDK', async () => {
  const url = fresh(proxied())
  await open(url).putObjects([object('a/b'), object('c')])
  const { replies } = proxy.stats
  const backend = open(url)
  expect([await backend.listObjects('a/'), String(await backend.getObjects(['c']))]).toEqual([['a/b'], 'c'])
  expect(proxy.stats.replies - replies).toBe(2)
})

it('finds a swap whose reply never came', async () => {
  const url = fresh(proxied())
  await open(url).swapRef('r', [], [A])
  proxy.failNext('stall', 1, { request: /^PUT / })
  expect(await withRetry(open(url), { timeoutMs: 1500 }).swapRef('r', [A], [B])).toBe(true)
})

it('the example in the README works', async () => {
  const folder = join(repository, 'packages/backend-s3')
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(join(folder, 'README.md'), 'utf8'))
  const script = example.replace(/url: '.*'/, `url: '${fresh(server.url)}'`)
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { cwd: folder })
  expect(stdout).toMatch(/\]\ntrue\n$/)
})

it('names wrong keys and a missing bucket', async () => {
  await expectFailure(open(server.url.replace('secrets', 'absent')).getRefs(['r']), 'failure', /does not exist/)
  useEnv({ AWS_SECRET_ACCESS_KEY: 'hunter2' })
  await expectFailure(open(server.url).putObjects([object('a')]), 'no-access', /refused the credentials/)
})

describe.each([
  ['CommonJS', undefined],
  ['ES module', ['module', 'main']],
])("a minified bundle of the SDK's %s build", (_, mainFields) => {
  let outfile: string
  const run = (url, mode, env) =>
    promisify(execFile)(process.execPath, [outfile, url, mode], { env: { ...process.env, ...env }, timeout: 60_000 })

  beforeAll(() => {
    outfile = join(scratch(), 'bundle.cjs')
    const contents = `
      import { s3Backend } from './packages/backend-s3/src/index.ts'
      const [url, mode] = process.argv.slice(2)
      const before = JSON.stringify(process.env)
      const backend = s3Backend({ url })
      if (mode === 'abandon') setTimeout(() => backend.close(), 500)
      Promise.all([backend.swapRef('r', [], ['${A}']), backend.listRefs('')]).then(() => backend.getRefs(['r'])).then(
        (heads) => console.log(heads.join(), JSON.stringify(process.env) === before),
        (error) => console.log(error.code),
      )`
    const alias = {}
    for (const name of ['base', 'backend']) {
      alias[`@coffret/${name}`] = `./packages/${name}/src/index.ts`
      alias[`@coffret/${name}/internal`] = `./packages/${name}/src/internal.ts`
    }
    const stdin = { contents, resolveDir: repository }
    buildSync({
      stdin,
      alias,
      absWorkingDir: repository,
      outfile,
      mainFields,
      bundle: true,
      minify: true,
      platform: 'node',
    })
  })

  it('works in silence, leaves the environment as it was, and ends without close()', async () => {
    expect(await run(fresh(server.url), 'finish')).toEqual({ stdout: `${A} true\n`, stderr: '' })
  })

  it('prefers a profile to keys in the environment, in silence', async () => {
    const file = join(scratch(), 'credentials')
    const { AWS_ACCESS_KEY_ID: id, AWS_SECRET_ACCESS_KEY: secret } = server.env
    writeFileSync(file, `[team]\naws_access_key_id=${id}\naws_secret_access_key=${secret}\n`)
    const env = { AWS_SHARED_CREDENTIALS_FILE: file, AWS_SECRET_ACCESS_KEY: 'wrong' }
    expect(await run(`${fresh(server.url)}&profile=team`, 'finish', env)).toEqual({ stdout: `${A} true\n`, stderr: '' })
  })

  it.each(['http:', 'https:'])('ends on close() with %s requests in a black hole', async (scheme) => {
    proxy.blackHole()
    expect(await run(proxied().replace('http:', scheme), 'abandon')).toEqual({ stdout: 'unreachable\n', stderr: '' })
  })
})
