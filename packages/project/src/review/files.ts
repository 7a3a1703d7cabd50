import { CoffretError } from '@coffret/base'
import { summarizeFiles } from '@coffret/files'
import { fileChanges } from '@coffret/files/internal'
import { placeName, type Snapshot, Store, sameFiles } from '@coffret/vault/internal'
import type { Item, Report } from './report.js'

/** One store with the objects of both, as a prune on the branch may have taken those of the earlier manifest. */
function joined({ backend, project }: Store, other: Store | undefined): Store {
  const getObjects = async (keys: readonly string[]) => {
    const found = await backend.getObjects(keys)
    const lacking = found.includes(undefined) ? await other?.backend.getObjects(keys) : undefined
    return found.map((bytes, index) => bytes ?? lacking?.[index])
  }
  return new Store({ ...backend, getObjects }, project)
}

/** From the manifests alone: no file's content is decrypted. */
export async function trackedChanges(report: Report, before?: Snapshot, after?: Snapshot): Promise<Item[]> {
  const [was, is] = [before?.files?.state ?? null, after?.files?.state ?? null]
  const either = after ?? before
  if (!either || sameFiles(was, is)) return []
  const { environment, view } = either
  const disputed = after ? (await summarizeFiles(after)).disputed : []
  if (disputed.length > 0) {
    const reason = `${disputed.join(', ')} changed differently on two branches of ${placeName(environment)}`
    const hint = `Merge the target into the branch; \`coffret files status -e ${environment.name}\` then says how to choose.`
    report.fail(new CoffretError('conflict', reason, hint))
  }
  const changes = await fileChanges(joined(view.store, before?.view.store), environment, was, is)
  if (changes.length === 0)
    return [{ what: 'setting', kind: 'changed', name: 'the manifest of tracked files', detail: 'no file differs' }]
  return changes.map(({ path, kind }) => ({ what: 'file', kind, name: path }))
}
