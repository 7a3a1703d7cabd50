import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { loadLog } from '../access/load.js'
import type { AccessLog, Environment } from '../access/log.js'
import { sameFiles } from '../files.js'
import { idOfKey, placeName, shortId } from '../names.js'
import { Store } from '../store.js'
import type { Task } from '../task.js'
import { checkAuthority, checkSignature, objectionTo } from '../versions/acceptance.js'
import { mergeBases, sameBases } from '../versions/base.js'
import { tagOf } from '../versions/graph.js'
import { History } from '../versions/history.js'
import { Opener } from '../versions/opener.js'
import { mergeVersions } from '../versions/snapshot.js'
import { newestFirst, type Version } from '../versions/version.js'
import { emptyState, type Patch, type State } from './patch.js'

/** Every version of one layer that git has ever held. They are as little trusted as any other stored record. */
export class Archive {
  readonly history: History
  readonly opener: Opener
  /** Versions that the log refuses, with the reason, which the replay needs all the same. */
  readonly refused = new Map<Version, string>()
  readonly #roots: Version[] = []
  readonly #accepted = new Set<Version>()
  #ids: Map<string, string[]> | undefined

  constructor(
    readonly store: Store,
    readonly log: AccessLog,
    readonly environment: Environment,
    private readonly key: PrivateKey,
  ) {
    this.history = new History(store, environment)
    this.opener = new Opener(this.history, key, this.#roots)
  }

  /** The same versions, for a look aside: what that meets does not count as needed here. */
  apart(): Archive {
    return new Archive(this.store, this.log, this.environment, this.key)
  }

  /** A version of this environment, by id or tag. */
  *find(name: string): Task<Version | undefined> {
    const { history, store, environment } = this
    if (!this.#ids) {
      const ids = new Map<string, string[]>()
      for (const id of (yield* store.list(`${history.ref}/`)).map(idOfKey))
        ids.set(tagOf(id), [...(ids.get(tagOf(id)) ?? []), id])
      this.#ids = ids
    }
    for (const id of this.#ids.get(tagOf(name)) ?? []) {
      try {
        const version = id.startsWith(name) ? yield* history.peek(id) : undefined
        if (version?.header.environment === environment.id) return yield* history.find(id)
      } catch (error) {
        // The folder also holds lists of dropped versions, and whatever any branch has put there.
        if (!hasCode(error, 'integrity')) throw error
      }
    }
    return undefined
  }

  /** Today's log, and what the version's author had seen beside it: no removal is ever left out. */
  *#logFor({ header }: Version): Task<AccessLog> {
    const { log, store } = this
    if (log.contains(header.access)) return log
    try {
      return yield* loadLog(
        new Store(store.backend, store.project),
        [...new Set([...log.heads, ...header.access])].sort(),
      )
    } catch (error) {
      if (hasCode(error, 'integrity')) return log
      throw error
    }
  }

  /** Checks a version as a reader checks a head. What only a writer's adoption could let in goes to `refused`. */
  *accept(version: Version): Task<void> {
    if (this.#accepted.has(version) || this.refused.has(version)) return
    const log = yield* this.#logFor(version)
    checkSignature(log, this.environment, version)
    checkAuthority(log, this.environment, version)
    const objection = yield* objectionTo(this.history, log, version)
    if (objection) this.refused.set(version, objection)
    else this.#accepted.add(version)
    this.#roots.push(version)
  }

  /** Takes out of `refused` what a writer has adopted on the way to these heads. Another branch's adoption is not theirs. */
  *excuseAdopted(heads: readonly Version[]): Task<void> {
    if (this.refused.size === 0) return
    const own = (yield* this.history.ancestors(heads)).filter((version) => this.#accepted.has(version))
    for (const version of this.refused.keys()) {
      const { bases } = yield* this.history.compare(own, [version])
      if (bases.includes(version)) this.refused.delete(version)
    }
  }

  /** The merge of versions whose ancestry is true; undefined where git has lost an ancestor that it takes. */
  *stateOf(versions: readonly Version[]): Task<State | undefined> {
    const sorted = versions.toSorted(newestFirst)
    if (!sorted[0]) return emptyState()
    for (const version of sorted) yield* this.accept(version)
    let isWhole = true
    const merged = yield* mergeVersions(this.opener, sorted, () => {
      isWhole = false
    })
    return isWhole ? { ...merged, bases: yield* mergeBases(this.history, sorted), version: sorted[0].id } : undefined
  }

  /** What a version changed, or with `isUndone` the reverse. `ours` is the state that it is applied to. */
  *patchOf(version: Version, isUndone: boolean, ours: State): Task<Patch> {
    const after = (yield* this.stateOf([version])) as State
    const lost = new Set<string>()
    const parents = yield* this.history.parentsOf(version, lost)
    const before = lost.size === 0 ? yield* this.stateOf(parents) : undefined
    if (before) return isUndone ? { before: after, after: before } : { before, after }
    const { changes } = yield* this.opener.open(version)
    if (
      !isUndone &&
      (changes.length > 0 || (sameFiles(after.files?.state, ours.files?.state) && sameBases(after.bases, ours.bases)))
    )
      return { after, changes }
    throw new CoffretError(
      'not-found',
      `git does not have what came before version ${shortId(version.id)} of ${placeName(this.environment)}`,
      'Fetch the branch that it comes from, and try again.',
    )
  }
}
