export interface StoredObject {
  key: string
  bytes: Uint8Array
}

/** The reading half of a backend, without promises. */
export interface SyncReader {
  getObjects(keys: readonly string[]): (Uint8Array | undefined)[]
  listObjects(prefix: string): string[]
  getRefs(names: readonly string[]): string[][]
}

/**
 * Storage for opaque bytes: immutable objects, and named refs that change by compare-and-swap.
 *
 * A key or ref name is one or more segments of `[a-z0-9_-]` joined by `/`, at most 512 characters in all, and never
 * a folder of another key or name. A ref holds a set of head ids (64 lower-case hex digits), returned sorted; an
 * empty set and an absent ref are the same. A prefix is empty or ends in `/`.
 *
 * Failures are `CoffretError`s with no credential in them, and unreadable is never reported as absent. The code says
 * what the store has said:
 *
 * - `no-access`: the store itself refused these credentials. The offline copy is withdrawn.
 * - `unreachable`: it gave no verdict. That covers the network, TLS, a wrong clock, credentials that could not be
 *   obtained, throttling and the store's own faults. The call is tried again, and then the offline copy may serve.
 * - `integrity`: the data is bad, such as a ref that makes no sense. No copy serves in its place.
 *
 * Any other code, as for a full store or a bad URL, ends the call and leaves the copy as it is.
 */
export interface Backend {
  /** Where the data lives, for messages. Holds no credential. */
  readonly location: string
  /** Each key's bytes, in order; undefined for a key that is not there. */
  getObjects(keys: readonly string[]): Promise<(Uint8Array | undefined)[]>
  /** Resolves once all are durable. A key's content never changes, so putting it again is harmless, and repairs it. */
  putObjects(objects: readonly StoredObject[]): Promise<void>
  /** Every key below the prefix, at any depth, sorted. */
  listObjects(prefix: string): Promise<string[]>
  /** Keys that are not there are ignored. */
  deleteObjects(keys: readonly string[]): Promise<void>
  /** Each ref's heads, in order. */
  getRefs(names: readonly string[]): Promise<string[][]>
  /** The names of the refs below the prefix that have heads, sorted. */
  listRefs(prefix: string): Promise<string[]>
  /**
   * Sets the ref to `next` if it holds exactly `expected`, atomically and durably; false if it held something else.
   * After a lost reply, false may also mean that the swap landed and another writer has moved the ref on since.
   */
  swapRef(name: string, expected: readonly string[], next: readonly string[]): Promise<boolean>
  /** Run at set-up and by `doctor`: throws if the store would lose writes, and returns warnings about its settings. */
  check?(): Promise<string[]>
  /** Releases connections and abandons requests in flight. */
  close(): Promise<void>
  /** Present where reading needs no network. */
  readonly sync?: SyncReader
}
