import { posix } from 'node:path'
import { CoffretError } from '@coffret/base'
import { summarizeFiles } from '@coffret/files'
import { fileChanges } from '@coffret/files/internal'
import { filesFolderOf, placeName, refOf, type Snapshot, Store, sameFiles } from '@coffret/vault/internal'
import type { Item, Report } from './report.js'

/** The later store, with the earlier one's file objects too: a prune or a move may have taken them away. */
function joined({ view: { store } }: Snapshot, before: Snapshot | undefined): Store {
  const earlierKey = (key: string) => (before ? filesFolderOf(refOf(before.environment)) + posix.basename(key) : key)
  const getObjects = async (keys: readonly string[]) => {
    const found = await store.backend.getObjects(keys)
    const lacking = found.includes(undefined)
      ? await before?.view.store.backend.getObjects(keys.map(earlierKey))
      : undefined
    return found.map((bytes, index) => bytes ?? lacking?.[index])
  }
  return new Store({ ...store.backend, getObjects }, store.project)
}

/** From the manifests alone: no file's content is decrypted. */
export async function trackedChanges(report: Report, before?: Snapshot, after?: Snapshot): Promise<Item[]> {
  const [was, is] = [before?.files?.state ?? null, after?.files?.state ?? null]
  const either = after ?? before
  if (!either || sameFiles(was, is)) return []
  const { environment } = either
  const disputed = after ? (await summarizeFiles(after)).disputed : []
  if (disputed.length > 0) {
    const reason = `${disputed.join(', ')} changed differently on two branches of ${placeName(environment)}`
    const hint = `Merge the target into the branch; \`coffret files status -e ${environment.name}\` then says how to choose.`
    report.fail(new CoffretError('conflict', reason, hint))
  }
  const changes = await fileChanges(joined(either, before), environment, was, is)
  if (changes.length === 0)
    return [{ what: 'setting', kind: 'changed', name: 'the manifest of tracked files', detail: 'no file differs' }]
  return changes.map(({ path, kind }) => ({ what: 'file', kind, name: path }))
}
