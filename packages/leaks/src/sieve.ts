const GRAM = 4
const STRIDE = 3
const HASH_BITS = 21

const gramAt = (bytes: Uint8Array, at: number) =>
  (bytes[at] as number) |
  ((bytes[at + 1] as number) << 8) |
  ((bytes[at + 2] as number) << 16) |
  ((bytes[at + 3] as number) << 24)

const slotOf = (gram: number) => Math.imul(gram, 0x9e3779b1) >>> (32 - HASH_BITS)

/**
 * Rules out most of a text quickly. It looks at four bytes at every third place, and one of those places falls on
 * the first, second or third byte of any match. For a short pattern, it is the byte before, the first or the second.
 */
export class Sieve {
  static readonly SHORTEST_PATTERN = GRAM
  /** How many places `next` leaves open, from the one that it returns. */
  static readonly OPEN_PLACES = STRIDE + 1

  private readonly bits = new Uint8Array(2 ** HASH_BITS / 8)

  /** Lets a pattern of this length through, with which `bytes` begins. */
  add(bytes: Uint8Array, length: number): void {
    if (length >= GRAM + STRIDE - 1) {
      for (let at = 0; at < STRIDE; at++) this.allow(gramAt(bytes, at))
      return
    }
    const gram = gramAt(bytes, 0)
    this.allow(gram)
    for (let neighbour = 0; neighbour < 256; neighbour++) {
      this.allow((gram << 8) | neighbour)
      this.allow((gram >>> 8) | (neighbour << 24))
    }
  }

  /** The first place from `from` on at which a pattern may begin, even one that runs past the end of `bytes`. */
  next(bytes: Uint8Array, from: number): number {
    const { bits } = this
    let at = from + 1
    for (const last = bytes.length - GRAM; at <= last; at += STRIDE) {
      const slot = slotOf(gramAt(bytes, at))
      if ((bits[slot >> 3] as number) & (1 << (slot & 7))) break
    }
    return Math.max(from, at - STRIDE + 1)
  }

  private allow(gram: number): void {
    const slot = slotOf(gram)
    this.bits[slot >> 3] = (this.bits[slot >> 3] as number) | (1 << (slot & 7))
  }
}
