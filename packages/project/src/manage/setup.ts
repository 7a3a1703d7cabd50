import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, fileError, hasCode } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import type { PrivateKey } from '@coffret/crypto'
import {
  type AccessLog,
  cancelMove,
  checkName,
  claimedProject,
  createProject,
  eraseProject,
  look,
  moveProject,
  readEnvironment,
  shortId,
} from '@coffret/vault/internal'
import { below, folderOfUrl, hasCredentials, schemeOf, withoutCredentials } from '../backend-url.js'
import type { Context } from '../context.js'
import { foldersUpFrom, locate, namedRoot, personalRoot, realFolder } from '../locate/locate.js'
import { DEFAULT_BACKEND, PROJECT_FILE, writeProjectFile } from '../locate/project-file.js'
import { ifPossible } from '../machine/notes.js'
import { Pin } from '../machine/pins.js'
import { type MemberSession, Project } from '../project.js'
import { openStorage } from '../storage/backends.js'
import { GRAPH_FOLDER } from '../storage/graph-files.js'
import { signMove } from '../storage/new-host.js'
import { PREFIX_LENGTH, type Storage } from '../storage/storage.js'

const STANDARD_ENVIRONMENTS = ['development', 'staging', 'production']

/** The folder in which a new coffret.json goes. Refuses one that has a project in or above it. */
export function rootForNew(context: Context): string {
  const named = context.global ? personalRoot(context) : namedRoot(context)
  const root = named ?? realFolder(context.cwd)
  for (const folder of named ? [named] : foldersUpFrom(root)) {
    if (existsSync(join(folder, PROJECT_FILE))) {
      throw new CoffretError(
        'failure',
        `there is already a project in ${folder}`,
        folder === root
          ? '`coffret status` shows it. To join it, run `coffret device register`.'
          : 'To give this folder values of its own, run `coffret env create NAME`.',
      )
    }
    // A repository inside another's folder is a project of its own.
    if (existsSync(join(folder, '.git'))) break
  }
  return root
}

/** Writes into an S3 URL the endpoint that this machine's variables give it, without which a clone would go to AWS. */
async function withEndpoint(url: string): Promise<string> {
  if (schemeOf(url) !== 's3' || /[?&]endpoint=/.test(url)) return url
  const { location } = (await import('@coffret/backend-s3')).s3Backend({ url })
  const [, endpoint] = location.split('?endpoint=')
  if (!endpoint) return url
  const region = !/[?&]region=/.test(url) && (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION)
  const options = `endpoint=${endpoint.replace(/[%&+]/g, encodeURIComponent)}${region ? `&region=${region}` : ''}`
  return `${url}${url.includes('?') ? '&' : '?'}${options}`
}

/** A relative folder typed on Windows must lead to the same place on a teammate's Mac. */
const withSlashes = (url: string): string =>
  process.platform === 'win32' && /^file:(?![\\/]|[a-z]:)/i.test(url) ? url.replaceAll('\\', '/') : url

/** The URL to record, and the one to connect with: an override supplies credentials for it, or stands in for it. */
async function urlsFor(context: Context, given: string | undefined): Promise<{ recorded: string; used: string }> {
  const override = context.backendUrl || context.env[context.global ? 'COFFRET_GLOBAL_BACKEND' : 'COFFRET_BACKEND']
  const recorded = withoutCredentials(given ?? override ?? DEFAULT_BACKEND)
  const supplies = override && withoutCredentials(override) === recorded && !(given && hasCredentials(given))
  if (given && hasCredentials(given)) {
    const variable = context.global ? 'COFFRET_GLOBAL_BACKEND' : 'COFFRET_BACKEND'
    context.warn(`credentials are not written to ${PROJECT_FILE}; set ${variable} to the full URL for later commands`)
  }
  return { recorded: await withEndpoint(withSlashes(recorded)), used: supplies ? override : (given ?? DEFAULT_BACKEND) }
}

/** Opens a store that is about to be written for the first time, refusing one that would lose writes. */
async function withNewStorage<T>(context: Context, url: string, root: string, use: (storage: Storage) => Promise<T>) {
  const storage = openStorage(context, url, root)
  try {
    if (storage.folder !== undefined && below(storage.folder, root) !== undefined) {
      throw new CoffretError(
        'usage',
        'the vault needs a folder of its own',
        `Use ${DEFAULT_BACKEND}, or a folder elsewhere.`,
      )
    }
    for (const warning of (await storage.backend.check?.()) ?? []) context.warn(warning)
    return await use(storage)
  } finally {
    await storage.backend.close()
  }
}

