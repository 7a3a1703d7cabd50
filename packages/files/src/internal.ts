// For Coffret's own packages. Nothing here is a promise to others.
import type { Environment, FileState, Snapshot, Store } from '@coffret/vault/internal'
import { objectsOf } from './job.js'
import { Manifest } from './store/manifest.js'
import { Reach } from './store/reach.js'

export { storedFiles } from './stored-files.js'

/** The paths that differ between two states of an environment's files. */
export async function fileChanges(store: Store, environment: Environment, before?: FileState, after?: FileState) {
  const objects = objectsOf({ store }, environment)
  const differences = await (await Manifest.open(objects, after)).differencesFrom(await Manifest.open(objects, before))
  return differences.map(({ path, before: was, after: is }) => ({
    path,
    kind: !was ? ('added' as const) : !is ? ('removed' as const) : ('changed' as const),
  }))
}

/** The keys of the file objects that a snapshot's history needs, as far as `store` can tell. */
export async function fileObjectsOf(store: Store, snapshot: Snapshot): Promise<string[]> {
  if (!snapshot.files) return []
  const reach = new Reach(objectsOf({ store }, snapshot.environment))
  await reach.add(snapshot)
  return [...reach.ids].map((id) => reach.objects.prefix + id)
}
