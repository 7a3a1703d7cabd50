import { statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Backend } from '@coffret/backend'
import { namesIn, readIfPossible } from '@coffret/base/internal'
import { ACCESS, type Copy } from '@coffret/vault/internal'
import { ifPossible, readCachedNote, remove, writeNote, writePrivate } from './notes.js'
import { readOnlyBackend } from './read-only.js'

/** Enough to put back what a failover loses, without keeping all history on every machine. */
const VERSIONS_KEPT = 100

/** The records of one project that this machine has verified, as encrypted as they are in the store. */
export class OfflineCopy implements Copy {
  constructor(readonly folder: string) {}

  #object(key: string): string {
    return join(this.folder, 'objects', key)
  }

  #ref(name: string): string {
    return join(this.folder, 'refs', `${name}.json`)
  }

  get(key: string): Uint8Array | undefined {
    return readIfPossible(this.#object(key))
  }

  put(key: string, bytes: Uint8Array): void {
    ifPossible(() => writePrivate(this.#object(key), bytes, false))
  }

  keys(prefix: string): string[] {
    const names = namesIn(this.#object(prefix))
    return names.filter((name) => /^[0-9a-f]{64}$/.test(name)).map((name) => prefix + name)
  }

  remove(keys: readonly string[]): void {
    for (const key of keys) remove(this.#object(key))
  }

  confirm(ref: string, heads: readonly string[]): void {
    const isNew = this.confirmed(ref)?.heads.join() !== heads.join()
    writeNote(this.#ref(ref), { heads, time: Date.now() }, { durable: false })
    if (isNew && ref !== ACCESS) this.#trim(ref, heads)
  }

  withdraw(ref: string): void {
    remove(this.#ref(ref))
  }

  /** A ref's heads, and when the backend last vouched for them. */
  confirmed(ref: string): { heads: string[]; time: number } | undefined {
    const note = readCachedNote(this.#ref(ref))
    return Array.isArray(note?.heads) && typeof note.time === 'number'
      ? { heads: note.heads, time: note.time }
      : undefined
  }

  /** The copy as a store of its own, to be read and verified like any other. */
  asBackend(): Backend {
    return readOnlyBackend('the offline copy', {
      getObjects: (keys) => keys.map((key) => this.get(key)),
      listObjects: (prefix) => this.keys(prefix),
      getRefs: (names) => names.map((name) => this.confirmed(name)?.heads ?? []),
    })
  }

  #trim(ref: string, heads: readonly string[]): void {
    const keys = this.keys(`${ref}/`)
    if (keys.length <= VERSIONS_KEPT * 2) return
    const aged = keys
      .filter((key) => !heads.includes(key.slice(dirname(key).length + 1)))
      .map((key) => ({ key, time: ifPossible(() => statSync(this.#object(key)).mtimeMs) ?? 0 }))
    for (const { key } of aged.sort((a, b) => b.time - a.time).slice(VERSIONS_KEPT)) remove(this.#object(key))
  }
}
