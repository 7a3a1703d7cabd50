import { CoffretError, hasCode } from '@coffret/base'
import {
  type FileState,
  findVersion,
  keptVersions,
  runTask,
  sameFiles,
  summarize,
  type Version,
} from '@coffret/vault/internal'
import { type Change, changeOf } from './changes.js'
import { commit, requireWriter, untilCommitted } from './commit.js'
import type { Job } from './job.js'
import { Coverage } from './rules.js'
import { Selection } from './select.js'
import { entriesIn, markOfEntry } from './store/entries.js'
import { type Difference, Manifest } from './store/manifest.js'
import { Packer } from './store/packer.js'
import { rulesCovering } from './track.js'

export interface FilesVersion {
  number: number
  id: string
  author: string
  time: string
  changes: Change[]
}

export interface HistoryOptions {
  paths?: readonly string[] | undefined
  limit?: number | undefined
}

const stateIn = async ({ snapshot }: Job, version: Version): Promise<FileState> =>
  (await runTask(snapshot.opener.open(version))).files?.state ?? null

/** The files of a version, named by its number or the start of its id. */
export async function manifestAt(job: Job, name: string) {
  const version = await findVersion(job.snapshot, name)
  const { history, heads } = job.snapshot
  // This machine's copy can outlive a version, but not keep its files.
  if ((await runTask(history.dropped(heads))).has(version.id)) {
    throw new CoffretError('not-found', `version ${name} has been pruned`, '`coffret files history` lists the others.')
  }
  const state = await stateIn(job, version)
  return { number: version.header.number, state, manifest: await Manifest.open(job.objects, state) }
}

/** What a version changed itself: for a merge, only what it has from none of its parents. */
async function changesIn(job: Job, version: Version, kept: ReadonlyMap<string, Version>): Promise<Difference[]> {
  const state = await stateIn(job, version)
  const parents: FileState[] = []
  for (const parent of version.header.parents.flatMap((id) => kept.get(id) ?? []))
    parents.push(await stateIn(job, parent))
  if (parents.some((parent) => sameFiles(parent, state))) return []
  const manifest = await Manifest.open(job.objects, state)
  let own: Difference[] | undefined
  for (const parent of parents.length > 0 ? parents : [null]) {
    const differences = await manifest.differencesFrom(await Manifest.open(job.objects, parent))
    const paths = new Set(differences.map(({ path }) => path))
    own = own?.filter(({ path }) => paths.has(path)) ?? differences
  }
  return own ?? []
}

/** The versions that changed these files, newest first. */
export async function history(job: Job, { paths, limit = Number.POSITIVE_INFINITY }: HistoryOptions) {
  await job.readVersion()
  const { snapshot } = job
  const selection = new Selection(job, paths)
  const found: FilesVersion[] = []
  const kept = new Map((await keptVersions(snapshot)).map((version) => [version.id, version]))
  for (const version of kept.values()) {
    if (found.length >= limit) break
    const { number, id, author, time } = summarize(snapshot, version)
    try {
      const differences = (await changesIn(job, version, kept)).filter(({ path }) => selection.has(path))
      const changes = differences.map(({ path, before, after }) => changeOf(path, before, after))
      if (changes.length > 0) found.push({ number, id, author, time, changes })
    } catch (error) {
      // The history is where someone looks for a version that is still whole.
      if (!hasCode(error, 'integrity', 'no-access')) throw error
      job.warn(`the changes of version ${number} cannot be shown: ${error.reason}`)
    }
  }
  const named = () => found.flatMap(({ changes }) => changes.map(({ path }) => path))
  if (found.length < limit) selection.requireIn(named, 'has never been pushed')
  return found
}

/** How each of these files last left the vault. One is not in the answer if no version that can be read shows that. */
export async function departures(job: Job, paths: readonly string[]): Promise<Map<string, 'deleted' | 'untracked'>> {
  const found = new Map<string, 'deleted' | 'untracked'>()
  const open = new Set(paths)
  const kept = new Map((await keptVersions(job.snapshot)).map((version) => [version.id, version]))
  try {
    for (const version of kept.values()) {
      if (open.size === 0) break
      const gone = (await changesIn(job, version, kept)).filter(({ path, after }) => !after && open.delete(path))
      if (gone.length === 0) continue
      const coverage = new Coverage((await Manifest.open(job.objects, await stateIn(job, version))).rules)
      for (const { path } of gone) found.set(path, coverage.covers(path) ? 'deleted' : 'untracked')
    }
  } catch (error) {
    if (!hasCode(error, 'integrity', 'no-access')) throw error
  }
  return found
}

/** Those of these marks whose content is in no version that a rollback could bring back. */
export async function notInHistory(job: Job, marks: Iterable<string>): Promise<Set<string>> {
  const missing = new Set(marks)
  if (missing.size === 0) return missing
  const { snapshot } = job
  const search = async (versions: readonly Version[]) => {
    for (const entry of (await entriesIn(job.objects, snapshot, versions)).entries) missing.delete(markOfEntry(entry))
  }
  try {
    // The versions that this machine last synced with nearly always have it all.
    const { history, heads } = snapshot
    const dropped = await runTask(history.dropped(heads))
    for (const head of job.synced.heads) {
      const isKept = !dropped.has(head.id) && (await runTask(history.includes(heads, head)))
      const version = isKept && (await runTask(history.find(head.id)))
      if (version) await search([version])
    }
    if (missing.size > 0) await search(await keptVersions(snapshot))
  } catch (error) {
    if (!hasCode(error, 'integrity', 'no-access')) throw error
  }
  return missing
}

/** Adds a version in which these files, or all, are as in an earlier one. It uploads no content. */
export function rollBack(
  job: Job,
  name: string,
  paths?: readonly string[],
): Promise<{ version: number; created: boolean }> {
  const selection = new Selection(job, paths)
  return untilCommitted(job, async () => {
    // Going back as a whole does not open the present manifest, so it is also the way out of a damaged one.
    await (selection.isAll ? job.readVersion() : job.refresh())
    requireWriter(job)
    const { number, state, manifest } = await manifestAt(job, name)
    let next = state
    if (!selection.isAll) {
      const stored = [...(await manifest.all()).keys()]
      selection.requireIn(() => stored, `is not in version ${number}`)
      const differences = (await manifest.differencesFrom(job.manifest)).filter(({ path }) => selection.has(path))
      const changes = new Map(differences.map(({ path, after }) => [path, after]))
      for (const path of await job.manifest.displacedBy(changes)) changes.set(path, undefined)
      const revived = differences.flatMap(({ path, after }) => (after ? path : []))
      next =
        changes.size > 0
          ? (await job.manifest.write(new Packer(job.objects), changes, rulesCovering(job, revived))).pointer
          : (job.snapshot.files?.state ?? null)
    }
    if (sameFiles(next, job.snapshot.files?.state ?? null)) return { version: job.snapshot.number, created: false }
    return { version: (await commit(job, next, `rollback to ${number}`)).number, created: true }
  })
}
