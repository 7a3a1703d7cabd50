import type { Backend } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { ACCESS, type AccessLog, accessKey, extendLog, loadLog, MOVED, runTask, Store } from '@coffret/vault/server'
import type { Database } from '../database/database.js'
import { Recent } from '../recent.js'
import { MIB } from '../sizes.js'
import { Storage } from './storage.js'

/** Counted in records. */
const CAPACITY = 50_000

/**
 * Any member can store records that are in no log, so only this much is fetched unasked. The rest of a log is found by
 * following its parents.
 */
const AHEAD = { records: 20_000, bytesEach: 16 * 1024, bytes: 8 * MIB }

function asReader(storage: Storage): Backend {
  const reader: Pick<Backend, 'getObjects' | 'listObjects'> = {
    getObjects: (keys) => storage.everyObject(keys),
    async listObjects(prefix) {
      const keys: string[] = []
      let room = AHEAD.bytes
      for (const { key, size } of await storage.sizes(prefix, AHEAD.records)) {
        if (size > Math.min(room, AHEAD.bytesEach)) continue
        room -= size
        keys.push(key)
      }
      return keys
    },
  }
  return reader as Backend
}

/** Access logs, verified from their first record. A log is named by its heads, so a remembered one is never stale. */
export class Logs {
  readonly #latest = new Recent<AccessLog>(CAPACITY)
  readonly #loading = new Map<string, Promise<AccessLog>>()

  constructor(readonly database: Pick<Database, 'db' | 'dialect'>) {}

  async current(project: string): Promise<AccessLog | undefined> {
    const [heads = []] = await new Storage(this.database.db, project).refs([ACCESS])
    return heads.length > 0 ? this.at(project, heads) : undefined
  }

  /** What `at` gives, if that takes no reading. */
  known(project: string, ref: readonly string[]): AccessLog | undefined {
    const log = this.#latest.get(project)
    return log?.heads.join() === ref.filter((id) => id !== MOVED).join() ? log : undefined
  }

  /** The log behind the heads that the project's ref holds. */
  async at(project: string, ref: readonly string[]): Promise<AccessLog> {
    const known = this.known(project, ref)
    if (known) return known
    const heads = ref.filter((id) => id !== MOVED)
    // A Worker's requests cannot wait on one another's promises.
    if (this.database.dialect === 'd1') return this.keep(project, await this.verify(project, heads))
    const name = `${project} ${heads}`
    const loading = this.#loading.get(name) ?? this.verify(project, heads).finally(() => this.#loading.delete(name))
    this.#loading.set(name, loading)
    return this.keep(project, await loading)
  }

  /** If these heads are one record that follows the log, the function that checks it: see `extendLog`. */
  async extension(project: string, log: AccessLog, [head, another]: readonly string[]) {
    if (!head || another) return undefined
    const bytes = await runTask(this.#store(project).find(accessKey(head)))
    if (bytes) return extendLog(log, head, bytes)
    throw new CoffretError('integrity', `the access record ${accessKey(head)} is missing`, 'Store it first.')
  }

  /** Throws `integrity` unless these heads make a sound log of the project. */
  async verify(project: string, heads: readonly string[]): Promise<AccessLog> {
    const known = this.#latest.get(project)
    const extend = known && (await this.extension(project, known, heads))
    return extend?.() ?? runTask(loadLog(this.#store(project), heads))
  }

  #store(project: string): Store {
    return new Store(asReader(new Storage(this.database.db, project)), project)
  }

  keep(project: string, log: AccessLog): AccessLog {
    return this.#latest.set(project, log, log.records.length)
  }
}
