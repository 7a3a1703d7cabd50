import { hasCode } from '@coffret/base'
import { ACCESS, Store, type Task } from '@coffret/vault/internal'

/**
 * A store on a server that shows an environment only to its readers. Versions are fetched alongside the access log,
 * before it says which of them the member may read, so a refusal there waits until that version is needed.
 */
export class GuardedStore extends Store {
  override *fetch(keys: readonly string[], prefix?: string): Task<string[]> {
    const log = keys.filter((key) => key.startsWith(`${ACCESS}/`))
    try {
      return yield* super.fetch(keys, prefix)
    } catch (error) {
      if (!hasCode(error, 'no-access') || log.length === 0 || log.length === keys.length) throw error
      return yield* super.fetch(log, prefix)
    }
  }
}
