import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import https from 'node:https'
import { connect } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { describeWith, scratch } from '../../../test/support/index.js'
import { freePort } from '../../../test/support/redis.js'
import { proxyNote, useProxy } from '../src/proxy.js'
import { proxyFor } from '../src/proxy-settings.js'

it.each([
  ['*', 'vault.test', false],
  ['other.test, .VAULT.test', 'vault.test', false],
  ['vault.test', 'eu.vault.test.', false],
  ['vault.test', 'myvault.test', true],
  ['*.vault.test', 'eu.vault.test', true],
  ['10.0.0.0/8', '10.1.2.3', false],
  ['10.0.0.0/8,2.3', '11.1.2.3', true],
  ['fd00::/8', 'fd00::1', false],
  ['10.0.0.0/99', '10.0.0.0', true],
])('with NO_PROXY=%s, that %s is proxied is %s', (NO_PROXY, host, isProxied) => {
  expect(proxyFor(host, { HTTPS_PROXY: 'proxy.test:3128', NO_PROXY }) !== undefined).toBe(isProxied)
})

it('reads the variables in the order, and with the ports, of curl', () => {
  const portOf = (env) => proxyFor('vault.test', env)?.port
  expect(portOf({ https_proxy: 'a:1', HTTPS_PROXY: 'b:2', ALL_PROXY: 'c:3' })).toBe(1)
  const named = ['a', 'http://a:80/', 'https://a', 'socks5://a:1']
  expect(named.map((ALL_PROXY) => portOf({ ALL_PROXY }))).toEqual([1080, 80, 443, undefined])
})

describeWith('openssl', 'a request', () => {
  let pem = null
  beforeAll(() => {
    const cwd = scratch()
    const args = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=vault'
    execFileSync('openssl', [...args.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd, stdio: 'pipe' })
    pem = { key: readFileSync(join(cwd, 'key')), cert: readFileSync(join(cwd, 'cert')) }
  })

  async function listening(server) {
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close())
    return server.address().port
  }

  async function through(onConnect, { ca = pem.cert, isProxyUp = true } = {}) {
    const port = await listening(https.createServer(pem, (_, response) => response.end('hello')))
    const asked = []
    const proxy = createServer().on('connect', (request, socket) => {
      asked.push([request.url === `127.0.0.1:${port}`, request.headers['proxy-authorization']])
      onConnect(
        socket.on('error', () => {}),
        port,
      )
    })
    const HTTPS_PROXY = `http://me:p%40ss@127.0.0.1:${isProxyUp ? await listening(proxy) : await freePort()}`
    const agent = useProxy(new https.Agent({ keepAlive: true }), { HTTPS_PROXY })
    onTestFinished(() => agent.destroy())
    const [response] = await once(https.get({ host: '127.0.0.1', port, agent, ca }), 'response')
    return { body: await text(response), asked }
  }

  let relayed = 0
  function relay(socket, port) {
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    const far = connect(port, '127.0.0.1').on('error', () => {})
    socket.pipe(far).pipe(socket)
    far.on('data', ({ length }) => {
      relayed += length
    })
  }

  it('goes through the proxy, with its login', async () => {
    const { body, asked } = await through(relay)
    expect([body, asked, relayed > 0]).toEqual(['hello', [[true, `Basic ${btoa('me:p@ss')}`]], true])
  })

  it.each([
    ['is down', () => {}, false],
    ['refuses', (socket) => socket.end('HTTP/1.1 407 No\r\n\r\n'), true],
    ['hangs up in the tunnel', (socket) => socket.end('HTTP/1.1 200 OK\r\n\r\n'), true],
    ['is silent', () => {}, true],
  ])('goes direct if the proxy %s', async (_, onConnect, isProxyUp) => {
    expect((await through(onConnect, { isProxyUp })).body).toBe('hello')
  })

  it("still checks the server's certificate, and names the proxy without its password", async () => {
    const error = await through(relay, { ca: [] }).catch((caught) => caught)
    expect(error.code).toBe('DEPTH_ZERO_SELF_SIGNED_CERT')
    expect(proxyNote(error)).toMatch(/^; the proxy 127\.0\.0\.1:\d+ failed too \(DEPTH_ZERO_SELF_SIGNED_CERT\)$/)
  })
})
