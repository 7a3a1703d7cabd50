import { createHash } from 'node:crypto'
import { lstatSync } from 'node:fs'
import { ifPossible, readIfPossible, writePrivate } from '@coffret/base/internal'
import { shape } from '@coffret/vault/internal'
import type { Found } from '../disk/folder.js'

/** With fewer files, reading the hash cache and the base costs too little to be worth avoiding. */
const WORTHWHILE = 500
const FIELDS = 5

const stored = shape.fields({ format: shape.oneOf(1), digest: shape.recordId, tree: shape.optional(shape.text) })

/**
 * A digest of a scan in which every file was cached and synced, and of the `records` that said so. While it still
 * matches, a push has nothing to do, and need not read those records.
 */
export class UnchangedScan {
  constructor(
    readonly path: string,
    readonly scope: string,
    readonly records: readonly string[],
  ) {}

  #digestOf(found: ReadonlyMap<string, Found>): string | undefined {
    const stats = this.records.map((path) => ifPossible(() => lstatSync(path)))
    if (stats.includes(undefined)) return undefined
    const numbers = new Float64Array(found.size * FIELDS)
    let at = 0
    found.forEach(({ size, mtimeMs, ctimeMs, ino, mode }) => {
      numbers[at++] = size
      numbers[at++] = mtimeMs
      numbers[at++] = ctimeMs
      numbers[at++] = ino
      numbers[at++] = mode
    })
    const records = stats.map((each) => [each?.size, each?.mtimeMs, each?.ctimeMs, each?.ino])
    const heading = JSON.stringify([this.scope, records, found.size])
    return createHash('sha256')
      .update(heading)
      .update(numbers)
      .update([...found.keys()].join('\0'))
      .digest('hex')
  }

  /** If nothing has moved: the tree that this machine had pulled. */
  check(found: ReadonlyMap<string, Found>): { tree?: string | undefined } | undefined {
    const note = found.size < WORTHWHILE ? undefined : shape.parseAs(stored, String(readIfPossible(this.path)))
    return note && note.digest === this.#digestOf(found) ? note : undefined
  }

  /** The records must have been saved. `isUnchanged` is asked only if the answer would be kept. */
  note(found: ReadonlyMap<string, Found>, tree: string | undefined, isUnchanged: () => boolean): void {
    const digest = found.size >= WORTHWHILE && isUnchanged() && this.#digestOf(found)
    if (digest) ifPossible(() => writePrivate(this.path, JSON.stringify({ format: 1, digest, tree }), false))
  }
}
