// Finds the .env files in and below the current folder, and tells from its name what each is for.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, posix, relative, sep } from 'node:path'
import { isName } from '@coffret/vault/internal'
import { below } from '../../backend-url.js'
import { isTrackedLink } from '../../checkout/git.js'
import type { Context } from '../../context.js'
import { PROJECT_FILE } from '../../locate/project-file.js'
import { ifPossible } from '../../machine/notes.js'
import { realFolder } from '../../paths.js'
import { hasManifest } from './detect.js'

/** Paths start at the current folder, and have forward slashes. */
export interface EnvFile {
  path: string
  folder: string
  /** MODE in `.env.MODE` and `.env.MODE.local`. */
  mode: string | undefined
  isLocal: boolean
  /** The file that it is a link to. */
  target?: string | undefined
  /** `.env` is a link to it, so it is what the app usually reads. */
  isLinked?: boolean | undefined
}

export interface Found {
  files: EnvFile[]
  /** Files that may hold values, and are not taken: backups, for instance. */
  passedOver: string[]
  notes: string[]
}

const DEEPEST = 8
const NEVER_ENTERED = /^(\..*|node_modules|vendor|bower_components|__pycache__|(__)?fixtures(__)?|testdata)$/
/** What is built into these is a copy. A package may have such a name all the same. */
const OUTPUT = /^(dist|build|out|target|coverage|tmp)$/
const SAMPLE = /(^|[._-])(examples?|samples?|dist|templates?|tm?pl|schema)($|[._-])/i
const NO_MODE =
  /(^|[._-])(bak|bk|bkp|backup|old|orig|save|saved|sw[op]|te?mp|copy|defaults|enc|encrypted|sops|gpg|age|vault|keys|me|php|[cm]?[jt]s|json|ya?ml|md|txt|\d{4,})\d*($|[._-])/i
const STANDARD = new Map(
  Object.entries({ development: 'dev', production: 'prod', staging: 'stage', test: 'test' }).flatMap(
    ([name, short]) => [
      [name, name],
      [short, name],
    ],
  ),
)

export const isSample = (name: string): boolean => SAMPLE.test(name)

/** `production` for `prod` and `production`, and so on. */
export const standardMode = (mode: string): string | undefined => STANDARD.get(mode)

function roleOf(name: string): Pick<EnvFile, 'mode' | 'isLocal'> | undefined {
  if (name === '.env' || name === '.env.local') return { mode: undefined, isLocal: name !== '.env' }
  const [, mode = '', local] = /^\.env\.([^.]+)(\.local)?$/.exec(name) ?? []
  return isName(mode) && mode !== 'local' && !isSample(mode) && !NO_MODE.test(mode)
    ? { mode, isLocal: !!local }
    : undefined
}

/** Each folder before those below it. Links to folders, and other projects, are not entered. */
export function* foldersBelow(
  root: string,
  deepest = DEEPEST,
  folder = '',
): Generator<{ folder: string; names: string[] }> {
  const entries = ifPossible(() => readdirSync(join(root, folder), { withFileTypes: true })) ?? []
  entries.sort((a, b) => (a.name < b.name ? -1 : 1))
  yield { folder, names: entries.filter((each) => !each.isDirectory()).map(({ name }) => name) }
  for (const { name } of entries.filter(
    (each) => deepest > 0 && each.isDirectory() && !NEVER_ENTERED.test(each.name),
  )) {
    const path = join(root, folder, name)
    if (OUTPUT.test(name) && (!hasManifest(path) || hasManifest(dirname(path)))) continue
    if ([PROJECT_FILE, '.git', 'pyvenv.cfg'].some((mark) => existsSync(join(path, mark)))) continue
    yield* foldersBelow(root, deepest - 1, posix.join(folder, name))
  }
}

/** Why a file cannot be taken, if it cannot. */
function obstacle(context: Context, root: string, { path, target }: EnvFile): string | undefined {
  const stats = ifPossible(() => statSync(join(root, path)))
  if (!stats) return 'it is a link to nothing'
  if (!stats.isFile()) return `it is not a regular file. \`coffret import ${path} --expand\` reads a pipe`
  if (target === undefined) return undefined
  const role = posix.dirname(target) === posix.dirname(path) ? roleOf(basename(target)) : undefined
  // Such a link picks an environment. As a base it would hand that one's values to all the others.
  if (role && basename(path) === '.env') return `it is a link to ${target}, which is taken under its own name`
  if (below(root, join(root, target)) !== undefined || !isTrackedLink(context, path)) return undefined
  return `it is a committed link to ${target}, outside this folder. \`coffret import ${target} --expand\` takes that file`
}

const realPathOf = (root: string, path: string) =>
  ifPossible(() =>
    relative(root, realpathSync.native(join(root, path)))
      .replaceAll(sep, '/')
      .normalize(),
  )

export function findEnvFiles(context: Context, deepest?: number): Found {
  const root = realFolder(context.cwd)
  const found: Found = { files: [], passedOver: [], notes: [] }
  for (const { folder, names } of foldersBelow(root, deepest)) {
    for (const name of names.filter((each) => /^\.(flask)?env($|[.~_ -])|\.env$/.test(each))) {
      const path = posix.join(folder, name)
      const role = roleOf(name)
      if (!role) {
        if (!isSample(name) && name !== '.env.keys' && !/\.[cm]?[jt]s$/.test(name)) found.passedOver.push(path)
        continue
      }
      const real = realPathOf(root, path)
      const isLinked = name !== '.env' && realPathOf(root, posix.join(folder, '.env')) === path.normalize()
      const file = { path, folder, ...role, isLinked, target: real === path.normalize() ? undefined : real }
      const why = obstacle(context, root, file)
      if (why) found.notes.push(`${path} is passed over: ${why}.`)
      else found.files.push(file)
    }
  }
  return found
}
