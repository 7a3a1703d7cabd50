import { createHash, randomBytes } from 'node:crypto'
import { sameHeads } from '@coffret/backend'
import { type CoffretError, hasCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'
import type { Bucket } from './bucket.js'
import { StoreError } from './errors.js'
import { type EtagForm, ifMatch, probe } from './probe.js'
import { decodeRef, encodeRef, LARGEST_EMPTY_REF, type RefRecord } from './ref-format.js'
import { inParallel } from './transport.js'

const FOLDER = 'refs/'
const MOST_ROUNDS = 5

/** A ref as last seen. With no ETag, its key is absent. */
type Seen = Pick<RefRecord, 'heads'> & { etag?: string; nonce?: string }

/**
 * Compare-and-swap by conditional PUT. A ref's key is never deleted, as stores ignore If-Match on DELETE: an empty
 * ref is a record with no heads.
 */
export class Refs {
  readonly #bucket: Bucket
  readonly #store: string
  /** Spares a swap its first read. A stale entry costs a round trip, and never decides the result. */
  readonly #seen = new Map<string, Seen>()
  #probedForm: EtagForm | undefined
  #recordedForm: EtagForm | undefined
  #trustsRecords = true

  constructor(bucket: Bucket) {
    this.#bucket = bucket
    // Refs that were copied from another store say nothing about this one.
    const { endpoint, bucket: name } = bucket.settings
    this.#store = createHash('sha256')
      .update(`${endpoint ?? 'aws'} ${name}`)
      .digest('hex')
      .slice(0, 16)
  }

  get(names: readonly string[]): Promise<string[][]> {
    return inParallel(names, async (name) => [...(await this.#read(name)).heads])
  }

  async list(prefix: string): Promise<string[]> {
    const names = await inParallel(await this.#bucket.list(FOLDER, prefix), async ({ key, size }) => {
      if (size > LARGEST_EMPTY_REF) return [key]
      try {
        return (await this.#read(key)).heads.length > 0 ? [key] : []
      } catch (error) {
        // Unreadable is not empty, and must not hide the other projects in the store.
        if (hasCode(error, 'integrity', 'newer-format')) return [key]
        throw error
      }
    })
    return [...new Set(names.flat())].sort()
  }

  async swap(name: string, expected: string[], next: string[]): Promise<boolean> {
    if (sameHeads(expected, next)) return sameHeads((await this.#read(name)).heads, expected)
    const remembered = this.#seen.get(name)
    let before = remembered && sameHeads(remembered.heads, expected) ? remembered : await this.#read(name)

    for (let round = 0; sameHeads(before.heads, expected); round++) {
      if (round === MOST_ROUNDS) {
        const reason = `${this.#bucket.settings.location} keeps turning down a write to the ref ${name}`
        throw outageAt(this.#bucket.settings.location, reason, 'Try again shortly.')
      }
      const form = await this.#form()
      const record = { nonce: randomBytes(16).toString('hex'), store: this.#store, form, heads: next }
      const failure = await this.#write(name, record, before)
      if (!failure) return true

      // A write can land and still be answered with an error, even 412 if a proxy repeated it.
      const after = await this.#read(name)
      if (after.nonce === record.nonce) return true
      const isUnchanged = after.etag === before.etag
      if (isUnchanged && before.etag) this.#doubtForm(failure)
      if (!isTurnedDown(failure)) {
        if (isUnchanged) throw failure
        // Another writer won, as Ceph's 500 means, or came after us. Writing again could apply one swap twice.
        return false
      }
      before = after
    }
    return false
  }

  /** Throws if the store is unsafe, and returns warnings. */
  async probe(): Promise<string[]> {
    const { form, warnings } = await probe(this.#bucket)
    this.#probedForm = form
    return warnings
  }

  async #form(): Promise<EtagForm> {
    const known = this.#probedForm ?? (this.#trustsRecords ? this.#recordedForm : undefined)
    if (known) return known
    await this.probe()
    return this.#form()
  }

  /** Returns the failure if another writer, or a lost reply, may be behind it. */
  async #write(name: string, record: RefRecord, before: Seen): Promise<CoffretError | undefined> {
    try {
      const condition = before.etag ? ifMatch(before.etag, record.form) : ({ IfNoneMatch: '*' } as const)
      const { etag } = await this.#bucket.put(FOLDER + name, encodeRef(record), condition)
      this.#seen.set(name, { ...record, etag })
      return undefined
    } catch (error) {
      if (isTurnedDown(error) || hasCode(error, 'unreachable')) return error as CoffretError
      if (before.etag) this.#doubtForm(error)
      throw error
    }
  }

  /** These are the answers to a wrong ETag form. The store may have been upgraded since the recorded probe. */
  #doubtForm(error: unknown): void {
    if (error instanceof StoreError && [400, 412, 500, 501].includes(error.status)) this.#trustsRecords = false
  }

  async #read(name: string): Promise<Seen> {
    const found = await this.#bucket.get(FOLDER + name)
    const record = found && decodeRef(found.bytes, name, this.#bucket.settings.location)
    if (record?.store === this.#store) this.#recordedForm = record.form
    const seen = record ? { ...record, etag: found.etag } : { heads: [] }
    this.#seen.set(name, seen)
    return seen
  }
}

/** The condition failed (412), lost a race (409) or found its key gone (404). */
const isTurnedDown = (error: unknown) => error instanceof StoreError && [404, 409, 412].includes(error.status)
