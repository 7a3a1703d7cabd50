import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs'
import { join, parse, sep } from 'node:path'
import { CoffretError } from '@coffret/base'
import { below } from '../backend-url.js'
import type { Context } from '../context.js'
import { foldersUpFrom, realFolder } from '../locate/locate.js'
import { DEFAULT_FOLDER, PROJECT_FILE } from '../locate/project-file.js'
import { ifPossible } from '../machine/notes.js'

const NEVER_THROUGH_A_LINK = ['.git', DEFAULT_FOLDER, PROJECT_FILE]

/** Where a path really leads, and the folder of each link on the way. */
function follow(cwd: string, path: string): { target: string; linksIn: string[] } {
  const { root } = parse(path)
  const linksIn: string[] = []
  let target = root || cwd
  for (const name of path.slice(root.length).split(sep === '/' ? '/' : /[\\/]/)) {
    const next = join(target, name)
    const real = ifPossible(() => (lstatSync(next).isSymbolicLink() ? realpathSync.native(next) : undefined))
    if (real) linksIn.push(target)
    target = real ?? next
  }
  return { target, linksIn }
}

/**
 * Refuses to write where a link in a project leads out of it, or to git's or Coffret's own files: `files pull` makes
 * whatever links a writer of the vault likes. Links elsewhere are the user's own, and a pipe or terminal is no file.
 */
export function refuseStrayLink(context: Pick<Context, 'cwd'>, path: string): void {
  const cwd = realFolder(context.cwd)
  const { target, linksIn } = follow(cwd, path)
  const stats = ifPossible(() => statSync(target))
  if (stats?.isFIFO() || stats?.isCharacterDevice() || stats?.isSocket()) return
  for (const folder of linksIn) {
    // With only a token, files are pulled into the current folder.
    const root = [...foldersUpFrom(folder)].find((each) => existsSync(join(each, PROJECT_FILE))) ?? cwd
    if (below(root, folder) === undefined) continue
    const names = below(root, target)?.split('/')
    if (names?.every((name) => !NEVER_THROUGH_A_LINK.includes(name.toLowerCase()))) continue
    const hint = 'The link may have come with synced files. If you mean that file, name it; otherwise remove the link.'
    throw new CoffretError('failure', `${path} leads through a link to ${target}, so nothing was written`, hint)
  }
}
