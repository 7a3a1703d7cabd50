import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { Source } from '@coffret/compat'
import { shortId } from '@coffret/vault/internal'
import { below, schemeOf, withoutCredentials } from '../backend-url.js'
import type { Context } from '../context.js'
import { parseToken } from '../keys/token.js'
import { userFolder } from '../machine/folders.js'
import { foldersUpFrom, realFolder } from '../paths.js'
import { findSource, migrateFirst, namedSource, type Search } from './detect.js'
import { DEFAULT_BACKEND, DEFAULT_FOLDER, PROJECT_FILE, type ProjectFile, readProjectFile } from './project-file.js'

export { foldersUpFrom, realFolder }

export const CONTAINER_PATHS = ['/coffret', '/run/secrets/coffret']

/** Which project a call is about, and where it is kept. */
export interface Location {
  /** The folder with coffret.json; undefined when a token is all there is. */
  root: string | undefined
  /** The caller's folder below the root, which picks the layers. */
  folder: string
  id: string
  /** The URL in coffret.json or the token. */
  configuredUrl: string
  /** The URL to use, which may hold credentials. */
  url: string
  environmentVariable?: ProjectFile['environmentVariable']
}

export function personalRoot({ env }: Context): string {
  const config = userFolder(env, 'config')
  if (config) return realFolder(join(config, 'personal'))
  throw new CoffretError('failure', 'there is no home folder to keep a personal vault in', 'Set COFFRET_HOME.')
}

export function namedRoot(context: Context): string | undefined {
  const named = context.vaultPath || context.env.COFFRET_VAULT_PATH
  if (!named) return undefined
  const path = resolve(context.cwd, named)
  const isInside = [PROJECT_FILE, DEFAULT_FOLDER].includes(basename(path)) && !existsSync(join(path, PROJECT_FILE))
  return realFolder(isInside ? dirname(path) : path)
}

function findFile(context: Context, cwd: string): (ProjectFile & { root: string }) | undefined {
  const named = context.global ? personalRoot(context) : namedRoot(context)
  for (const root of named ? [named] : [...foldersUpFrom(cwd), ...CONTAINER_PATHS]) {
    // Asking first is several times cheaper than a failed read.
    const file = existsSync(join(root, PROJECT_FILE)) || named ? readProjectFile(root) : undefined
    if (file) return { root, ...file }
    if (existsSync(join(root, DEFAULT_FOLDER, 'objects', 'access'))) {
      throw new CoffretError(
        'failure',
        `${root} has a vault, but no ${PROJECT_FILE}`,
        `Restore the file from git, or write it again with \`coffret init --link ${DEFAULT_BACKEND}\` there.`,
      )
    }
  }
  if (context.global) throw new CoffretError('not-found', 'there is no personal vault yet', 'Run `coffret init -g`.')
  if (!named) return undefined
  const source = namedSource(context)
  if (source) throw migrateFirst(source)
  const hint = 'Point COFFRET_VAULT_PATH or --vault at the folder that holds it; `coffret docker-init` makes one.'
  throw new CoffretError('not-found', `there is no ${PROJECT_FILE} in ${named}`, hint)
}

/** macOS spells accents apart. Normalising wakes ICU, which a plain name need not wait for. */
const composed = (path: string) => (/[^ -~]/.test(path) ? path.normalize('NFC') : path)

/** Undefined where there is neither a project nor a token. */
export function locate(context: Context): Location | undefined {
  const cwd = realFolder(context.cwd)
  const file = findFile(context, cwd)
  const token = context.global ? undefined : parseToken(context.env.COFFRET_KEY)
  // COFFRET_BACKEND is set for a project; it must not redirect the personal vault.
  const override =
    context.backendUrl || (context.global ? context.env.COFFRET_GLOBAL_BACKEND : context.env.COFFRET_BACKEND)
  if (!file) {
    if (!token) return undefined
    const url = override || token.backend
    if (!override && schemeOf(url) === 'file' && !/^file:([\\/~]|[A-Za-z]:)/.test(url)) {
      throw new CoffretError(
        'not-found',
        `COFFRET_KEY is a token for a vault kept in its repository, and there is no ${PROJECT_FILE} in or above ${cwd}`,
        'Run this inside the checkout, or set COFFRET_VAULT_PATH to a copy made by `coffret docker-init`.',
      )
    }
    return { root: undefined, folder: token.folder, id: token.project, configuredUrl: token.backend, url }
  }
  if (token && token.project !== file.project) {
    throw new CoffretError(
      'integrity',
      `the token in COFFRET_KEY is for project ${shortId(token.project)}, but ${file.root} holds project ${shortId(file.project)}`,
      "Use this project's token. If it is the right one, the project was replaced: restore it from git.",
    )
  }
  const tokenUrl = token && withoutCredentials(token.backend) === file.backend ? token.backend : undefined
  const inside = context.global ? '' : composed(below(file.root, cwd) ?? '')
  return {
    root: file.root,
    folder: file.folder ?? inside,
    id: file.project,
    configuredUrl: file.backend,
    url: override || tokenUrl || file.backend,
    environmentVariable: file.environmentVariable,
  }
}

/** A Coffret project or, where there is none, another tool's. */
export function locateAny(context: Context, search?: Search): Location | Source | undefined {
  return namedSource(context) ?? locate(context) ?? findSource(context, search)
}

export function noProject(context: Context): CoffretError {
  const source = findSource(context)
  if (source) return migrateFirst(source)
  return new CoffretError(
    'not-found',
    `there is no ${PROJECT_FILE} in or above ${context.cwd}`,
    'Run `coffret migrate dotenv` to bring in your .env files, start afresh with `coffret init`, or set COFFRET_KEY to a token.',
  )
}
