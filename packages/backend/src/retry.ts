import { CoffretError, hasCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'
import type { Backend, StoredObject } from './backend.js'
import { Link, type MeteredBackend, Waits } from './link.js'
import { sameHeads } from './names.js'

/** A caller with an offline copy to fall back on wants something like `{ attempts: 1, timeoutMs: 1000 }`. */
export interface RetryOptions {
  /** How long an attempt may show no progress. A call gives up after three such silences. Default 2,500. */
  timeoutMs?: number
  /** The most attempts at one request. Default 6. */
  attempts?: number
  /** The longest pause after the first failure. It doubles each time, up to 32 times as long. Default 50. */
  backoffMs?: number
}

/** Just under three time-outs, so that attempts which fail a little early do not earn a fourth. */
const TIMEOUTS_PER_CALL = 2.4
/** Guesses, as the size of a reply is not known beforehand. */
const BYTES_PER_OBJECT = 32 * 1024
const BYTES_PER_LISTING = 64 * 1024
const BYTES_PER_NAME = 1024
const FEW_REFS = 8

interface Split<T> {
  size(item: T): number
  mostItems: number
  mostBytes: number
  /** How many parts are in flight together. */
  width: number
}

// Wide, so that reading two thousand objects is still one round trip.
const GETS: Split<string> = { size: () => BYTES_PER_OBJECT, mostItems: 128, mostBytes: Infinity, width: 16 }
const DELETES: Split<string> = { size: () => BYTES_PER_NAME, mostItems: 1000, mostBytes: Infinity, width: 1 }
const PUTS: Split<StoredObject> = {
  size: ({ bytes }) => bytes.length + BYTES_PER_NAME,
  mostItems: 256,
  mostBytes: 2 * 1024 * 1024,
  width: 4,
}

/** Where each key is a request, these many are in flight at most. */
const KEYWISE = { mostItems: 128, width: 4 }

function partsOf<T>(items: readonly T[], { size, mostItems, mostBytes }: Split<T>): { items: T[]; bytes: number }[] {
  const parts: { items: T[]; bytes: number }[] = []
  for (const item of items) {
    const last = parts.at(-1)
    if (last && last.items.length < mostItems && last.bytes + size(item) <= mostBytes) {
      last.items.push(item)
      last.bytes += size(item)
    } else parts.push({ items: [item], bytes: size(item) })
  }
  return parts
}

/** The attempts at one request, and what they have used up. */
class Attempts {
  #failures = 0
  #spentMs = 0

  constructor(
    readonly link: Link,
    readonly waits: Waits,
    readonly options: Required<RetryOptions>,
  ) {}

  /** For a request that is safe to repeat. A late answer to an earlier attempt is as good as any. */
  async repeat<T>(send: () => Promise<T>, bytes = 0): Promise<T> {
    const earlier: Promise<T>[] = []
    const sendAgain = () => {
      const answer = send()
      const first = Promise.race([answer, ...earlier])
      earlier.push(new Promise((resolve) => answer.then(resolve, () => {})))
      return first
    }
    for (;;) {
      const outcome = await this.#once(sendAgain, bytes)
      if ('value' in outcome) return outcome.value
      await this.#pause(outcome.error)
    }
  }

  async swap(name: string, expected: readonly string[], next: readonly string[]): Promise<boolean> {
    const { backend } = this.link
    for (let isInDoubt = false; ; isInDoubt = true) {
      const outcome = await this.#once(() => backend.swapRef(name, expected, next), 0)
      // A swap still on its way from an earlier attempt can be what made this one lose.
      if ('value' in outcome && (outcome.value || !isInDoubt)) return outcome.value
      const [heads = []] = await this.repeat(() => backend.getRefs([name]))
      if (sameHeads(heads, next)) return true
      if ('value' in outcome || !sameHeads(heads, expected)) return false
      await this.#pause(outcome.error)
    }
  }

  async #once<T>(send: () => Promise<T>, bytes: number): Promise<{ value: T } | { error: CoffretError }> {
    const { timeoutMs } = this.options
    const startedAt = performance.now()
    // A transfer may be lost though the store is up. Sending it again doubles the traffic, so that gets ever rarer.
    const patience = 8 * 6 ** Math.round(this.#spentMs / timeoutMs)
    try {
      return { value: await this.link.request(this.waits, send, bytes, patience) }
    } catch (error) {
      if (!hasCode(error, 'unreachable') || 'isLasting' in error) throw error
      this.#spentMs += Math.min(timeoutMs, performance.now() - startedAt)
      this.#failures++
      return { error }
    }
  }

  async #pause(error: CoffretError): Promise<void> {
    const { attempts, backoffMs, timeoutMs } = this.options
    if (this.#failures >= attempts || this.#spentMs > TIMEOUTS_PER_CALL * timeoutMs) {
      const { location } = this.link.backend
      if ('location' in error && error.location === location) throw error
      // A plugin's adapter may name its store without saying so, and it is shown only once.
      throw outageAt(location, `${location}: ${error.reason.replace(`${location}: `, '')}`, error.hint)
    }
    const longest = backoffMs * 2 ** Math.min(this.#failures - 1, 5)
    await this.waits.sleep(longest * (0.5 + Math.random() / 2))
  }
}

function settingsOf({ timeoutMs = 2500, attempts = 6, backoffMs = 50 }: RetryOptions): Required<RetryOptions> {
  if (timeoutMs > 0 && timeoutMs < 2 ** 31 && attempts >= 1 && backoffMs >= 0) return { timeoutMs, attempts, backoffMs }
  const hint = 'Give a finite timeoutMs above 0, attempts of 1 or more and a backoffMs of 0 or more.'
  throw new CoffretError('invalid', 'a retry setting is out of range', hint)
}

/**
 * Adds time-outs, and retries with jitter after `unreachable`; other errors pass at once. With the defaults, a store
 * that refuses connections fails within 2 seconds and a silent one in about 8. Large batches are split, and a transfer
 * goes on while the store shows that it is alive. The last failure's reason gets the backend's location put before it,
 * unless the error carries that in a `location` property.
 *
 * After a swap whose outcome is unknown it reads the ref: `next` is true, `expected` is tried again, anything else is
 * false. A swap that rejects may still have landed.
 */
export function withRetry(backend: MeteredBackend, options: RetryOptions = {}): Backend {
  const settings = settingsOf(options)
  const link = new Link(backend, settings.timeoutMs)
  const calls = new Set<Waits>()

  async function call<T>(run: (attempts: () => Attempts) => Promise<T>): Promise<T> {
    const waits = new Waits()
    calls.add(waits)
    try {
      return await run(() => new Attempts(link, waits, settings))
    } catch (error) {
      waits.end(error)
      throw error
    } finally {
      calls.delete(waits)
    }
  }

  const whole = <T>(send: () => Promise<T>, bytes: number) => call((attempts) => attempts().repeat(send, bytes))

  const inParts = <T, R>(items: readonly T[], split: Split<T>, send: (part: T[]) => Promise<R>) =>
    call(async (attempts) => {
      const { requestPerKey } = backend
      const limits = requestPerKey ? { ...split, ...KEYWISE } : split
      const parts = partsOf(items, limits)
      const queue = parts.entries()
      const results: R[][] = []
      const request = (some: T[], bytes: number) => attempts().repeat(() => send(some), bytes)
      const work = async () => {
        for (const [index, part] of queue) {
          results[index] = await Promise.all(
            requestPerKey
              ? part.items.map((item) => request([item], split.size(item)))
              : [request(part.items, part.bytes)],
          )
        }
      }
      await Promise.all(parts.slice(0, limits.width).map(work))
      return results.flat()
    })

  const check = backend.check?.bind(backend)
  return {
    location: backend.location,
    getObjects: async (keys) => (await inParts(keys, GETS, (part) => backend.getObjects(part))).flat(),
    async putObjects(objects) {
      await inParts(objects, PUTS, (part) => backend.putObjects(part))
    },
    async deleteObjects(keys) {
      await inParts(keys, DELETES, (part) => backend.deleteObjects(part))
    },
    listObjects: (prefix) => whole(() => backend.listObjects(prefix), BYTES_PER_LISTING),
    listRefs: (prefix) => whole(() => backend.listRefs(prefix), BYTES_PER_LISTING),
    getRefs: (names) =>
      whole(() => backend.getRefs(names), names.length > FEW_REFS ? names.length * BYTES_PER_NAME : 0),
    swapRef: (name, expected, next) => call((attempts) => attempts().swap(name, expected, next)),
    close() {
      const reason = `the connection to ${backend.location} was closed`
      for (const waits of calls) waits.end(outageAt(backend.location, reason, 'Open it again.'))
      return backend.close()
    },
    ...(check && { check: () => whole(check, BYTES_PER_LISTING) }),
    ...(backend.sync && { sync: backend.sync }),
  }
}
