import type { Snapshot, Store } from '@coffret/vault/internal'
import { objectsOf } from './job.js'
import { ContentReader } from './store/content.js'
import { type FileEntry, sidesOf } from './store/format.js'
import { Manifest } from './store/manifest.js'

export interface StoredFile {
  path: string
  size: number
  sha256: string
  /** Absent past the limits. */
  content?: Buffer | undefined
}

const LARGEST_FILE = 2 ** 20
const MOST_CONTENT = 4 * 2 ** 20
/** A small file comes in an object with others, which may be large. */
const MOST_FETCHED = 32 * 2 ** 20

/** An environment's current files, both sides of a conflict included, and as much content as is cheap: smallest first. */
export async function storedFiles(store: Store, snapshot: Snapshot): Promise<StoredFile[]> {
  if (!snapshot.files) return []
  const objects = objectsOf({ store }, snapshot.environment)
  const items = await (await Manifest.open(objects, snapshot.files.state)).all()
  const entries = [...items.values()].flatMap(sidesOf).filter((side): side is FileEntry => !!side && 'sha256' in side)

  const wanted = new Map<string, FileEntry>()
  let total = 0
  for (const entry of entries.toSorted((a, b) => a.size - b.size)) {
    if (wanted.has(entry.sha256)) continue
    total += entry.size
    if (entry.size > LARGEST_FILE || total > MOST_CONTENT) break
    wanted.set(entry.sha256, entry)
  }

  let fetched = 0
  const reader = await ContentReader.of(objects, [...wanted.values()], async (id) => {
    const object = await objects.get(id)
    fetched += object.length
    return object
  })
  const contents = new Map<string, Buffer>()
  for (const file of reader.files) {
    if (fetched > MOST_FETCHED) break
    const parts: Buffer[] = []
    await reader.read(file, (bytes) => parts.push(Buffer.from(bytes)))
    contents.set(file.entry.sha256, Buffer.concat(parts))
  }
  await reader.settle()
  return entries.map(({ path, size, sha256 }) => ({ path, size, sha256, content: contents.get(sha256) }))
}
