import { readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { ifPossible } from '@coffret/base/internal'
import { folded } from '../paths.js'
import type { Folder } from './folder.js'

/** Adds the real place of a file, and of every link on the way to it. */
function trace(absolute: string, places: Set<string>): void {
  const parent = dirname(absolute)
  if (parent === absolute) return
  trace(parent, places)
  const place = join(ifPossible(() => realpathSync.native(parent)) ?? parent, basename(absolute))
  if (places.has(place)) return
  places.add(place)
  const target = ifPossible(() => readlinkSync(place))
  if (target) trace(resolve(dirname(place), target), places)
}

/** Tells the paths that these keys cannot be found without. A protected key may be known only by its `.pub`. */
export function keyGuard(folder: Folder, keyFiles: readonly string[]): (path: string) => boolean {
  const places = new Set<string>()
  for (const file of keyFiles) for (const each of [file, `${file}.pub`]) trace(resolve(each), places)
  const paths = new Set([...places].flatMap((place) => folder.pathOf(place) || []).map(folded))
  return (path) => paths.has(folded(path))
}
