import { execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { freePort, listening } from './servers.mjs'

// Debian keeps the server's programs off the path.
const DEBIAN = '/usr/lib/postgresql'
export const postgresProgram = (name) =>
  existsSync(DEBIAN) ? join(DEBIAN, readdirSync(DEBIAN).sort().at(-1), 'bin', name) : name

// PostgreSQL refuses to run as root.
const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }))

/** A primary with a synchronous standby, behind one address that moves in a failover. */
export class Cluster {
  #options
  #primary
  #standby
  #count = 0
  #nodes = new Set()
  #sockets = new Set()
  /** Goes up each time that the open connections fall silent. */
  #epoch = 0
  #isSilent = false
  #relay = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const epoch = this.#isSilent ? -1 : this.#epoch
    const server = connect({ host: '127.0.0.1', port: this.#primary.port, noDelay: true })
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      this.#sockets.add(from.on('error', () => {}))
      from.on('data', (bytes) => epoch === this.#epoch && to.write(bytes))
      from.on('end', () => epoch === this.#epoch && to.end())
      from.on('close', () => epoch === this.#epoch && to.destroy())
    }
  })

  #run = async (name, ...args) => (await promisify(execFile)(postgresProgram(name), args, this.#options)).stdout.trim()

  #urlOf = ({ port }) => `postgres://coffret@127.0.0.1:${port}/postgres`

  sql(text, node = this.#primary) {
    return this.#run('psql', '-XqtA', this.#urlOf(node), '-c', text)
  }

  async #launch(folder) {
    const port = await freePort()
    const settings = ['synchronous_standby_names=*', 'shared_buffers=16MB'].flatMap((each) => ['-c', each])
    const args = ['-D', folder, '-h', '127.0.0.1', '-p', String(port), '-k', '', ...settings]
    const child = spawn(postgresProgram('postgres'), args, this.#options)
    const node = { port, child, closed: once(child, 'close') }
    this.#nodes.add(node)
    let log = ''
    await new Promise((resolve, reject) => {
      child.stderr.on('data', (text) => {
        log = (log + text).slice(-4000)
        if (/ready to accept (read-only )?connections/.test(log)) resolve()
      })
      node.closed.then(() => reject(new Error(`postgres did not start:\n${log}`)))
    })
    return node
  }

  async #addStandby() {
    const folder = `node-${++this.#count}`
    await this.#run('pg_basebackup', '-d', this.#urlOf(this.#primary), '-D', folder, '-R', '-c', 'fast', '--no-sync')
    this.#standby = await this.#launch(folder)
    while ((await this.sql('select sync_state from pg_stat_replication')) !== 'sync') await sleep(50)
  }

  async start() {
    const owner = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined
    // A scratch folder may be closed to other users.
    const cwd = mkdtempSync('/tmp/coffret-postgres-')
    if (owner) chownSync(cwd, owner.uid, owner.gid)
    this.#options = { ...owner, cwd, env: { PATH: process.env.PATH, HOME: cwd } }
    process.once('exit', this.#quit)
    await this.#run('initdb', '-D', 'node-0', '-U', 'coffret', '-A', 'trust', '-E', 'UTF8', '--no-sync', '--no-locale')
    this.#primary = await this.#launch('node-0')
    await this.#addStandby()
    this.url = this.#urlOf({ port: await listening(this.#relay) })
    return this
  }

  /** As when the primary's machine vanishes: no connection is closed, and none is answered. */
  fallSilent() {
    this.#epoch++
    this.#isSilent = true
  }

  /** Loses the primary and promotes the standby. Connections that were open stay silent; new ones work. */
  async failOver() {
    this.fallSilent()
    this.#primary.child.kill('SIGQUIT')
    await this.#primary.closed
    await this.sql('select pg_promote()', this.#standby)
    this.#primary = this.#standby
    await this.#addStandby()
    this.#isSilent = false
  }

  #quit = () => {
    for (const { child } of this.#nodes) child.kill('SIGQUIT')
  }

  async stop() {
    process.off('exit', this.#quit)
    this.#quit()
    this.#relay.close()
    for (const socket of this.#sockets) socket.destroy()
    await Promise.all([...this.#nodes].map(({ closed }) => closed))
    rmSync(this.#options.cwd, { recursive: true, force: true })
  }
}
