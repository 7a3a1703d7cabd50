import {
  afterSweep,
  type Environment,
  keptVersions,
  pruneEnvironment,
  readEnvironment,
  refOf,
  runTask,
  type Session,
  type Snapshot,
  writeEnvironment,
} from '@coffret/vault/internal'
import { objectsOf } from './job.js'
import { Reach } from './store/reach.js'

export interface Pruned {
  versions: number
  unreferenced: number
  /** Versions that could still be adopted, and were kept. */
  spared?: number
  /** Why no file object was deleted, if none could be. */
  skipped?: string
}

export interface PruneOptions {
  /** Also delete versions that never joined the history, such as dropped heads. Default: whenever old ones go. */
  discard?: boolean | undefined
  /** The environment's heads on other git branches, each with its branch's name. */
  elsewhere?: ReadonlyMap<string, string> | undefined
}

/** A branch with work that has not come here yet may need any file object, and git would merge its deletion. */
async function unmergedBranch(snapshot: Snapshot, elsewhere: PruneOptions['elsewhere']): Promise<string | undefined> {
  if (!elsewhere?.size) return undefined
  const known = await runTask(snapshot.history.dropped(snapshot.heads))
  for (const { id } of await keptVersions(snapshot)) known.add(id)
  return [...elsewhere].find(([id]) => !known.has(id))?.[1]
}

/**
 * Drops all but an environment's newest `keep` versions, and the file objects that no remaining version needs.
 *
 * It needs no lock and no clock. Objects are listed first; then a version raises the count of sweeps; only then is it
 * worked out what is needed. A push that began before that version starts again, and one that began after it refers
 * only to objects that are needed or were not listed.
 */
export async function pruneWithFiles(
  session: Session,
  environment: Environment,
  keep: number,
  { discard = Number.isFinite(keep), elsewhere }: PruneOptions = {},
): Promise<Pruned> {
  const { backend } = session.store
  const objects = objectsOf(session, environment)
  const listed = await backend.listObjects(objects.prefix)
  if (listed.length === 0) return pruneEnvironment(session, environment, keep, discard)
  const sweepsOf = ({ files }: Snapshot) => files?.sweeps ?? 0
  const before = sweepsOf(await readEnvironment(session, environment))
  const pruned = await pruneEnvironment(session, environment, keep, discard)

  const reach = new Reach(objects)
  for (;;) {
    const snapshot = await readEnvironment(session, environment)
    if (snapshot.view.log.environments.filter((each) => refOf(each) === refOf(environment)).length > 1) {
      return { ...pruned, skipped: 'another environment has the same name' }
    }
    await reach.add(snapshot)
    const [failure] = reach.failures
    if (failure) return { ...pruned, skipped: `in version ${failure.version}, ${failure.error.reason}` }
    const doomed = listed.filter((key) => !reach.ids.has(key.slice(objects.prefix.length)))
    if (doomed.length > 0 && pruned.spared)
      return { ...pruned, skipped: 'versions that can still be adopted may need them' }
    const branch = doomed.length > 0 && (await unmergedBranch(snapshot, elsewhere))
    if (branch) return { ...pruned, skipped: `the branch ${branch} may need them. Merge or delete it, and prune again` }
    if (doomed.length === 0 || sweepsOf(snapshot) > before) {
      await backend.deleteObjects(doomed)
      return { ...pruned, unreferenced: pruned.unreferenced + doomed.length }
    }
    await writeEnvironment(session, environment, (next, current) => {
      next.files = afterSweep(current.files)
      next.note = 'pruned'
    })
  }
}
