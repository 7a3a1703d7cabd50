import type { Backend, StoredObject } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { type PrivateKey, sha256 } from '@coffret/crypto'
import type { AccessLog } from './access/log.js'
import { LIMITS } from './limits.js'
import type { Memory } from './memory.js'
import { idOfKey } from './names.js'
import { damaged } from './record.js'
import { step, type Task } from './task.js'

/** The head that `moveProject` adds to every ref it leaves behind, which makes writers there lose their swap. */
export const MOVED = 'f'.repeat(64)

/** A member at work in a project. */
export interface Session {
  store: Store
  key: PrivateKey
}

/** The bytes if they hash to the key's id. A tool that turned line endings into CRLF has not damaged them. */
export function intact(key: string, stored: Uint8Array | undefined): Buffer | undefined {
  if (!stored) return undefined
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length)
  if (sha256(bytes) === idOfKey(key)) return bytes
  const unix = Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')
  return sha256(unix) === idOfKey(key) ? unix : undefined
}

/** One project's records on a backend, checked against their ids. It holds what it has read: make one for each job. */
export class Store {
  /** The last access log read, which stands until its heads move. */
  log: AccessLog | undefined
  /** Set by `verify`. A reader checks only as many as prove the rest. */
  checksEverySignature = false
  readonly #objects = new Map<string, Buffer | 'missing' | 'damaged'>()
  #uncopied: StoredObject[] = []

  constructor(
    readonly backend: Backend,
    readonly project: string,
    readonly memory: Memory = {},
  ) {}

  *refs(names: readonly string[]): Task<string[][]> {
    const { backend } = this
    const { sync } = backend
    const refs = yield* step(() => backend.getRefs(names), sync && (() => sync.getRefs(names)))
    const crowded = names.find((_, index) => (refs[index]?.length ?? 0) > LIMITS.heads)
    if (crowded) {
      const reason = `the ref ${crowded} has more than ${LIMITS.heads} heads`
      throw new CoffretError('integrity', reason, 'Restore it from git or a backup.')
    }
    return refs
  }

  *list(prefix: string): Task<string[]> {
    const { backend } = this
    const { sync } = backend
    return yield* step(() => backend.listObjects(prefix), sync && (() => sync.listObjects(prefix)))
  }

  /** Fetches in one round trip whatever is not at hand, and lists a prefix in the same trip if one is given. */
  *fetch(keys: readonly string[], prefix?: string): Task<string[]> {
    const wanted = keys.filter((key) => !this.#objects.has(key) && !this.#takeFromCopy(key))
    if (wanted.length === 0 && prefix === undefined) return []
    const { backend } = this
    const { sync } = backend
    const [objects, listed] = yield* step<[(Uint8Array | undefined)[], string[]]>(
      () => Promise.all([wanted.length ? backend.getObjects(wanted) : [], prefix ? backend.listObjects(prefix) : []]),
      sync && (() => [sync.getObjects(wanted), prefix ? sync.listObjects(prefix) : []]),
    )
    wanted.forEach((key, index) => {
      const bytes = intact(key, objects[index])
      if (bytes) this.add({ key, bytes })
      else this.#objects.set(key, objects[index] ? 'damaged' : 'missing')
    })
    return listed
  }

  /** A record's bytes, or undefined if the store has none; bytes that do not match their id are refused. */
  *find(key: string): Task<Buffer | undefined> {
    if (!this.#objects.has(key)) yield* this.fetch([key])
    const found = this.#objects.get(key)
    if (found === 'damaged') throw damaged(key, 'is damaged: its content does not match its id')
    return found === 'missing' ? undefined : found
  }

  /** Whether the store has anything under a key, damaged or not. */
  *has(key: string): Task<boolean> {
    yield* this.fetch([key])
    return this.#objects.get(key) !== 'missing'
  }

  /** Notes a record that has been read or written. */
  add(object: { key: string; bytes: Buffer }): void {
    this.#objects.set(object.key, object.bytes)
    if (this.memory.copy) this.#uncopied.push(object)
  }

  /** Copies to this machine what was read below a ref that has now been verified. */
  confirm(ref: string, heads: readonly string[]): void {
    const { copy } = this.memory
    if (!copy) return
    const belongs = ({ key }: StoredObject) => key.startsWith(`${ref}/`)
    for (const { key, bytes } of this.#uncopied.filter(belongs)) copy.put(key, bytes)
    this.#uncopied = this.#uncopied.filter((object) => !belongs(object))
    copy.confirm(ref, heads)
  }

  /** Lets go of what was read, before another attempt. */
  reset(): void {
    this.#objects.clear()
    this.#uncopied = []
  }

  #takeFromCopy(key: string): boolean {
    const bytes = intact(key, this.memory.copy?.get(key))
    if (bytes) this.#objects.set(key, bytes)
    return bytes !== undefined
  }
}
