import type { Socket } from 'node:net'
import type { Address } from './address.js'
import type { Command, RedisCaller } from './command.js'
import { connectionError, Refusal } from './errors.js'
import { readerOn } from './reader.js'
import type { Dial } from './socket.js'
import type { Settings } from './url.js'

const STALLED_AFTER_MS = 250

/** One socket to one server. It keeps the process alive only while a reply is due. */
export class Connection {
  readonly #settings: Settings
  readonly #socket: Socket
  readonly #reader: Promise<ReturnType<typeof readerOn>>
  #client: Promise<RedisCaller> | undefined
  #cause: unknown
  #waiting = 0
  #lastHeard = 0
  #isRetired = false

  constructor(
    readonly address: Address,
    settings: Settings,
    dial: Dial,
    onClose: () => void,
  ) {
    const { socket, readyEvent } = dial(address)
    this.#settings = settings
    this.#socket = socket
    socket.setNoDelay().on('error', this.#noteCause).once('close', onClose)
    this.#reader = new Promise((resolve, reject) => {
      socket.once(readyEvent, () => resolve(readerOn(socket))).once('close', reject)
    })
    this.#reader.catch(() => this.close())
  }

  readonly #noteCause = (error: unknown) => {
    this.#cause ??= error
  }

  /** The ioredis client takes the socket over at the first script, as every write is one. */
  #callerFor(commands: readonly Command[]): Promise<RedisCaller> {
    if (commands.some(([name]) => name === 'EVAL')) {
      this.#client ??= this.#reader.then(async (reader) => {
        const [{ clientOn }] = await Promise.all([import('./client.js'), reader.release()])
        return clientOn(this.#socket, this.#noteCause)
      })
    }
    return this.#client ?? this.#reader
  }

  /** False once it has ended or gone silent: a retry must not queue behind the request that timed out. */
  get isUsable(): boolean {
    const isStalled = this.#waiting > 0 && Date.now() - this.#lastHeard > STALLED_AFTER_MS
    return !isStalled && !this.#isRetired && !this.#socket.destroyed
  }

  /** Undefined while no reply is due. */
  get bytesReceived(): number | undefined {
    return this.#waiting > 0 ? this.#socket.bytesRead : undefined
  }

  /** Sends the commands in one write. Each reply is a value, with strings as Buffers, or a `Refusal`. */
  async send(commands: readonly Command[]): Promise<unknown[]> {
    if (this.#waiting++ === 0) this.#lastHeard = Date.now()
    this.#socket.ref()
    let first: Refusal | undefined
    try {
      const caller = await this.#callerFor(commands)
      this.#socket.cork()
      const replies = commands.map((command) =>
        caller.call(command).catch((error: Error) => {
          if (error.name !== 'ReplyError') throw error
          const refusal = new Refusal(error.message)
          first ??= refusal
          return refusal
        }),
      )
      this.#socket.uncork()
      return await Promise.all(replies)
    } catch {
      this.close()
      // A server that turns a client away says why once, and hangs up.
      if (first && /^(DENIED|ERR max number)/.test(first.text)) return commands.map(() => first)
      throw connectionError(this.#cause, this.address, this.#settings)
    } finally {
      this.#lastHeard = Date.now()
      if (--this.#waiting === 0) this.#socket.unref()
      if (this.#isRetired) this.retire()
    }
  }

  /** Closes once the replies that are due have come. */
  retire(): void {
    this.#isRetired = true
    // Not at once: a call that has just had its greeting answered is about to send its writes.
    setImmediate(() => this.#waiting === 0 && this.close())
  }

  close(): void {
    this.#socket.destroy()
  }
}
