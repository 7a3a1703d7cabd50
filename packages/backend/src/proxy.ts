import { once } from 'node:events'
import type { Agent } from 'node:http'
import { isIP, type Socket } from 'node:net'
import type { Writable } from 'node:stream'
import type { ConnectionOptions } from 'node:tls'
import { proxyFor } from './proxy-settings.js'

type ProxyAddress = NonNullable<ReturnType<typeof proxyFor>>
type Target = ConnectionOptions & { host: string }
/** Notes what is being opened, so that it can be given up. */
type Hold = <T extends Writable>(opening: T) => T

/** How long a silent proxy is the only way tried. A caller with an offline copy waits two seconds in all. */
const HEAD_START_MS = 1200

async function secure(options: ConnectionOptions, hold: Hold): Promise<Socket> {
  const socket = hold(process.getBuiltinModule('node:tls').connect(options))
  await once(socket, 'secureConnect')
  return socket
}

/** TLS to the target itself, inside a CONNECT tunnel: the proxy learns only the host and the port. */
async function tunnel({ url, port }: ProxyAddress, target: Target, hold: Hold): Promise<Socket> {
  const http =
    url.protocol === 'https:' ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http')
  const path = `${isIP(target.host) === 6 ? `[${target.host}]` : target.host}:${target.port}`
  const login = Buffer.from(process.getBuiltinModule('node:querystring').unescape(`${url.username}:${url.password}`))
  const headers = { host: path, ...(url.username && { 'proxy-authorization': `Basic ${login.toString('base64')}` }) }
  const host = url.hostname.replace(/^\[|\]$/g, '')
  // Node would otherwise check the proxy's certificate against the Host header.
  const servername = isIP(host) ? '' : host
  const request = hold(http.request({ method: 'CONNECT', host, port, path, headers, servername, agent: false }))
  const [{ statusCode }, socket] = await once(request.end(), 'connect')
  hold(socket)
  if (statusCode >= 300) throw Object.assign(new Error(), { code: `HTTP ${statusCode}` })
  return secure({ ...target, socket }, hold)
}

/** Through the proxy, or directly once that has failed or stayed silent. The way that loses is closed. */
async function connect(proxy: ProxyAddress, target: Target, attempts: Set<() => void>): Promise<Socket> {
  const ways: [Writable[], Writable[]] = [[], []]
  const holdIn =
    (way: 0 | 1): Hold =>
    (opening) => {
      ways[way].push(opening)
      return opening.on('error', () => {})
    }
  let timer: NodeJS.Timeout | undefined
  let isOver = false
  const end = (winner?: number) => {
    isOver = true
    clearTimeout(timer)
    attempts.delete(end)
    for (const each of ways.filter((_, way) => way !== winner).flat()) each.destroy(new Error('closed'))
  }
  attempts.add(end)
  const proxied = tunnel(proxy, target, holdIn(0))
  const direct = new Promise((resolve) => {
    timer = setTimeout(resolve, HEAD_START_MS)
    proxied.catch(resolve)
  }).then(() => (isOver ? Promise.reject(new Error('closed')) : secure(target, holdIn(1))))
  try {
    const { socket, way } = await Promise.any([proxied, direct].map(async (each, way) => ({ socket: await each, way })))
    end(way)
    return socket
  } catch (error) {
    end()
    const [ofProxy, ofTarget] = (error as AggregateError).errors
    throw Object.assign(ofTarget, { proxy: `${proxy.url.hostname}:${proxy.port} failed too (${ofProxy.code})` })
  }
}

/** Has an HTTPS agent follow `HTTPS_PROXY` and `NO_PROXY`. */
export function useProxy(agent: Agent, env: NodeJS.ProcessEnv = process.env): Agent {
  const attempts = new Set<() => void>()
  const { createConnection, destroy } = agent as Agent & { createConnection(target: unknown): Socket }
  return Object.assign(agent, {
    createConnection(target: Target, done: (error: unknown, socket?: Socket) => void) {
      const proxy = proxyFor(target.host, env)
      if (!proxy) return createConnection.call(agent, target)
      connect(proxy, target, attempts).then((socket) => done(null, socket), done)
      return undefined
    },
    destroy() {
      for (const end of attempts) end()
      destroy.call(agent)
    },
  })
}

/** What to add to the words for a failed connection, if a proxy was tried first. */
export function proxyNote(error: unknown): string {
  const { proxy } = error as { proxy?: string }
  return proxy ? `; the proxy ${proxy}` : ''
}
