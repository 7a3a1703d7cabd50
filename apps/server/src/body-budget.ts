import { networkOf } from './address.js'
import { Refusal } from './refusal.js'
import { SMALL_BODY } from './sizes.js'

/** Node gives up on a request after this long. A Worker may drop one without a word, and so never release its share. */
const LONGEST_MS = 300_000

interface Share {
  network: string
  bytes: number
  since: number
}

/** Bounds the bytes of the larger bodies that one instance holds at a time, in all and from one network. */
export class BodyBudget {
  readonly #shares = new Set<Share>()

  constructor(
    readonly total: number,
    readonly each: number,
  ) {}

  /** Runs `use`, which claims room for a body before holding it. A claim that does not fit throws a 503. */
  async lend<T>(address: string, use: (claim: (bytes: number) => void) => Promise<T>): Promise<T> {
    const share = { network: networkOf(address), bytes: 0, since: Date.now() }
    try {
      return await use((bytes) => this.#grow(share, bytes))
    } finally {
      this.#shares.delete(share)
    }
  }

  #grow(share: Share, bytes: number): void {
    if (bytes <= SMALL_BODY) return
    let [all, near] = [bytes, bytes]
    for (const other of this.#shares) {
      if (other === share) continue
      if (share.since - other.since > LONGEST_MS) this.#shares.delete(other)
      all += other.bytes
      if (other.network === share.network) near += other.bytes
    }
    if (all > this.total || near > this.each) {
      throw new Refusal(503, 'busy', 'too many uploads are under way', 'Try again.', { 'retry-after': '1' })
    }
    share.bytes = bytes
    this.#shares.add(share)
  }
}
