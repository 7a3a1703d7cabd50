import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Backend } from '@coffret/backend'
import { CoffretError } from '@coffret/base'

/** A holder changes its ticket this often, which is how others know that it lives. No clocks are compared. */
const RENEW_MS = 1000
/** A ticket that stands still for this long is taken away. */
const DEAD_MS = 3000
/** The longest that one write gives way in all, whatever the tickets say. */
const MOST_YIELD_MS = 10_000
const POLL_MS = 150

/** A writer who is killed leaves a ticket behind, which names no object. */
export const isTurn = (ref: string): boolean => ref.startsWith('turns/')

/**
 * One writer's view of the turn to write a ref: a ref of its own below `turns/`, which is empty unless a writer who
 * keeps losing has put a ticket there. It is only advice. The swap alone decides whose write lands, so a writer who
 * ignores the turn, or a store that refuses it, costs time and never a value.
 */
export class Turn {
  readonly ref: string
  /** What the ref held when it was last read. */
  seen: readonly string[] = []
  #ticket: string | undefined
  #renewal: Promise<void> | undefined
  #timer: NodeJS.Timeout | undefined
  #yieldedMs = 0

  constructor(
    readonly backend: Backend,
    of: string,
  ) {
    this.ref = `turns/${of.replace('/', '-')}`
  }

  get isMine(): boolean {
    return this.#ticket !== undefined
  }

  get isAnothers(): boolean {
    return !this.isMine && this.seen.length > 0 && this.#yieldedMs < MOST_YIELD_MS
  }

  /** Returns once the holder is done, or dead. `onPoll` is called meanwhile. */
  async giveWay(onPoll: () => void): Promise<void> {
    for (let stillSince = performance.now(); this.isAnothers; ) {
      const [before, start] = [this.seen, performance.now()]
      onPoll()
      await sleep(POLL_MS * (0.5 + Math.random()))
      this.seen = (await this.backend.getRefs([this.ref]))[0] ?? []
      const now = performance.now()
      this.#yieldedMs += now - start
      if (this.seen.join() !== before.join()) stillSince = now
      else if (now - stillSince > DEAD_MS && (await this.#swap(before, []))) this.seen = []
    }
  }

  /** Needs no read first, so a slow writer's claim cannot go stale on its way. */
  async claim(): Promise<void> {
    if (this.isMine || !(await this.#take([]))) return
    this.#timer = setInterval(() => {
      this.#renewal ??= this.#renew()
    }, RENEW_MS).unref()
  }

  async release(): Promise<void> {
    clearInterval(this.#timer)
    await this.#renewal
    if (this.#ticket) await this.#swap([this.#ticket], [])
    this.#ticket = undefined
  }

  async #renew(): Promise<void> {
    if (!(await this.#take(this.#ticket ? [this.#ticket] : []))) clearInterval(this.#timer)
    this.#renewal = undefined
  }

  async #take(held: string[]): Promise<boolean> {
    const ticket = randomBytes(32).toString('hex')
    this.#ticket = (await this.#swap(held, [ticket])) ? ticket : undefined
    return this.isMine
  }

  #swap(expected: readonly string[], next: string[]): Promise<boolean> {
    // A store that has failed will say so to the write itself.
    return this.backend
      .swapRef(this.ref, expected, next)
      .catch((error) => (error instanceof CoffretError ? false : Promise.reject(error)))
  }
}
