import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { CoffretError, systemCode } from '@coffret/base'
import { getRequestListener } from '@hono/node-server'
import { createApp } from '../app.js'
import type { Config } from '../config.js'
import { within } from '../deadline.js'
import { createLogger } from '../logger.js'
import { SWEEP_EVERY } from '../sweep.js'
import { databaseError, isPostgres, openDatabase } from './open.js'

export interface ServeOptions {
  host: string
  port: number
  /** A PostgreSQL URL, or the path of an SQLite file. */
  database: string
  config: Config
  writeLog(line: string): void
  print(message: string): void
  now?: () => number
}

/** Node's 511 would make part of a fleet that connects together wait a second to try again. */
const BACKLOG = 4096

/** How long requests in flight get at a shutdown: under the ten seconds that Docker allows. */
const GRACE_MS = 8000

async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen({ port, host, backlog: BACKLOG }), 'listening')
  } catch (error) {
    const code = systemCode(error)
    const cause = code === 'EADDRINUSE' ? 'another program is using it' : code === 'EACCES' ? 'permission denied' : code
    throw new CoffretError(
      'failure',
      `cannot listen on ${host}, port ${port}: ${cause}`,
      'Choose another --port or --host.',
    )
  }
  const reachable = host === '0.0.0.0' || host === '::' ? 'localhost' : host.includes(':') ? `[${host}]` : host
  return `http://${reachable}:${(server.address() as AddressInfo).port}`
}

/** Takes no new connection, and ends each open one once its request has been answered. */
async function drain(server: Server): Promise<void> {
  const idle = setInterval(() => server.closeIdleConnections(), 20)
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS)
  await once(server.close(), 'close')
  clearInterval(idle)
  clearTimeout(deadline)
}

export async function serve({ host, port, config, writeLog, print, now = Date.now, database: location }: ServeOptions) {
  const log = createLogger(writeLog, now)
  const refuse = (error: unknown) => Promise.reject(databaseError(error, location))
  const database = await openDatabase(location).catch(refuse)
  const server = createServer()
  try {
    const { app, services, start, sweep } = await createApp({ database, config, now, log }).catch(refuse)
    try {
      database.makeShrinkable?.(() => log.info('compacting'))
    } catch (error) {
      // It serves as well without, and the next start tries again.
      log.warn('not-compacted', { error: String(Object(error).message) })
    }
    const answer = getRequestListener((request, { incoming }) =>
      app.fetch(request, { peer: incoming.socket.remoteAddress ?? '' }),
    )
    server.on('request', (request, response) => {
      if (!server.listening) response.shouldKeepAlive = false
      answer(request, response)
    })
    // Above a proxy's usual 60 seconds, so that it never reuses a connection that we are closing.
    server.keepAliveTimeout = 65_000
    const url = await listen(server, host, port)
    log.info('listening', { url, database: database.dialect, open: config.open })
    print(`Listening on ${url}, with its data in ${isPostgres(location) ? 'PostgreSQL' : location}`)
    await start(url, print)
    let sweeping: Promise<void> | undefined
    const sweeper = setInterval(() => {
      sweeping ??= sweep().finally(() => {
        sweeping = undefined
      })
    }, SWEEP_EVERY).unref()
    return {
      url,
      services,
      sweep,
      async stop() {
        log.info('stopping')
        clearInterval(sweeper)
        await Promise.all([drain(server), sweeping && within(GRACE_MS, sweeping).catch(() => {})])
        await database.close()
        log.info('stopped')
      },
    }
  } catch (error) {
    server.close()
    await database.close().catch(() => {})
    throw error
  }
}
