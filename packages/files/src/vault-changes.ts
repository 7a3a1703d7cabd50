import type { Captured } from './capture.js'
import type { Conflict } from './changes.js'
import type { Row } from './compare.js'
import type { Found } from './disk/folder.js'
import type { Job } from './job.js'
import { contentOf } from './store/format.js'

/** One change that a push is about to make; with nothing `taken`, a deletion. */
export interface Sent {
  row: Row
  taken: Captured | undefined
}

interface Consent {
  force?: boolean | undefined
  mayDeleteMost?: ((paths: readonly string[]) => boolean | Promise<boolean>) | undefined
}

const changesOf = (sent: readonly Sent[]) => new Map(sent.map(({ row, taken }) => [row.path, taken?.entry]))

/** The deletions, other than of files that were renamed, if they outnumber the files that would be left. */
function ifMost(job: Job, sent: readonly Sent[], displaced: readonly string[], scanned: ReadonlyMap<string, Found>) {
  const deleted = sent.flatMap(({ row, taken }) => (taken || !row.item ? [] : row))
  if (deleted.length + displaced.length === 0) return []
  const added = sent.flatMap(({ row, taken }) => (taken && !row.item ? contentOf(taken.entry) : []))
  const contents = new Set(added)
  const gone = deleted.filter(({ stored }) => !stored || !contents.has(contentOf(stored))).map(({ path }) => path)
  // The scan may have run while the files were still being deleted.
  const going = [...scanned.keys()].filter((path) => job.synced.files.has(path) && !job.folder.find(path)).length
  const { root, merged } = job.manifest
  const stored = merged ? Math.max(root?.count ?? 0, job.synced.files.size) : (root?.count ?? 0)
  const left = stored + added.length - deleted.length - displaced.length - going
  return gone.length + displaced.length + going > left ? [...gone, ...displaced].sort() : []
}

/**
 * Holds a push to two rules: most files are not deleted unasked, and no path is both a file and a folder. What it
 * leaves out goes into the result. `displaced` are the vault's files that a forced push deletes to make room.
 */
export async function fitIntoVault(
  job: Job,
  ready: readonly Sent[],
  scanned: ReadonlyMap<string, Found>,
  { force, mayDeleteMost }: Consent,
  result: { withheld: string[]; conflicts: Conflict[] },
): Promise<{ sent: Sent[]; displaced: string[] }> {
  const { manifest } = job
  const inWay = force ? await manifest.displacedBy(changesOf(ready)) : []
  const most = mayDeleteMost ? ifMost(job, ready, inWay, scanned) : []
  if (most.length > 0 && !(await mayDeleteMost?.(most))) result.withheld = most
  const withheld = new Set(result.withheld)
  const displaced = inWay.filter((path) => !withheld.has(path))
  const sent = ready.filter(({ row }) => !withheld.has(row.path))

  const fresh = new Set(sent.flatMap(({ row, taken }) => (taken && !row.stored ? row.path : [])))
  if (fresh.size === 0) return { sent, displaced }
  const changes = changesOf(sent)
  for (const path of displaced) changes.set(path, undefined)
  const clashing = (await manifest.clashes(changes, [...fresh])).flatMap(({ file, inside }) => [file.path, inside.path])
  const blocked = new Set(clashing.filter((path) => fresh.has(path)))
  for (const path of blocked) result.conflicts.push({ path, kind: 'blocked' })
  return { sent: sent.filter(({ row }) => !blocked.has(row.path)), displaced }
}
