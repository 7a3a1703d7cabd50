import { existsSync, readdirSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { decodeText, readIfPresent } from '@coffret/base'
import { ifPossible } from '../../machine/notes.js'
import { foldersUpFrom } from '../../paths.js'

export interface Package {
  folder: string
  name?: string
  scripts?: Record<string, unknown>
  workspaces?: unknown
}

/** For a workspace that does not say where its packages are: as far as `packages/group/name`. */
const USUAL_PLACES = ['*', '*/*', '*/*/*']

/** Undefined where it cannot be read, which the tool that it belongs to will report. */
export function textIn(path: string): string | undefined {
  // Reading a pipe, as in `bash /dev/stdin`, would take the script from the shell.
  const bytes = ifPossible(() => (statSync(path, { bigint: true }).isFile() ? readIfPresent(path, 1) : undefined))
  return bytes && ifPossible(() => decodeText(bytes, path))
}

/** An object in JSON that may have comments and trailing commas. */
export function objectIn<T extends object>(path: string): T | undefined {
  const plain = textIn(path)
    ?.replace(/("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[\s\S]*?\*\//g, '$1')
    .replace(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, '$1')
  try {
    const value = JSON.parse(plain ?? '')
    return value?.constructor === Object ? value : undefined
  } catch {
    return undefined
  }
}

function packageIn(folder: string): Package[] {
  const manifest = objectIn<Package>(join(folder, 'package.json'))
  return manifest ? [{ ...manifest, folder }] : []
}

export function nearestPackage(cwd: string): Package[] {
  const folder = [...foldersUpFrom(cwd)].find((each) => existsSync(join(each, 'package.json')))
  return folder ? packageIn(folder) : []
}

/** The folder of the workspace that holds this one, if there is a workspace. */
export const workspaceRoot = (cwd: string): string | undefined =>
  [...foldersUpFrom(cwd)].find(
    (folder) => existsSync(join(folder, 'pnpm-workspace.yaml')) || packageIn(folder)[0]?.workspaces,
  )

export const rootPackage = (cwd: string): Package[] => nearestPackage(workspaceRoot(cwd) ?? cwd)

/** The patterns of a workspace's folders, without those that leave some out: a package too many does no harm. */
function placesIn(root: string): string[] {
  const yaml = textIn(join(root, 'pnpm-workspace.yaml'))?.replace(/(?<!\S)#.*|\r/g, '') ?? ''
  const list = /^["']?packages["']?:(.*(?:\n(?![\w"']).*)*)/m.exec(yaml)?.[1] ?? ''
  const ofPnpm = [...list.matchAll(/(["'])(.*?)\1|[^\s,[\]]+/g)].map(([word, , quoted]) => quoted ?? word)
  const { workspaces } = packageIn(root)[0] ?? {}
  const places = [ofPnpm, Object(workspaces).packages ?? workspaces]
    .flat()
    .filter((place) => typeof place === 'string' && !/^(?:-$|!)/.test(place))
  return places.length > 0 ? places : USUAL_PLACES
}

/** A segment with any wildcard counts as `*`. */
function foldersAt(folder: string, [segment, ...rest]: readonly string[]): string[] {
  if (segment === undefined) return [folder]
  if (!/[*?{}[(]/.test(segment)) return foldersAt(join(folder, segment), rest)
  const isDeep = segment === '**'
  const below = (ifPossible(() => readdirSync(folder, { withFileTypes: true })) ?? [])
    // Under `**`, a link could lead round in a circle.
    .filter(
      (entry) => (entry.isDirectory() || (entry.isSymbolicLink() && !isDeep)) && !/^\.|^node_modules$/.test(entry.name),
    )
    .flatMap(({ name }) => foldersAt(join(folder, name), isDeep ? [segment, ...rest] : rest))
  return isDeep ? [...foldersAt(folder, rest), ...below] : below
}

const picks = (cwd: string, filter: string) => (each: Package) =>
  each.name === filter || each.folder === resolve(cwd, filter)

/** Whether one of pnpm's filters is sure to leave the root out: `web`, `web...`, `@acme/*` or `./apps/*`. */
function sparesRoot(filter: string, rootName: string, members: readonly Package[]): boolean {
  const [, start, wild, withDependencies] = /^((?:\.\/|@)?\w[\w/-]*)(\*[\w/*-]*)?(\^?\.{3})?$/.exec(filter) ?? []
  if (!start || (withDependencies && JSON.stringify(members).includes(`"${rootName}":`))) return false
  // pnpm lets a name go without its scope.
  return ![rootName, rootName.replace(/^@.*\//, '')].some((name) => (wild ? name.startsWith(start) : name === start))
}

/** Whether a call for several packages may run the root's script too: by a setting, or by a filter. */
export function mayPickRoot(cwd: string, filters: readonly string[]): boolean {
  const root = workspaceRoot(cwd)
  if (!root) return false
  const settings = ['.npmrc', 'pnpm-workspace.yaml'].map((name) => textIn(join(root, name))).join('\n')
  if (/^include-?workspace-?root *[=:] *true/im.test(settings)) return true
  const members = filters.length > 0 ? packagesOf(cwd) : []
  const name = String(packageIn(root)[0]?.name)
  return filters.some((filter) => !members.some(picks(cwd, filter)) && !sparesRoot(filter, name, members))
}

/** The packages of a workspace that filters pick. A filter that is more than a name or a folder counts as all. */
export function packagesOf(cwd: string, filters: readonly string[] = []): Package[] {
  const root = workspaceRoot(cwd)
  if (!root) return nearestPackage(cwd)
  const folders = new Set(placesIn(root).flatMap((place) => foldersAt(root, place.split('/'))))
  const all = [...folders].flatMap((folder) => (folder === root ? [] : packageIn(folder)))
  const picked = filters.map((filter) => all.filter(picks(cwd, filter)))
  return picked.length > 0 && picked.every((some) => some.length > 0) ? picked.flat() : all
}
