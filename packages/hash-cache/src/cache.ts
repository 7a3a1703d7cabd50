import { lstatSync, readFileSync, type Stats, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { CoffretError, fileError, systemCode, writeAtomically } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import { decode, encode, type Row } from './format.js'
import { hashFile } from './read.js'
import { isBehind, type Stamp } from './stamp.js'

export interface CacheOptions {
  /** Where the cache is kept, usually as hashes.json. Without it, nothing is read or saved. */
  file?: string | undefined
  /** What the references point into, such as a backend. A cache made for another scope counts as empty. */
  scope?: string | undefined
}

export interface CacheEntry {
  sha256: string
  /** Where the caller stored this content; empty if it has not said. */
  ref: string
}

export interface Check extends CacheEntry {
  /** `unchanged` took one lstat, `rehashed` took a read that found the same content, and `changed` needs storing. */
  level: 'unchanged' | 'rehashed' | 'changed'
  /** Notes the content as stored. Until this is called, a changed file goes on being reported as changed. */
  stored(ref: string): void
}

/** In place of a ctime, for an entry that a later edit could match. */
const UNTRUSTED = -1

/** Remembers the hashes of files, so that most need not be read again. Losing it costs only time. */
export class HashCache {
  readonly #file: string | undefined
  readonly #scope: string
  readonly #rows = new Map<string, Row>()
  #isDirty = false

  constructor({ file, scope = '' }: CacheOptions = {}) {
    this.#file = file
    this.#scope = scope
    if (file !== undefined) this.#load(file)
  }

  #load(file: string): void {
    try {
      const stats = statSync(file)
      for (const row of stats.isFile() ? decode(this.#scope, readFileSync(file)) : []) {
        // As in git: a file that is as new as the cache may have been edited since, within one step of the clock.
        if (row[2] >= stats.mtimeMs || row[3] > stats.mtimeMs) row[3] = UNTRUSTED
        this.#rows.set(row[0], row)
      }
    } catch (error) {
      if (!systemCode(error)) throw error
    }
  }

  /** Has this file changed since its content was last stored? */
  async check(path: string): Promise<Check> {
    let stats: Stats
    try {
      stats = lstatSync(path)
    } catch (error) {
      throw fileError(error, 'read', path)
    }
    if (!stats.isFile()) throw new CoffretError('invalid', `${path} is not a plain file`, 'Name a file.')
    const known = this.lookup(path, stats)
    if (known) return { ...known, level: 'unchanged', stored: (ref) => this.#setRef(path, known.sha256, ref) }

    const read = await hashFile(path)
    if (!read) throw new CoffretError('failure', `${path} kept changing while it was read`, 'Try again.')
    const { sha256, readAt } = read
    const stored = (ref?: string) => this.record(path, read.stats, { sha256, ref, readAt })
    const row = this.#rows.get(path)
    if (row?.[5] !== sha256) return { level: 'changed', sha256, ref: '', stored }
    stored()
    return { level: 'rehashed', sha256, ref: row[6], stored }
  }

  /** The entry, if this stamp shows that the file is as it was. For callers who have the stats already. */
  lookup(name: string, { size, mtimeMs, ctimeMs, ino }: Stamp): CacheEntry | undefined {
    const row = this.#rows.get(name)
    const isSame = row?.[3] === ctimeMs && row[2] === mtimeMs && row[1] === size && row[4] === ino
    return isSame ? { sha256: row[5], ref: row[6] } : undefined
  }

  /**
   * Notes a file's content. `readAt` is when the reading began; leave it out for a file that you have just written,
   * which is trusted only if its mtime is already in the past. Without `ref`, the same content keeps the one it had.
   */
  record(name: string, stamp: Stamp, content: { sha256: string; ref?: string | undefined; readAt?: number }): void {
    const { size, mtimeMs, ctimeMs, ino } = stamp
    const { sha256, readAt } = content
    const old = this.#rows.get(name)
    const ref = content.ref ?? (old?.[5] === sha256 ? old[6] : '')
    const now = readAt ?? Date.now()
    const isSettled = isBehind(mtimeMs, now) && (readAt === undefined || isBehind(ctimeMs, now))
    const row: Row = [name, size, mtimeMs, isSettled ? ctimeMs : UNTRUSTED, ino, sha256, ref]
    if (old?.every((value, index) => value === row[index])) return
    this.#rows.set(name, row)
    this.#isDirty = true
  }

  #setRef(name: string, sha256: string, ref: string): void {
    const row = this.#rows.get(name)
    if (row?.[5] !== sha256 || row[6] === ref) return
    row[6] = ref
    this.#isDirty = true
  }

  /** Drops the entries of files that no longer matter. */
  retain(isWanted: (name: string) => boolean): void {
    for (const name of this.#rows.keys()) {
      if (isWanted(name)) continue
      this.#rows.delete(name)
      this.#isDirty = true
    }
  }

  /** Writes the cache, privately and in one step, if anything in it changed. False if it could not be written. */
  save(): boolean {
    if (!this.#isDirty || this.#file === undefined) return true
    try {
      makeFolders(dirname(this.#file), 0o700)
      writeAtomically(this.#file, encode(this.#scope, [...this.#rows.values()]), { durable: false })
    } catch (error) {
      if (systemCode(error) || error instanceof CoffretError) return false
      throw error
    }
    this.#isDirty = false
    return true
  }
}