function record(context: Context, root: string, project: string, backend: string, mover?: PrivateKey): void {
  try {
    makeFolders(root)
  } catch (error) {
    throw fileError(error, 'create', root)
  }
  const isSigned = mover && schemeOf(backend) !== 'file'
  writeProjectFile(root, { project, backend, ...(isSigned && { moved: signMove(mover, project, backend) }) })
  new Pin(context.env, realFolder(root)).set(project, backend)
}

export function checkFounder(name: string): void {
  checkName(name, 'a member')
  if (!STANDARD_ENVIRONMENTS.includes(name)) return
  throw new CoffretError('usage', `${name} is the name of an environment`, 'Choose another with --name.')
}

export interface Initialized {
  id: string
  url: string
  /** The vault was there already, and only coffret.json had to be written. */
  wasFound: boolean
  environments: string[]
}

export async function initProject(
  context: Context,
  root: string,
  founder: { key: PrivateKey; name: string },
  url?: string,
) {
  const { recorded, used } = await urlsFor(context, url)
  return withNewStorage(context, used, root, async (storage): Promise<Initialized> => {
    // An earlier `init` may have been stopped just before it wrote coffret.json.
    const isOwnFolder = storage.folder !== undefined && below(root, storage.folder) !== undefined
    const found = isOwnFolder && storage.whole ? await claimedProject(storage.whole) : undefined
    if (found) await verifiedLog(context, root, found, used)
    const environments = context.global ? ['development'] : [...STANDARD_ENVIRONMENTS, founder.name]
    storage.http?.signWith(founder.key)
    const id = found ?? (await createProject(storage.of, { ...founder, environments }))
    record(context, root, id, recorded)
    if (!isOwnFolder && !found) await copyNewProject(context, { root, id, url: used }, founder.key)
    return { id, url: recorded, wasFound: found !== undefined, environments }
  })
}

/** Reads each environment once, which leaves this machine a copy for `trust --restore` to put back. */
async function copyNewProject(context: Context, at: { root: string; id: string; url: string }, key: PrivateKey) {
  const identity = { key, source: 'the new key', wasLocked: false }
  const project = new Project(
    { ...context, identity, backendUrl: at.url },
    { ...at, folder: '', configuredUrl: at.url },
  )
  try {
    const session = await project.session()
    await Promise.all(session.log.environments.map((environment) => readEnvironment(session, environment)))
  } catch (error) {
    // The project exists all the same.
    if (!hasCode(error, 'unreachable')) throw error
  } finally {
    await project.close()
  }
}

async function verifiedLog(
  context: Context,
  root: string,
  id: string,
  url: string,
  unpinned = false,
): Promise<AccessLog> {
  const project = new Project(
    { ...context, backendUrl: url },
    { root, folder: '', id, url, configuredUrl: url },
    { unpinned, anyHost: unpinned },
  )
  try {
    return (await look(project.store())).log
  } finally {
    await project.close()
  }
}

/** The ids that a store says it holds. */
async function projectsIn(storage: Storage, wanted: string | undefined): Promise<string[]> {
  const { whole, http } = storage
  if (!whole) return (await http?.find(wanted)) ?? []
  const refs = storage.folder === undefined ? await whole.listRefs('') : []
  const prefixes = refs.filter((ref) => ref.slice(PREFIX_LENGTH) === '/access')
  const backends = storage.folder === undefined ? prefixes.map(storage.of) : [whole]
  return (await Promise.all(backends.map(claimedProject))).filter((id) => id !== undefined)
}

