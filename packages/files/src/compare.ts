import type { Found } from './disk/folder.js'
import { departures } from './history.js'
import type { Job } from './job.js'
import type { Base } from './machine/synced.js'
import { observe } from './observe.js'
import { collisionsIn } from './paths.js'
import type { Selection } from './select.js'
import type { Entry, Item } from './store/format.js'
import { agreed, type Local, type Verdict, verdictOn } from './three-way.js'

/** One path, on all three sides. */
export interface Row {
  path: string
  base: Base | undefined
  found: Found | undefined
  local: Local | undefined
  item: Item | undefined
  /** The item, unless branches dispute it. */
  stored: Entry | undefined
  /** `disputed` is a conflict between branches; `blocked` lies behind a link; `refused` may not be written here. */
  verdict: Verdict | 'disputed' | 'blocked' | 'refused'
}

/** Stands for content that was not read, and so equals no other. */
export const UNREAD = 'unread'

/** Compares one path, and notes in the base whatever both sides agree on. Undefined if it is no longer tracked. */
export function compare(job: Job, row: Pick<Row, 'path' | 'found' | 'local' | 'item'>): Row | undefined {
  const { path, found, local, item } = row
  const { synced } = job
  if (item && 'sides' in item) return { ...row, base: synced.files.get(path), stored: undefined, verdict: 'disputed' }
  const isTracked = item !== undefined || (found !== undefined && job.coverage.covers(path))
  const base = isTracked ? agreed(path, synced.files.get(path), local, item) : undefined
  if (base) synced.set(base)
  else synced.delete(path)
  return isTracked ? { path, found, local, item, base, stored: item, verdict: verdictOn(base, local, item) } : undefined
}

/**
 * A synced file that is tracked and not in the vault looks deleted there. If it was only untracked for a while, it
 * counts as new.
 */
export async function forgetUntracked(
  job: Job,
  paths: readonly string[],
  found: ReadonlyMap<string, Found>,
  items: ReadonlyMap<string, Item>,
): Promise<void> {
  const { synced, coverage } = job
  const gone = paths.filter(
    (path) => !items.has(path) && synced.files.has(path) && found.has(path) && coverage.covers(path),
  )
  if (gone.length === 0) return
  const how = await departures(job, gone)
  for (const path of gone) if (how.get(path) === 'untracked') synced.delete(path)
}

export const unread = ({ mode }: Found): Local => ({ content: UNREAD, mode })

/** Every selected path that is stored, or tracked and present, in order. */
export async function compareFiles(job: Job, selection: Selection) {
  const items = await job.manifest.all()
  const { found, hidden, collisions } = observe(job, items.keys())
  const paths = [...new Set([...items.keys(), ...found.keys(), ...job.synced.files.keys()])].sort()
  selection.requireIn(() => paths)
  await forgetUntracked(job, paths, found, items)
  const rows: Row[] = []
  for (const path of paths) {
    if (!selection.has(path)) continue
    const [item, file, base] = [items.get(path), found.get(path), job.synced.files.get(path)]
    if (item && (hidden.has(path) || !job.folder.allows(path))) {
      const verdict = hidden.has(path) ? 'blocked' : 'refused'
      rows.push({ path, base, found: undefined, local: undefined, item, stored: undefined, verdict })
      continue
    }
    // A file that is new here differs from the vault whatever it holds.
    const local = file && ((item || base ? await job.read(path, file) : undefined) ?? unread(file))
    const row = compare(job, { path, found: file, local, item })
    if (row) rows.push(row)
  }
  return {
    items,
    rows,
    collisions: collisions.length > 0 ? collisionsIn(rows.map(({ path }) => path)) : [],
  }
}
