import { execFile } from 'node:child_process'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { promisify } from 'node:util'
import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { newProject } from '../../../test/support/cli'
import { withLauncher } from '../src/index.js'
import { ROUTES } from '../src/routes/index.js'
import { open, send, serve } from './support'

const alice = newProject()
alice.ok('set', 'API_KEY', 'sk-very-secret')

describe('the link', () => {
  it('works once, and again only as a new link after the page has left', async () => {
    const { post, secret, links, origin } = await serve(alice)
    expect(origin).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/)
    const first = secret()
    expect((await post('enter', { secret: first.slice(1) })).status).toBe(401)
    const entered = await post('enter', { secret: first })
    expect(entered.headers['set-cookie']).toBeUndefined()
    const { token, proof } = JSON.parse(entered.text)
    const authorization = `Bearer ${token}`
    expect((await post('enter', { secret: first })).status).toBe(401)
    expect((await post('pulse', {}, { authorization })).headers['x-coffret-proof']).toBe(proof)

    await post('leave', {}, { authorization })
    expect(links).toHaveLength(2)
    expect((await post('pulse', {}, { authorization })).status).toBe(401)
    expect((await post('enter', { secret: first })).status).toBe(401)
    expect((await post('enter', { secret: secret() })).status).toBe(200)
  })

  it.runIf(process.platform === 'linux' && process.getuid() === 0)('is of no use to another user', async () => {
    const { post, secret, origin } = await serve(alice)
    const options = { method: 'POST', headers: { origin, 'content-type': 'application/json' } }
    const request = { ...options, body: JSON.stringify({ secret: secret() }) }
    const script = `process.setuid(65534); fetch('${origin}/api/enter', ${JSON.stringify(request)}).then((r) => console.log(r.status))`
    expect((await promisify(execFile)(process.execPath, ['-e', script])).stdout).toBe('401\n')
    expect((await post('enter', request.body)).status).toBe(401)
    expect((await post('enter', { secret: secret() })).status).toBe(200)
  })

  it('reaches a browser through a private file, which does not stay', async () => {
    let kept
    await withLauncher('http://127.0.0.1:1/#secret', async (path) => {
      kept = path
      expect(readFileSync(path, 'utf8')).toContain('url=http://127.0.0.1:1/#secret')
      if (process.platform === 'win32') return
      expect([path, dirname(path)].map((each) => statSync(each).mode & 0o077)).toEqual([0, 0])
    })
    expect(existsSync(dirname(kept))).toBe(false)
  })
})

