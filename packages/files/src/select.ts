import { existsSync, lstatSync, realpathSync } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { CoffretError } from '@coffret/base'
import { ifPossible } from '@coffret/base/internal'
import type { Folder } from './disk/folder.js'
import { escapeGlob, expandBraces, hasWildcard } from './glob.js'
import type { Job } from './job.js'
import { Coverage, type Rule } from './rules.js'

/** Follows the links above a path, as the user's shell did, but not the path's own. */
function withRealParent(absolute: string): string {
  const parent = dirname(absolute)
  if (parent === absolute) return absolute
  return join(existsSync(parent) ? realpathSync.native(parent) : withRealParent(parent), basename(absolute))
}

const exists = (absolute: string) => ifPossible(() => lstatSync(absolute)) !== undefined

/** The path from the root to what a user named. */
export function pathFrom(folder: Folder, cwd: string, given: string): string {
  if (given === '') throw new CoffretError('usage', 'a path is empty', 'Name a file or a folder.')
  const absolute = resolve(cwd, given)
  const isRoot = ifPossible(() => realpathSync.native(absolute)) === folder.root
  const path = isRoot ? '' : folder.pathOf(withRealParent(absolute))
  if (path !== undefined) return path
  throw new CoffretError(
    'usage',
    `${given} is outside ${folder.root}`,
    "A project's files stay inside the project, and those of the personal vault (-g) inside the home folder.",
  )
}

/** A pattern from the root, given one from `cwd`, whose own name must not be read as a pattern. */
export function patternFrom(folder: Folder, cwd: string, given: string): string {
  const parts = (sep === '/' ? given : given.replaceAll(sep, '/')).split('/')
  const wild = parts.findIndex(hasWildcard)
  if (wild < 0) return escapeGlob(pathFrom(folder, cwd, given))
  const rest = parts.slice(wild).filter((part) => part !== '' && part !== '.')
  if (rest.includes('..')) throw new CoffretError('usage', `${given} has .. after a wildcard`, 'Leave that out.')
  // The last part stands in for the matches, so that every folder above them is followed.
  const start = pathFrom(folder, cwd, [...parts.slice(0, wild), '*'].join('/')).slice(0, -1)
  return escapeGlob(start) + rest.join('/')
}

/** What a user named, as rules. A name with wildcards is a pattern, unless a file really has that name. */
export function rulesFrom(job: Job, given: string, isKnown: (path: string) => boolean = () => false): Rule[] {
  const { folder } = job
  const cwd = job.options.cwd ?? folder.root
  const path = pathFrom(folder, cwd, given)
  if (!hasWildcard(given) || exists(resolve(cwd, given)) || isKnown(path)) return [{ path }]
  return expandBraces(given).map((each) =>
    hasWildcard(each) ? { path: patternFrom(folder, cwd, each), glob: true } : { path: pathFrom(folder, cwd, each) },
  )
}

/** The paths that a command was limited to; with none given, all. */
export class Selection {
  readonly isAll: boolean
  readonly #named: { given: string; rules: Rule[] }[]
  readonly #coverage: Coverage

  constructor(job: Job, given: readonly string[] = []) {
    this.isAll = given.length === 0
    this.#named = given.map((each) => {
      // A deleted file may have had a name that reads as a pattern.
      const literal = { path: pathFrom(job.folder, job.options.cwd ?? job.folder.root, each) }
      return { given: each, rules: [literal, ...rulesFrom(job, each)] }
    })
    this.#coverage = new Coverage(this.#named.flatMap(({ rules }) => rules))
  }

  has(path: string): boolean {
    return this.isAll || this.#coverage.covers(path)
  }

  /** Refuses a name that stands for none of these paths, which is most likely a slip. */
  requireIn(paths: () => readonly string[], what = 'is not tracked'): void {
    if (this.isAll) return
    const all = paths()
    const exact = new Set(all)
    for (const { given, rules } of this.#named) {
      const coverage = new Coverage(rules)
      if (rules.some(({ path }) => exact.has(path)) || all.some((path) => coverage.covers(path))) continue
      throw new CoffretError('not-found', `${given} ${what}`, '`coffret files list` shows what is tracked.')
    }
  }
}
