import { posix } from 'node:path'
import { CoffretError } from '@coffret/base'
import { summarizeFiles } from '@coffret/files'
import { fileChanges } from '@coffret/files/internal'
import {
  type Environment,
  type FileState,
  filesFolderOf,
  placeName,
  refOf,
  type Snapshot,
  Store,
  sameFiles,
} from '@coffret/vault/internal'
import type { Item, Report } from './report.js'

/** Where file objects are kept. */
interface Source {
  store: Store
  environment: Environment
}

/** The paths that differ between two states. What one source lacks, after a prune or a move, comes from the other. */
export function changedPaths(source: Source, other: Source | undefined, was: FileState, is: FileState) {
  const { store, environment } = source
  const otherKey = (key: string) => (other ? filesFolderOf(refOf(other.environment)) + posix.basename(key) : key)
  const getObjects = async (keys: readonly string[]) => {
    const found = await store.backend.getObjects(keys)
    const lacking = found.includes(undefined) ? await other?.store.backend.getObjects(keys.map(otherKey)) : undefined
    return found.map((bytes, index) => bytes ?? lacking?.[index])
  }
  return fileChanges(new Store({ ...store.backend, getObjects }, store.project), environment, was, is)
}

/** From the manifests alone: no file's content is decrypted. */
export async function trackedChanges(
  report: Report,
  before?: Source & { state: FileState },
  after?: Snapshot,
): Promise<Item[]> {
  const [was, is] = [before?.state ?? null, after?.files?.state ?? null]
  const either = after ? { store: after.view.store, environment: after.environment } : before
  if (!either || sameFiles(was, is)) return []
  const { environment } = either
  const disputed = after ? (await summarizeFiles(after)).disputed : []
  if (disputed.length > 0) {
    const reason = `${disputed.join(', ')} changed differently on two branches of ${placeName(environment)}`
    const hint = `Merge the target into the branch; \`coffret files status -e ${environment.name}\` then says how to choose.`
    report.fail(new CoffretError('conflict', reason, hint))
  }
  const changes = await changedPaths(either, before, was, is)
  if (changes.length === 0)
    return [{ what: 'setting', kind: 'changed', name: 'the manifest of tracked files', detail: 'no file differs' }]
  return changes.map(({ path, kind }) => ({ what: 'file', kind, name: path }))
}
