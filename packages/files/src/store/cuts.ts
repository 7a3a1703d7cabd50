import { hkdfSync } from 'node:crypto'
import { CHUNK_BYTES } from './format.js'

// A chunk ends where a gear hash of the last 32 bytes is small, so an insertion moves the cuts along with the content.

/** Most of a chunk lies before this length, and so costs no search. */
export const SHORTEST_CHUNK = 1.5 * 2 ** 20
/** Past this length a cut comes four times as easily, so that hardly any chunk is cut for its length alone. */
const LONG_CHUNK = 3 * 2 ** 20
const CUT_BITS = 19
/** Little is read beyond a cut, as that has to be read again. */
const STEP_BYTES = 128 * 1024

/** The position after the first cut in a range; 0 if it has none. Four bytes a turn take a third less time than one. */
function findCut(table: Int32Array, bytes: DataView, from: number, to: number, bits: number): number {
  const mask = -1 << (32 - bits)
  let hash = 0
  for (let at = from - 32; at < from; at++) hash = ((hash << 1) + (table[bytes.getUint8(at)] as number)) | 0
  for (let at = from; at + 4 <= to; at += 4) {
    const word = bytes.getInt32(at, true)
    hash = ((hash << 1) + (table[word & 255] as number)) | 0
    if ((hash & mask) === 0) return at + 1
    hash = ((hash << 1) + (table[(word >>> 8) & 255] as number)) | 0
    if ((hash & mask) === 0) return at + 2
    hash = ((hash << 1) + (table[(word >>> 16) & 255] as number)) | 0
    if ((hash & mask) === 0) return at + 3
    hash = ((hash << 1) + (table[word >>> 24] as number)) | 0
    if ((hash & mask) === 0) return at + 4
  }
  return 0
}

/** Fills a buffer with a chunk, by `read` from the chunk's start, and returns its length. */
export type Cutter = (block: Buffer, read: (part: Buffer, at: number) => Buffer) => number

/** Changing how this cuts makes the next insertions upload whole files. */
export function cutterFor(secret: string): Cutter {
  const random = Buffer.from(hkdfSync('sha256', Buffer.from(secret, 'base64url'), '', 'coffret files cuts 1', 1024))
  const table = Int32Array.from({ length: 256 }, (_, index) => random.readInt32LE(index * 4))
  return (block, read) => {
    const bytes = new DataView(block.buffer, block.byteOffset, block.length)
    let length = read(block.subarray(0, SHORTEST_CHUNK), 0).length
    while (length >= SHORTEST_CHUNK && length < CHUNK_BYTES) {
      const end = length + read(block.subarray(length, length + STEP_BYTES), length).length
      if (end === length) break
      const cut = findCut(table, bytes, length, end, length < LONG_CHUNK ? CUT_BITS : CUT_BITS - 2)
      if (cut > 0) return cut
      length = end
    }
    return length
  }
}
