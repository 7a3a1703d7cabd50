import { join } from 'node:path'
import { readIfPossible } from '@coffret/base/internal'
import { sha256 } from '@coffret/crypto'
import type { AccessRecord, LogCache, SeenHead, SeenHeads } from '@coffret/vault/internal'
import { damagedNote, ifPossible, readNote, remove, writeNote, writePrivate } from './notes.js'

const isHead = (head: Partial<SeenHead> | null) => typeof head?.id === 'string' && typeof head.number === 'number'
const rank = (heads: SeenHead[]) => Math.max(-1, ...heads.map(({ number }) => number))
const ids = (heads: SeenHead[]) => heads.map(({ id }) => id).join()

/** The heads that this machine has accepted for one project, a file for each environment. */
export function seenHeads(folder: string): SeenHeads {
  const pathOf = (name: string) => join(folder, `${name}.json`)
  const get = (name: string): SeenHead[] => {
    const note = readNote(pathOf(name))
    if (note === undefined) return []
    if (!Array.isArray(note?.heads) || !note.heads.every(isHead)) throw damagedNote(pathOf(name))
    return note.heads
  }
  return {
    get,
    advance(name, heads) {
      const kept = get(name)
      if (ids(kept) !== ids(heads) && rank(heads) >= rank(kept)) writeNote(pathOf(name), { heads }, { durable: true })
    },
    forget: (name) => remove(pathOf(name)),
  }
}

/** The checksum covers all after this line. No signature is checked again, so damage would be believed without it. */
const firstLine = (heads: readonly string[], rest: Uint8Array | string) =>
  `{"format":1,"heads":"${heads.join()}","checksum":"${sha256(rest)}","records":\n`

/** The last long access log that this machine verified. Anything odd about the file is a miss. */
export function logCache(path: string): LogCache {
  return {
    get(heads) {
      const bytes = readIfPossible(path)
      const start = (bytes?.indexOf('\n') ?? -1) + 1
      if (!bytes || bytes.toString('latin1', 0, start) !== firstLine(heads, bytes.subarray(start))) return undefined
      return JSON.parse(bytes.toString('utf8', start, bytes.length - 2)) as AccessRecord[]
    },
    put(heads, records) {
      const rest = `${JSON.stringify(records)}}\n`
      ifPossible(() => writePrivate(path, firstLine(heads, rest) + rest, false))
    },
  }
}
