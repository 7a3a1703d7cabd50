import type { PrivateKey } from '@coffret/crypto'
import type { AccessRecord } from './access/changes.js'
import type { AccessLog } from './access/log.js'

/** A head, with its place in history so that an older one can be told without fetching it. */
export interface SeenHead {
  id: string
  number: number
}

/** The heads that a machine has accepted, by environment id or `access`. A store that lacks them is refused. */
export interface SeenHeads {
  get(name: string): SeenHead[]
  /** Keeps these unless another process has meanwhile kept later ones. */
  advance(name: string, heads: SeenHead[]): void
  forget(name: string): void
}

/** A machine's copy of verified, still encrypted records. */
export interface Copy {
  get(key: string): Uint8Array | undefined
  put(key: string, bytes: Uint8Array): void
  keys(prefix: string): string[]
  remove(keys: readonly string[]): void
  /** This ref has just been verified with these heads. */
  confirm(ref: string, heads: readonly string[]): void
  /** This ref has been refused: its copy must not serve until it is confirmed again. */
  withdraw(ref: string): void
}

/** The records of a long access log whose signatures this machine has checked. */
export interface LogCache {
  get(heads: readonly string[]): AccessRecord[] | undefined
  put(heads: readonly string[], records: readonly AccessRecord[]): void
}

/** The empty files that lie beside a store in a repository, by folder: see `Graph`. */
export interface GraphFiles {
  list(folder: string): string[]
  /** Removes first. A failure is passed over, as the write that it follows has landed. */
  update(folder: string, added: readonly string[], removed: readonly string[]): void
}

/** What a machine keeps about one project between runs. Every part is optional. */
export interface Memory {
  seen?: SeenHeads | undefined
  copy?: Copy | undefined
  logs?: LogCache | undefined
  graph?: GraphFiles | undefined
  /** The user's keys that were members once. A branch from that time is encrypted for them alone. */
  formerKeys?: ((log: AccessLog) => Iterable<PrivateKey>) | undefined
}
