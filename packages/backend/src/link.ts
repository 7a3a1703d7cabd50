import { type CoffretError, hasCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'
import type { Backend } from './backend.js'

/** A backend that tells `withRetry` how its requests travel. */
export interface MeteredBackend extends Backend {
  /**
   * Any number that changes whenever bytes come in, such as a socket's `bytesRead`. An adapter whose requests queue on
   * one connection needs it: behind a large reply, nothing else shows that the store is alive.
   */
  bytesReceived?(): number
  /** True while it waits for credentials, which is not the store's silence. The adapter sets a limit of its own. */
  isGettingCredentials?(): boolean
  /** Each key of a batch is a request of its own, so only the keys that fail need to be sent again. */
  readonly requestPerKey?: boolean
}

/** Time is counted in ticks of a timer, so a busy or suspended process does not take its own pause for the store's. */
const TICKS_PER_TIMEOUT = 4
/** The slowest link allowed for: about 50 kB/s with the default time-out. */
const BYTES_PER_TIMEOUT = 128 * 1024
const MOST_BYTES_OF_OTHERS = 4 * 1024 * 1024
const PROBE_REF = 'probe'

/** The waits of one call, which all end when it does. */
export class Waits {
  readonly #stoppers = new Set<(error: unknown) => void>()
  #ending: { error: unknown } | undefined

  /** Settles as `result` does, unless `tick`, called at every interval, throws first. */
  async during<T>(result: Promise<T>, intervalMs: number, tick: () => void): Promise<T> {
    let stop: (error: unknown) => void = () => {}
    let timer: NodeJS.Timeout | undefined
    try {
      return await new Promise<T>((resolve, reject) => {
        result.then(resolve, reject)
        this.throwIfEnded()
        stop = reject
        this.#stoppers.add(stop)
        timer = setInterval(() => {
          try {
            tick()
          } catch (error) {
            reject(error)
          }
        }, intervalMs)
      })
    } finally {
      clearInterval(timer)
      this.#stoppers.delete(stop)
    }
  }

  sleep(ms: number): Promise<void> {
    let wake = () => {}
    const woken = new Promise<void>((resolve) => {
      wake = resolve
    })
    return this.during(woken, ms, wake)
  }

  end(error: unknown): void {
    this.#ending ??= { error }
    for (const stop of this.#stoppers) stop(error)
  }

  throwIfEnded(): void {
    if (this.#ending) throw this.#ending.error
  }
}

interface Pending {
  /** The expected size of a transfer; 0 for a request that is always small. */
  bytes: number
  /** For how many more ticks an answered probe counts as progress. */
  patience: number
  silentTicks: number
}

/** Tells a slow store from a silent one, by watching all the requests that share a backend. */
export class Link {
  /** In the order in which they were sent. */
  readonly #pending = new Set<Pending>()
  #heardAt = Number.NEGATIVE_INFINITY
  #probedAt = Number.NEGATIVE_INFINITY

  constructor(
    readonly backend: MeteredBackend,
    readonly timeoutMs: number,
  ) {}

  /**
   * Sends a request, and rejects once nothing has shown progress for the time-out. A store known to be up also gets
   * the time that the bytes need. A transfer then goes on while probes are answered, for `patience` time-outs.
   */
  async request<T>(waits: Waits, send: () => Promise<T>, bytes: number, patience: number): Promise<T> {
    waits.throwIfEnded()
    const recently = performance.now() - this.timeoutMs
    // Sent afterwards, the probe could be stuck behind the transfer.
    if (bytes > BYTES_PER_TIMEOUT && this.#heardAt < recently) this.#probe()
    const pending = { bytes, patience: bytes > 0 ? patience * TICKS_PER_TIMEOUT : 0, silentTicks: 0 }
    let received = this.backend.bytesReceived?.()
    const tick = () => {
      if (this.backend.isGettingCredentials?.()) {
        pending.silentTicks = 0
        return
      }
      const before = received
      received = this.backend.bytesReceived?.()
      pending.patience--
      // A new connection starts again from zero, which is no progress.
      pending.silentTicks = received && received !== before ? 0 : pending.silentTicks + 1
      if (pending.silentTicks < TICKS_PER_TIMEOUT / 2) return
      const timeouts = 1 + (this.#heardAt < recently ? 0 : this.#bytesBeside(pending) / BYTES_PER_TIMEOUT)
      if (pending.silentTicks >= Math.floor(timeouts * TICKS_PER_TIMEOUT)) throw this.#silence()
      if (pending.patience > 0) this.#probe()
    }
    this.#pending.add(pending)
    try {
      const result = await waits.during(send(), this.timeoutMs / TICKS_PER_TIMEOUT, tick)
      this.#noteAnswer(pending)
      return result
    } finally {
      this.#pending.delete(pending)
    }
  }

  /** Requests sent later may have been queued behind this one, so their time starts now. */
  #noteAnswer(answered: Pending): void {
    this.#heardAt = performance.now()
    let isLater = false
    for (const pending of this.#pending) {
      if (isLater || pending.patience > 0) pending.silentTicks = 0
      isLater ||= pending === answered
    }
  }

  /** The bytes that may have to cross the link before this request is answered. */
  #bytesBeside(own: Pending): number {
    let others = 0
    for (const pending of this.#pending) if (pending !== own) others += pending.bytes
    return own.bytes + Math.min(others, MOST_BYTES_OF_OTHERS)
  }

  #probe(): void {
    if (performance.now() - this.#probedAt < this.timeoutMs / 3) return
    this.#probedAt = performance.now()
    const alive = () => {
      this.#heardAt = performance.now()
      for (const pending of this.#pending) if (pending.patience > 0) pending.silentTicks = 0
    }
    // A refusal is an answer too.
    this.backend.getRefs([PROBE_REF]).then(alive, (error) => hasCode(error, 'unreachable') || alive())
  }

  #silence(): CoffretError {
    const hint = 'Check the network, and that the backend is running at that address.'
    return outageAt(this.backend.location, `${this.backend.location} did not answer in time`, hint)
  }
}
