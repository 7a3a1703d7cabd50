import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import {
  FILES,
  type Finding,
  findingOf,
  look,
  placeName,
  readEnvironment,
  type Snapshot,
  Store,
} from '@coffret/vault/internal'
import { objectsOf } from './job.js'
import { ContentReader } from './store/content.js'
import { Manifest } from './store/manifest.js'
import type { Objects } from './store/objects.js'
import { filesIn, Reach } from './store/reach.js'

export interface FilesVerification {
  findings: Finding[]
  /** All the file objects in the store, each checked against its id. */
  fileObjects: number
  /** Current files that were also decrypted, and checked against their hashes. */
  files: number
  /** Objects that no version needs. Only a reader of their environment can tell. */
  unreferenced: number
}

const listed = (paths: readonly string[]) =>
  paths.slice(0, 10).join(', ') + (paths.length > 10 ? ` and ${paths.length - 10} more` : '')

/** Decrypts every current file, and returns the damage that it reported. Objects read are added to `checked`. */
async function verifyCurrent(objects: Objects, snapshot: Snapshot, checked: Set<string>, result: FilesVerification) {
  const { environment } = snapshot
  const where = placeName(environment)
  const command = (words: string) => `\`coffret files ${words} -e ${environment.name}\``
  const report = (code: 'integrity' | 'conflict', reason: string, hint: string) =>
    result.findings.push(findingOf(new CoffretError(code, reason, hint)))
  try {
    const items = [...(await (await Manifest.open(objects, snapshot.files?.state)).all()).values()]
    const disputed = items.flatMap((item) => ('sides' in item ? item.path : []))
    if (disputed.length > 0) {
      const hint = `${command('history PATH')} shows both; choose with ${command('rollback PATH --version ID')}.`
      report('conflict', `${listed(disputed)} changed differently on two branches of ${where}`, hint)
    }
    const fetch = (id: string) => objects.get(id).finally(() => checked.add(id))
    const reader = await ContentReader.of(objects, filesIn(items), fetch)
    const broken = new Map<string, CoffretError>()
    for (const file of reader.files) {
      try {
        await reader.read(file, () => {})
        result.files++
      } catch (error) {
        if (!hasCode(error, 'integrity')) throw error
        broken.set(file.entry.path, error)
      }
    }
    await reader.settle()
    const [first] = broken.values()
    if (!first) return undefined
    report(
      'integrity',
      `${listed([...broken.keys()].sort())} in ${where} cannot be read: ${first.reason}`,
      `Restore the object from git or a backup, or run ${command('push --force PATH')} on a machine that has the file.`,
    )
    return first
  } catch (error) {
    if (!hasCode(error, 'integrity')) throw error
    const hint = `Restore the object from git or a backup, go back with ${command('rollback --version N')}, or start afresh with ${command('remove --all')}.`
    report('integrity', `the files of ${where} cannot be listed: ${error.reason}`, hint)
    return error
  }
}

async function failureOf(objects: Objects, id: string): Promise<CoffretError | undefined> {
  try {
    await objects.get(id)
    return undefined
  } catch (error) {
    if (hasCode(error, 'integrity', 'newer-format')) return error
    throw error
  }
}

async function verifyEnvironment(objects: Objects, snapshot: Snapshot, stored: string[], result: FilesVerification) {
  const { environment } = snapshot
  const checked = new Set<string>()
  const reported = await verifyCurrent(objects, snapshot, checked, result)
  const reach = new Reach(objects)
  await reach.add(snapshot)
  const failures = reach.failures.flatMap(({ error }) => (error.code === 'no-access' ? [] : error))
  for (const id of reach.ids) if (!checked.has(id)) failures.push(...[(await failureOf(objects, id)) ?? []].flat())
  const hint = `Restore it from git or a backup. To give that history up, run \`coffret prune -e ${environment.name} --keep 1\`.`
  for (const { code, reason } of new Map(failures.map((error) => [error.reason, error])).values()) {
    if (reason === reported?.reason) continue
    result.findings.push(
      findingOf(new CoffretError(code, `in the history of ${placeName(environment)}, ${reason}`, hint)),
    )
  }
  if (reach.failures.length === 0) result.unreferenced += stored.filter((id) => !reach.ids.has(id)).length
}

/**
 * Checks every file object that a version needs, taking nothing from this machine's copies. Without a key for an
 * environment, its objects are checked against their ids, but one that is missing goes unnoticed.
 */
export async function verifyFiles(source: Store, key: PrivateKey | undefined): Promise<FilesVerification> {
  const { backend, project, memory } = source
  const store = new Store(backend, project, { seen: memory.seen })
  const keys = await backend.listObjects(FILES)
  const result: FilesVerification = { findings: [], fileObjects: keys.length, files: 0, unreferenced: 0 }
  // Whatever is wrong with the access log or the versions is for `verifyProject` to report.
  const unlessRefused = <T>(reading: Promise<T>) =>
    reading.catch((error) =>
      hasCode(error, 'integrity', 'no-access', 'conflict', 'newer-format') ? undefined : Promise.reject(error),
    )
  const view = await unlessRefused(look(store))
  if (!view) return result
  const unclaimed = new Set(keys)
  for (const environment of view.log.environments) {
    const objects = objectsOf({ store }, environment)
    const own = keys.filter((each) => each.startsWith(objects.prefix))
    for (const each of own) unclaimed.delete(each)
    const stored = own.map((each) => each.slice(objects.prefix.length))
    const snapshot = key && (await unlessRefused(readEnvironment({ store, key }, environment)))
    if (snapshot?.files) await verifyEnvironment(objects, snapshot, stored, result)
    else if (snapshot) result.unreferenced += stored.length
    else {
      for (const id of stored) {
        const error = await failureOf(objects, id)
        if (error) result.findings.push(findingOf(error))
      }
    }
  }
  result.unreferenced += unclaimed.size
  return result
}

/** How many files an environment holds, and which of them branches dispute. */
export async function summarizeFiles({ view, environment, files }: Snapshot) {
  const manifest = await Manifest.open(objectsOf(view, environment), files?.state)
  const count = manifest.merged ? (await manifest.all()).size : (manifest.root?.count ?? 0)
  return { files: count, disputed: await manifest.disputed() }
}
