import { readFileSync, type Stats, statSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, hasCode } from '@coffret/base'
import { FileSync, type FilesOptions, type GivenFile, verifyFiles } from '@coffret/files'
import { listVersions, readEnvironment, runTask, Store } from '@coffret/vault/internal'
import { dryRunBackend } from './dry-run-backend.js'
import type { PlannedFiles } from './from-configsync.js'
import { explained, type LeftBehind } from './plan.js'

export interface FilesOutcome {
  /** `stored` came from the source, `live` from this machine; `tracked` has no content yet, and `kept` was in the vault. */
  files: { path: string; state: 'stored' | 'live' | 'tracked' | 'kept' }[]
  left: LeftBehind[]
  notes: string[]
}

function orNothing<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

/** Files are given from the root, and this machine is told nothing of them. */
const forgetful = (options: FilesOptions): FilesOptions => ({
  ...options,
  stateFolder: undefined,
  cacheFolder: undefined,
  warn: undefined,
})

/** Works on the stored state, read afresh, and keeps nothing. */
function probe(options: FilesOptions): FileSync {
  const { key, store } = options.session
  return new FileSync({
    ...forgetful(options),
    session: { key, store: new Store(dryRunBackend(store.backend), store.project) },
  })
}

/** The paths that may not be tracked, such as git's own files. One refusal spoils a batch, so it is halved. */
async function refusals(options: FilesOptions, paths: readonly string[]): Promise<LeftBehind[]> {
  try {
    await probe(options).put(paths.map((path) => ({ path, content: Buffer.alloc(0) })))
    return []
  } catch (error) {
    if (!hasCode(error, 'usage')) throw error
    if (paths.length < 2) return paths.map((what) => ({ what, why: explained(error) }))
    const half = paths.length >> 1
    return [...(await refusals(options, paths.slice(0, half))), ...(await refusals(options, paths.slice(half)))]
  }
}

/** Whether a prune may have dropped the record of a file's removal after this time. */
async function forgetsRemovals({ session, environment }: FilesOptions, time: number): Promise<boolean> {
  const snapshot = await readEnvironment(session, environment)
  if (!snapshot.files || (await runTask(snapshot.history.dropped(snapshot.heads))).size === 0) return false
  return (await listVersions(snapshot)).every((version) => Date.parse(version.time) >= time)
}

/** Stores the source's files and tracks its paths. No live file is written, and nothing newer in the vault is replaced. */
export async function carryFiles(given: FilesOptions, { contents, others, time }: PlannedFiles): Promise<FilesOutcome> {
  const options = { ...given, cwd: given.root }
  const sync = new FileSync(options)
  const refused = await refusals(options, [...contents.keys(), ...others])
  const outcome: FilesOutcome = { files: [], left: refused, notes: [] }
  const isAllowed = (path: string) => !refused.some(({ what }) => what === path)
  const liveAt = (path: string): Stats | undefined => orNothing(() => statSync(join(options.root, path)))
  const changedAt = new Map<string, number>()
  for (const version of (await sync.history()).toReversed()) {
    for (const { path } of version.changes) changedAt.set(path, Date.parse(version.time))
  }
  const unrecorded = [...contents.keys(), ...others].filter((path) => isAllowed(path) && !changedAt.has(path))
  if (unrecorded.length > 0 && (await forgetsRemovals(options, time))) {
    const why =
      'the vault has had old versions pruned, so Coffret cannot tell whether you removed it on purpose. `coffret files add -g` tracks it.'
    for (const what of unrecorded) refused.push({ what, why })
  }

  const groups = { same: [] as GivenFile[], newer: [] as GivenFile[], older: [] as GivenFile[] }
  for (const [path, content] of [...contents].filter(([each]) => isAllowed(each))) {
    const isKept = (changedAt.get(path) ?? -1) >= time
    outcome.files.push({ path, state: isKept ? 'kept' : 'stored' })
    if (isKept) continue
    const live = liveAt(path)
    const isSame =
      !live?.isFile() ||
      (live.size === content.length && orNothing(() => readFileSync(join(options.root, path)))?.equals(content))
    const mode = live?.isFile() && process.platform !== 'win32' ? live.mode : undefined
    groups[isSame ? 'same' : (live?.mtimeMs ?? 0) >= time ? 'newer' : 'older'].push({ path, content, mode })
  }
  const { same, newer, older } = groups
  if (same.length + newer.length > 0) await sync.put([...same, ...newer])
  // With no record of a sync these show as conflicts, and not as edits that the next push would store.
  if (older.length > 0) await new FileSync(forgetful(options)).put(older)
  const { changes } = await probe(options).put([...same, ...newer, ...older])
  if (changes.length > 0) {
    const reason = `${changes.map(({ path }) => path).join(', ')} does not read back as the source has it`
    throw new CoffretError('integrity', reason, 'The source is unchanged. Run the migration again.')
  }

  const fresh = others.filter((path) => isAllowed(path) && !changedAt.has(path))
  const folders = fresh.filter((path) => liveAt(path)?.isFile() === false)
  for (const what of folders)
    outcome.left.push({ what, why: 'ConfigSync never stored this folder. `coffret files add -g` tracks it.' })
  const tracked = fresh.filter((path) => !folders.includes(path))
  const present = tracked.filter(liveAt)
  if (tracked.length > 0) await sync.add(tracked, { allowMissing: true })
  const foreign = present.length > 0 ? (await sync.push({ paths: present })).foreign : []
  const pushed = present.filter((path) => !foreign.some((each) => each.path === path))
  for (const path of others.filter((each) => isAllowed(each) && !folders.includes(each))) {
    outcome.files.push({ path, state: changedAt.has(path) ? 'kept' : pushed.includes(path) ? 'live' : 'tracked' })
  }
  const { findings } = await verifyFiles(options.session.store, options.session.key)
  if (findings.some(({ error }) => error)) {
    throw new CoffretError('integrity', 'the stored files do not read back', '`coffret verify -g` says which.')
  }

  const named = (files: GivenFile[]) => files.map(({ path }) => `~/${path}`).join(', ')
  if (newer.length > 0)
    outcome.notes.push(
      `Newer here than in the snapshot, and left alone: ${named(newer)}. \`coffret files push -g\` stores them.`,
    )
  if (older.length > 0)
    outcome.notes.push(
      `Older here than in the snapshot, and left alone: ${named(older)}. \`coffret files pull -g --force PATH\` replaces one.`,
    )
  if (same.some(({ path }) => !liveAt(path)))
    outcome.notes.push('`coffret files pull -g` writes the files that this machine lacks.')
  return outcome
}