describe('a request', () => {
  it('gets nothing without the pass, or from another host or page', async () => {
    const { post, origin, authorization, secret, links } = await open(alice)
    for (const name of [...Object.keys(ROUTES), 'hello', 'leave']) {
      for (const wrong of [{}, { authorization: 'Bearer ' }, { authorization: `Bearer ${secret()}` }]) {
        const { status, headers } = await post(name, {}, wrong)
        expect([status, headers['x-coffret-proof']]).toEqual([401, undefined])
      }
    }
    expect(links).toHaveLength(1)
    const { port } = new URL(origin)
    const foreign = [
      { host: `rebound.test:${port}` },
      { host: `localhost:${port}` },
      { origin: 'null' },
      { origin: 'http://127.0.0.1:1' },
      { origin: '' },
      { 'sec-fetch-site': 'same-site' },
    ]
    for (const headers of foreign) expect((await post('grid', {}, { authorization, ...headers })).status).toBe(403)
    expect((await send(origin, { method: 'GET', headers: { host: 'rebound.test' } })).status).toBe(403)
    expect((await send(`${origin}/api/grid`, { method: 'GET', headers: { authorization } })).status).toBe(404)
    const preflight = await send(`${origin}/api/grid`, { method: 'OPTIONS' })
    expect([preflight.status, preflight.headers['access-control-allow-origin']]).toEqual([405, undefined])
    expect((await post('grid', {}, { authorization })).status).toBe(200)
  })

  it('is answered under a strict policy, and never for a cache', async () => {
    const { post, origin, authorization } = await open(alice)
    const page = await send(origin, { method: 'GET' })
    const paths = [...page.text.match(/assets\/[\w.-]+/g), 'assets/constructor', 'assets/..%2Fpackage.json']
    const files = await Promise.all(paths.map((path) => send(`${origin}/${path}`, { method: 'GET' })))
    expect(files.map(({ status }) => status)).toEqual([200, 200, 200, 404, 404])
    for (const { headers } of [page, ...files, await post('grid', {}, { authorization })]) {
      expect(headers['cache-control']).toBe('no-store')
      expect(headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/)
      expect(headers['content-security-policy']).toContain("require-trusted-types-for 'script'; trusted-types 'none'")
      expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|http/)
    }
  })

  it('is bounded, and is exactly the JSON that is expected', async () => {
    const { post, authorization } = await open(alice)
    const status = async (name, body, headers) => (await post(name, body, { authorization, ...headers })).status
    expect(await status('enter', { secret: 'x'.repeat(300) })).toBe(413)
    expect(await status('parse', '', { 'content-length': 2 ** 26 })).toBe(413)
    expect(await status('grid', {}, { 'transfer-encoding': 'chunked' })).toBe(411)
    expect(await status('grid', {}, { 'content-type': 'text/plain' })).toBe(415)
    expect(await status('parse', Buffer.from('{"text":"A=\xff"}', 'latin1'))).toBe(400)
    for (const body of ['', '[]', 'null', '{"more":1}', '{"__proto__":{}}', '['.repeat(100_000)]) {
      expect(await status('grid', body)).toBe(400)
    }
    expect(await status('constructor', {})).toBe(404)
    expect(await status('grid', { folder: '../..' })).toBe(422)
  })

  it('of any content is refused or answered, and never quoted or acted on', async () => {
    const { post, authorization, errors, at, ask } = await open(alice)
    const cell = await at('development', 'API_KEY')
    const { environment, name } = cell
    const [{ id: version }] = (await ask('versions', { environment, limit: 1 })).versions
    const [{ fingerprint: member }] = await ask('people')
    const never = '0'.repeat(64)
    const changes = [
      { ...cell, do: 'set', value: 'sk-typed-secret', section: 'a', template: true },
      { ...cell, name: 'B', do: 'generate', alphabet: 'hex', length: 4 },
      { ...cell, name: 'C', do: 'copy', source: environment, sourceSeen: '' },
    ]
    const draft = { changes, renames: [{ from: name, to: 'NEW', folder: '' }] }
    const samples = Object.entries({
      review: draft,
      save: { ...draft, plan: never },
      versions: { environment, limit: 5 },
      diff: { environment, version, against: 'parent' },
      rollback: { environment, version, state: never },
      settle: { environment, name, section: 'default', version },
      side: { environment, name, section: 'default', version },
      files: { name: 'development', folder: '' },
      grant: { member, environment, role: 'read', everyLayer: true, agreed: never },
      token: { name: 'ci', environments: ['staging'], agreed: never },
      approve: { id: never.slice(32), fingerprint: member, environments: [], role: 'read' },
      offboard: { member, allowOwnerless: true, agreed: never },
    })
    const leaves = (value) =>
      Object.keys(value).flatMap((key) => [[value, key], ...(typeof value[key] === 'object' ? leaves(value[key]) : [])])
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.string({ unit: 'binary' }),
      fc.constantFrom('', '__proto__', '\ud800', 1e15),
    )
    const { stamp } = await ask('pulse')
    const statuses = new Set()
    const check = async ([route, sample], index, value, cut) => {
      const body = structuredClone(sample)
      const all = leaves(body)
      const [holder, key] = all[index % all.length]
      holder[key] = value
      const { status, text } = await post(route, JSON.stringify(body).slice(0, cut), { authorization })
      statuses.add(status)
      expect(text).not.toMatch(/sk-(very|typed)-secret/)
    }
    const cuts = fc.option(fc.nat(200), { freq: 10, nil: undefined }).map((cut) => (cut % 8 === 0 ? cut : undefined))
    await fc.assert(fc.asyncProperty(fc.constantFrom(...samples), fc.nat(), odd, cuts, check), {
      seed: 20,
      numRuns: 400,
    })
    expect([errors, [...statuses].sort()]).toEqual([[], [200, 400, 422]])
    expect((await ask('pulse')).stamp).toBe(stamp)
  })
})

describe('the server', () => {
  it('ends 30 minutes after the user, though a page that was left open keeps asking', async ({ onTestFinished }) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    onTestFinished(() => void vi.useRealTimers())
    const { ui, post, authorization, ask } = await open(alice)
    for (const isActive of [true, false]) {
      await vi.advanceTimersByTimeAsync(29 * 60_000)
      expect((await post('hello', { isActive }, { authorization })).status).toBe(200)
      await ask('pulse')
    }
    await vi.advanceTimersByTimeAsync(60_000)
    await expect(ask('pulse')).rejects.toThrow()
    expect(await ui.ended).toBe('idle')
  })

  it('names a port that is taken', async () => {
    const port = Number(new URL((await serve(alice)).origin).port)
    await expect(serve(alice, { port })).rejects.toThrow(`cannot listen on port ${port}: it is in use`)
  })
})
