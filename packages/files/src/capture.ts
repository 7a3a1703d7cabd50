import { readSteadily } from '@coffret/hash-cache'
import { type Found, foundFrom } from './disk/folder.js'
import type { Job } from './job.js'
import { type Earlier, storeContent } from './store/content.js'
import { type Entry, linkContent } from './store/format.js'
import type { Packer } from './store/packer.js'

export interface Captured {
  entry: Entry
  /** The file as it was while it was read. */
  found: Found
  readAt?: number
}

/** Encrypts a live file or link. Undefined if it would not hold still. */
export async function capture(
  job: Job,
  packer: Packer,
  { path, found }: { path: string; found: Found },
  earlier?: Earlier,
  advance?: (bytes: number) => void,
): Promise<Captured | undefined> {
  const folders = job.folder.modesAbove(path)
  if (found.isLink) {
    const link = job.peek(path, found)?.slice(linkContent('').length)
    return link === undefined ? undefined : { entry: { path, folders, link }, found }
  }
  return readSteadily(job.folder.absolute(path), async ({ stats, readAt, read }) => {
    const now = foundFrom(stats)
    const content = await storeContent(packer, stats.size, read, earlier, advance)
    return { entry: { path, folders, mode: now.mode, ...content }, found: now, readAt }
  })
}

/** For the hash cache: the object in which a file's ciphertext, or the list of it, begins. */
export const refOfEntry = (entry: Entry): string =>
  'link' in entry ? '' : ((entry.chunks ?? entry.index)?.[0]?.[0] ?? '')