/** Writes coffret.json for a project that exists. `wanted` is its id or the start of it. */
export async function linkProject(context: Context, root: string, url: string, wanted?: string) {
  const { recorded, used } = await urlsFor(context, url)
  const storage = openStorage(context, used, root)
  const ids = await projectsIn(storage, wanted).finally(() => storage.backend.close())
  const [id, another] = ids.filter((each) => each.startsWith(wanted ?? ''))
  const { location } = storage.backend
  if (!id && storage.http && (wanted?.length ?? 0) < 12) {
    throw new CoffretError(
      'not-found',
      `${location} holds no ${wanted ? 'such ' : ''}project that one of your keys opens`,
      'To join one, add --project with the first 12 digits of its id: `coffret status` shows it to a member.',
    )
  }
  if (!id) {
    const held =
      ids.length > 0
        ? `It holds ${ids.map(shortId).join(', ')}.`
        : 'Check the URL, or start one with `coffret init --backend URL`.'
    throw new CoffretError('not-found', `${location} holds no ${wanted ? 'such ' : ''}project`, held)
  }
  if (another) {
    const hint = `Pick one with --project: ${ids.map(shortId).join(', ')}. \`coffret status\` shows a project's id.`
    throw new CoffretError('usage', `${location} holds ${ids.length} projects`, hint)
  }
  const log = await verifiedLog(context, root, id, used, wanted !== undefined).catch((error) => {
    // A newcomer is shown the log once they are approved, and the id is what it will be verified against.
    if (!storage.http || !hasCode(error, 'no-access')) throw error
  })
  record(context, root, id, recorded)
  return { id, url: recorded, used, log }
}

export function requireRoot({ location }: Project): string {
  if (location.root !== undefined) return location.root
  throw new CoffretError('failure', `this needs the project's ${PROJECT_FILE}`, 'Run it inside the project.')
}

/** Moves a project and then rewrites coffret.json. Returns the objects copied; undefined if it is there already. */
export async function moveBackend(project: Project, session: MemberSession, url: string): Promise<number | undefined> {
  const { context, location, storage } = project
  const root = requireRoot(project)
  const { recorded, used } = await urlsFor(context, url)
  const folder = folderOfUrl(recorded, root, context.env)
  if (
    folder === undefined
      ? recorded === (await withEndpoint(withoutCredentials(location.url)))
      : folder === storage.folder
  ) {
    await cancelMove(session)
    // This also signs a move that the first release made, or an edit of the URL.
    if (location.configuredUrl !== recorded || folder === undefined)
      record(context, root, location.id, recorded, session.key)
    return undefined
  }
  const copied = await withNewStorage(context, used, root, (target) => moveProject(session, target.of(location.id)))
  record(context, root, location.id, recorded, session.key)
  if (locate(context)?.url !== recorded && !hasCredentials(used)) {
    context.warn('COFFRET_BACKEND still overrides the new URL; change or unset it')
  }
  // Under another name, the target is the source itself, which nobody must be told to delete.
  return (await look(session.store)).moved ? copied : undefined
}

/** Removes a project from its store and from this folder. Only what Coffret itself wrote is deleted. */
export async function destroyProject(project: Project): Promise<void> {
  const root = requireRoot(project)
  const { storage, location } = project
  const backend = storage.of(location.id)
  const held = await claimedProject(backend).catch(() => undefined)
  if (held !== undefined && held !== location.id) {
    const reason = `${backend.location} holds a different project from the one in ${PROJECT_FILE}`
    throw new CoffretError('integrity', reason, `Nothing was deleted. Check the backend URL.`)
  }
  await eraseProject(backend)
  if (storage.folder !== undefined && project.isInRepository) {
    rmSync(join(storage.folder, GRAPH_FOLDER), { recursive: true, force: true })
  }
  if (storage.folder !== undefined) removeEmptyStore(storage.folder)
  rmSync(join(root, PROJECT_FILE), { force: true })
  project.forget()
}

function removeEmptyStore(folder: string): void {
  const removeIfEmpty = (path: string) =>
    ifPossible(() => {
      for (const entry of readdirSync(path, { withFileTypes: true })) {
        if (entry.isDirectory()) removeIfEmpty(join(path, entry.name))
      }
      rmdirSync(path)
    })
  const housekeeping = ['.gitattributes', '.gitignore']
  for (const name of ['objects', 'refs', '.staging']) removeIfEmpty(join(folder, name))
  if (!ifPossible(() => readdirSync(folder))?.every((name) => housekeeping.includes(name))) return
  for (const name of housekeeping) rmSync(join(folder, name), { force: true })
  ifPossible(() => rmdirSync(folder))
}
