import { execFile, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, statSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { root } from '../scripts/lib/workspace.mjs'

export const hasProgram = (name) => !spawnSync(name, ['--version']).error

export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server.address().port
}

export async function freePort() {
  const server = createServer()
  const port = await listening(server)
  await once(server.close(), 'close')
  return port
}

const LISTENING = /Listening on http:\/\/127\.0\.0\.1:(\d+)\D/

/** How to start each backend's server in its data folder. `ready` finds its port in its output. */
export const SERVERS = {
  redis: {
    url: (port) => `redis://127.0.0.1:${port}/0`,
    async command() {
      const settings = { bind: '127.0.0.1', port: await freePort(), save: '', appendonly: 'yes', appendfsync: 'always' }
      return ['redis-server', ...Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)])]
    },
    ready: /port=(\d+)\..*Ready to accept connections/s,
    canFill: true,
    appendsTo: /\.incr\.aof$/,
  },
  s3: {
    url: (port) => `s3://secrets/coffret?endpoint=http://127.0.0.1:${port}/cdn-cgi/local/r2/s3&region=auto`,
    command: () => [process.execPath, join(root, 'soak/s3-server.mjs')],
    ready: LISTENING,
    env: { AWS_ACCESS_KEY_ID: 'coffret-soak-key', AWS_SECRET_ACCESS_KEY: 'coffret-soak-secret' },
  },
  http: {
    url: (port) => `http://127.0.0.1:${port}`,
    command: () => [process.execPath, join(root, 'apps/server/bin/run.js'), '--port', '0', '--open'],
    ready: LISTENING,
    env: { COFFRET_SERVER_ADDRESS_RATE: '1000000', COFFRET_SERVER_MEMBER_RATE: '1000000' },
    canFill: true,
  },
}
SERVERS.postgres = { ...SERVERS.http, canFill: false, hasDatabase: true }

/**
 * A server that can be killed and started again on the same data. Its `port` is a relay that this process holds
 * throughout, so that no other program can take the clients' port while the server is down.
 */
export class Server {
  #child
  #target
  #relay = createServer({ noDelay: true }, (client) => {
    client.on('error', () => {})
    if (this.#target === undefined) return client.destroy()
    const server = connect({ host: '127.0.0.1', port: this.#target, noDelay: true })
    server.on('error', () => client.destroy())
    client.on('close', () => server.end().resume())
    client.pipe(server).pipe(client)
  }).unref()

  constructor(kind, folder, env) {
    Object.assign(this, { kind, folder, env })
    mkdirSync(folder)
  }

  get isUp() {
    return this.#target !== undefined
  }

  async start(attempt = 1) {
    this.port ??= await listening(this.#relay)
    const [program, ...args] = await this.kind.command()
    // A process group of its own, since Miniflare's work is done by a child.
    const child = spawn(program, args, { cwd: this.folder, env: this.env, detached: true })
    this.#child = child
    process.once('exit', this.#killGroup)
    let log = ''
    this.closed = once(child, 'close').then(() => {
      process.off('exit', this.#killGroup)
      this.#target = this.#child = undefined
    })
    const ready = new Promise((resolve) => {
      const read = (text) => {
        if (this.isUp) return
        log += text
        const found = this.kind.ready.exec(log)
        if (found) resolve(Number(found[1]))
      }
      for (const stream of [child.stdout, child.stderr]) stream.on('data', read)
    })
    this.#target = await Promise.race([ready, this.closed])
    if (this.isUp) return
    if (attempt < 10 && log.includes('already in use')) return this.start(attempt + 1)
    throw new Error(`${program} did not start:\n${log}`)
  }

  #killGroup = () => {
    try {
      if (this.#child) process.kill(-this.#child.pid, 'SIGKILL')
    } catch (error) {
      if (error.code !== 'ESRCH') throw error
    }
  }

  async kill() {
    this.#killGroup()
    await this.closed
  }

  /** The size of the file that the server appends to. */
  get logSize() {
    const names = readdirSync(this.folder, { recursive: true }).filter((name) => this.kind.appendsTo.test(name))
    return Math.max(0, ...names.map((name) => statSync(join(this.folder, name), { throwIfNoEntry: false })?.size ?? 0))
  }

  /** Makes every write past this offset of a file fail, as on a full disk. */
  async limitFileSize(bytes = 'unlimited') {
    await promisify(execFile)('prlimit', ['--pid', String(this.#child.pid), `--fsize=${bytes}:`, '--core=0:'])
  }
}
