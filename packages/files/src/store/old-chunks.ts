import type { OpenFile } from '@coffret/hash-cache'
import type { Chunk } from './format.js'
import { digest } from './objects.js'

/** A shorter last chunk is stored again when its file grows, so that a log does not end up in crumbs. */
export const WORTH_KEEPING = 256 * 1024
/** Old chunks are looked for this often in a run of new content, and then only found by their cuts. */
const MOST_GUESSES = 16

/**
 * Finds a file's earlier chunks where they are likeliest to be. That also keeps those whose ends the content did not
 * decide: what was appended, and what a release with chunks of a fixed size stored.
 */
export class OldChunks {
  readonly #starts: number[] = []
  readonly #byHash: Map<string, number>
  readonly #growth: number
  #next: number | undefined = 0
  #guesses = 0

  constructor(
    readonly chunks: readonly Chunk[],
    readonly size: number,
    readonly read: OpenFile['read'],
  ) {
    let start = 0
    for (const chunk of chunks) {
      this.#starts.push(start)
      start += chunk[2]
    }
    this.#growth = size - start
    this.#byHash = new Map(chunks.map((chunk, index) => [chunk[4], index]))
  }

  async #isAt(index: number, position: number, block: Buffer): Promise<boolean> {
    const [, , length, , hash] = this.chunks[index] as Chunk
    const isCrumb = length < WORTH_KEEPING && index === this.chunks.length - 1 && position + length < this.size
    if (isCrumb || position + length > this.size) return false
    return (await digest(this.read(block.subarray(0, length), position))) === hash
  }

  /** The chunk after the last one found, if it lies here. Its bytes are then in `block`. */
  async following(position: number, block: Buffer): Promise<Chunk | undefined> {
    const index = this.#next ?? this.chunks.length
    const isThere = index < this.chunks.length && (await this.#isAt(index, position, block))
    this.#next = isThere ? index + 1 : undefined
    if (isThere) this.#guesses = 0
    return isThere ? this.chunks[index] : undefined
  }

  /** Where, up to `end`, an old chunk lies as far from the file's start or end as it did; else `end`. */
  async resumesAt(position: number, end: number): Promise<number> {
    for (const shift of this.#guesses < MOST_GUESSES ? new Set([this.#growth, 0]) : []) {
      for (const [index, start] of this.#starts.entries()) {
        const at = start + shift
        if (at <= position || at > end || this.#guesses++ >= MOST_GUESSES) continue
        if (!(await this.#isAt(index, at, Buffer.allocUnsafe((this.chunks[index] as Chunk)[2])))) continue
        this.#next = index
        return at
      }
    }
    return end
  }

  /** Told of each chunk that was cut anew. */
  note(hash: string): void {
    const index = this.#byHash.get(hash)
    if (index !== undefined) this.#next ??= index + 1
  }
}
