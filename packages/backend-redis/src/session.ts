import { CoffretError, hasCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'
import { type Address, announcedAddress, showAddress } from './address.js'
import type { Command } from './command.js'
import { Connection } from './connection.js'
import { notRedis, Refusal, refusalError } from './errors.js'
import { firstAnswer } from './first-answer.js'
import { type Dial, dialler } from './socket.js'
import type { Settings } from './url.js'

const MOST_REDIRECTS = 5
const MOST_CONNECTIONS = 32

/** A connection to a data server, and whether it has been seen to log in, pick its database and be the primary. */
interface Link {
  connection: Connection
  isGreeted: boolean
}

interface RunOptions {
  /** The commands change data, so they wait until the greeting has succeeded. */
  writes?: boolean
  /** Return a refused command's `Refusal` instead of throwing. */
  optional?: boolean
}

/**
 * Gets commands to the server that holds the store. Every key is in one cluster slot, so that is a single server
 * even with Cluster or Sentinel. Finding it here, rather than with ioredis's own routing, saves round trips and keeps
 * a refused password or certificate from being reported as an outage.
 */
export class Session {
  readonly #settings: Settings
  readonly #anyKey: string
  readonly #connections = new Set<Connection>()
  #dial: Dial | undefined
  #link: Link | undefined
  #searches = 0
  #isClosed = false

  constructor(settings: Settings, anyKey: string) {
    this.#settings = settings
    this.#anyKey = anyKey
  }

  /** Pipelines the commands and returns their replies. Redirected commands are sent on; none is ever run twice. */
  async run(commands: readonly Command[], options: RunOptions = {}): Promise<unknown[]> {
    if (commands.length === 0) return []
    return this.#runOn(await this.#primary(), commands, options, 0)
  }

  /** Of the connection that has waited longest, so that traffic on a newer one cannot hide its silence. */
  get bytesReceived(): number {
    return [...this.#connections].find((each) => each.bytesReceived !== undefined)?.bytesReceived ?? 0
  }

  close(): void {
    this.#isClosed = true
    for (const connection of this.#connections) connection.close()
  }

  async #runOn(link: Link, commands: readonly Command[], options: RunOptions, redirects: number, asking = false) {
    const { address } = link.connection
    const sent = asking ? commands.flatMap((command): Command[] => [['ASKING'], command]) : commands
    let replies = await this.#greetAndSend(link, sent, options)
    if (asking) {
      this.#accept(link, replies.slice(0, 1))
      replies = replies.filter((_, index) => index % 2 === 1)
    }

    for (const kind of this.#settings.cluster ? ['MOVED', 'ASK'] : []) {
      const isRedirect = (reply: unknown): reply is Refusal => reply instanceof Refusal && reply.is(kind)
      const redirect = replies.find(isRedirect)
      if (!redirect) continue
      if (redirects >= MOST_REDIRECTS) {
        const reason = `the nodes of the Redis cluster at ${showAddress(address)} disagree on who holds the keys`
        throw new CoffretError('unreachable', reason, 'Try again shortly.')
      }
      const next = { connection: this.#open(targetOf(redirect, address)), isGreeted: false }
      // MOVED is for good; ASK is for these keys only, while their slot is being migrated.
      if (kind === 'MOVED') this.#adopt(next)
      try {
        const again = commands.filter((_, index) => isRedirect(replies[index]))
        const late = (await this.#runOn(next, again, options, redirects + 1, kind === 'ASK')).values()
        replies = replies.map((reply) => (isRedirect(reply) ? late.next().value : reply))
      } finally {
        if (kind === 'ASK') next.connection.retire()
      }
    }
    return options.optional ? replies : this.#accept(link, replies)
  }

  async #greetAndSend(link: Link, commands: readonly Command[], { writes }: RunOptions): Promise<unknown[]> {
    const { connection } = link
    const { database, sentinel } = this.#settings
    const greeting = link.isGreeted ? [] : this.#login()
    if (!link.isGreeted && database !== 0) greeting.push(['SELECT', database])
    if (!link.isGreeted && sentinel) greeting.push(['ROLE'])
    if (greeting.length === 0) {
      // A server that wants a password hangs up on a long command without one, which would look like an outage.
      const [pong] = writes && !link.isGreeted ? await connection.send([['PING']]) : []
      if (pong instanceof Refusal && !pong.is('NOPERM') && !pong.is('ERR unknown')) this.#accept(link, [pong])
      const replies = await connection.send(commands)
      link.isGreeted = true
      return replies
    }

    // Reads ride along, and are thrown away if the greeting fails. A write would land in the wrong database.
    const replies = await connection.send(writes ? greeting : [...greeting, ...commands])
    const role = this.#accept(link, replies.splice(0, greeting.length)).at(-1)
    if (sentinel && !(Array.isArray(role) && String(role[0]) === 'master')) {
      connection.retire()
      const reason = `Redis at ${showAddress(connection.address)} is not the primary, though a sentinel says so`
      throw new CoffretError('unreachable', reason, 'A failover may be under way; try again shortly.')
    }
    link.isGreeted = true
    return writes ? connection.send(commands) : replies
  }

  #accept({ connection }: Pick<Link, 'connection'>, replies: unknown[]): unknown[] {
    const errors = replies.flatMap((reply) =>
      reply instanceof Refusal ? [refusalError(reply, connection.address, this.#settings)] : [],
    )
    if (errors.length === 0) return replies
    // The next call starts afresh, and so finds a new primary if there is one.
    connection.retire()
    throw errors.find((error) => !hasCode(error, 'unreachable')) ?? errors[0]
  }

  #login({ user, password }: Pick<Settings, 'user' | 'password'> = this.#settings): Command[] {
    return user ? [['AUTH', user, password]] : password ? [['AUTH', password]] : []
  }

  async #primary(): Promise<Link> {
    if (this.#link?.connection.isUsable) return this.#link
    const { seeds, sentinel } = this.#settings
    const address = sentinel || seeds.length > 1 ? await this.#search() : seeds[0]
    if (this.#link?.connection.isUsable) return this.#link
    return this.#adopt({ connection: this.#open(address), isGreeted: false })
  }

  #adopt(link: Link): Link {
    this.#link?.connection.retire()
    this.#link = link
    return link
  }

  async #search(): Promise<Address> {
    const { seeds, sentinel } = this.#settings
    // Each search starts at the next seed, so that one with stale news cannot mislead every attempt.
    const start = this.#searches++ % seeds.length
    const opened: Connection[] = []
    try {
      return await firstAnswer([...seeds.slice(start), ...seeds.slice(0, start)], async (seed) => {
        const connection = this.#open(seed)
        opened.push(connection)
        return sentinel ? this.#askSentinel(connection, sentinel) : this.#askNode(connection)
      })
    } finally {
      for (const connection of opened) connection.close()
    }
  }

  async #askSentinel(connection: Connection, name: string): Promise<Address> {
    const replies = await connection.send([
      ...this.#login(this.#settings.sentinelLogin),
      ['SENTINEL', 'get-master-addr-by-name', name],
    ])
    const answer = replies.at(-1)
    // Sentinels often have no password when the data servers do, so a refused login matters only if it had to succeed.
    if (answer instanceof Refusal && answer.is('NOAUTH')) {
      const problem = replies.length > 1 ? 'refused the user name or password' : 'requires a password'
      const hint = 'If it has one of its own, add sentinel-password=PASSWORD to the URL in COFFRET_BACKEND.'
      throw new CoffretError('no-access', `the sentinel at ${showAddress(connection.address)} ${problem}`, hint)
    }
    if (answer instanceof Refusal) this.#accept({ connection }, [answer])
    if (Array.isArray(answer)) return announcedAddress(answer.join(':'), connection.address)
    if (answer !== null) throw notRedis(connection.address)
    const reason = `the sentinel at ${showAddress(connection.address)} watches no primary named ${name}`
    throw new CoffretError('usage', reason, 'Give sentinel= the name from its "sentinel monitor" line.')
  }

  async #askNode(connection: Connection): Promise<Address> {
    const replies = await connection.send([...this.#login(), ['GET', this.#anyKey]])
    const answer = replies.at(-1)
    const redirect = answer instanceof Refusal && (answer.is('MOVED') || answer.is('ASK')) ? answer : undefined
    this.#accept({ connection }, redirect ? replies.slice(0, -1) : replies)
    return redirect?.is('MOVED') ? targetOf(redirect, connection.address) : connection.address
  }

  #open(address: Address): Connection {
    const { location } = this.#settings
    if (this.#isClosed) throw outageAt(location, `the connection to ${location} was closed`)
    // Silent connections would otherwise pile up through a long outage.
    if (this.#connections.size >= MOST_CONNECTIONS) [...this.#connections].find((each) => !each.isUsable)?.close()
    this.#dial ??= dialler(this.#settings)
    const connection = new Connection(address, this.#settings, this.#dial, () => this.#connections.delete(connection))
    this.#connections.add(connection)
    return connection
  }
}

const targetOf = (redirect: Refusal, from: Address) => announcedAddress(redirect.text.split(' ')[2] ?? '', from)
