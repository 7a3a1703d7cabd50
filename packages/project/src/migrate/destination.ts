import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { memoryBackend } from '@coffret/backend'
import { dryRunBackend } from '@coffret/compat/migrate'
import { generateKey, type PrivateKey } from '@coffret/crypto'
import { createProject, type Session, Store } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { loginName } from '../keys/own-key.js'
import { type Location, locate, namedRoot, personalRoot, realFolder } from '../locate/locate.js'
import { DEFAULT_FOLDER, PROJECT_FILE, writeProjectFile } from '../locate/project-file.js'
import { checkFounder, destroyProject, initProject } from '../manage/setup.js'
import { Project } from '../project.js'
import type { MigrationRequest } from './importer.js'

/** The project that a migration writes to: one that exists, or the folder in which to make it. */
export type Destination = { location: Location } | { root: string }

export interface Founding {
  name: string
  key(): Promise<PrivateKey>
  backend: string | undefined
}

/** A dry run is given no project, so that it leaves nothing on this machine either. */
type Work<T> = (session: Session, project?: Project) => Promise<T>

/** Whether a migration that was cut short has left a vault here, which the next one takes up. */
const isHalfMade = (root: string): boolean =>
  !existsSync(join(root, PROJECT_FILE)) && existsSync(join(root, DEFAULT_FOLDER, 'objects', 'access'))

/** The personal or named vault, or else the project at or above the current folder. */
export function destinationAt(context: Context): Destination {
  const named = context.global ? personalRoot(context) : namedRoot(context)
  const root = named ?? realFolder(context.cwd)
  if (isHalfMade(root)) return { root }
  const location = named && !existsSync(join(named, PROJECT_FILE)) ? undefined : locate(context)
  return location ? { location } : { root }
}

export const placeOf = (destination: Destination): Pick<Location, 'root' | 'folder'> =>
  'location' in destination ? destination.location : { ...destination, folder: '' }

/** Who would make the project: the caller as the other tool knows them, or else as `init` would have it. */
export function foundingFor(
  context: Context,
  destination: Destination,
  { backend, ownKey, ...request }: MigrationRequest,
  known?: { name: string; key: PrivateKey },
): Founding {
  const name = known?.name ?? request.name ?? loginName(context)
  if ('root' in destination && !known) checkFounder(name)
  if ('location' in destination && backend) {
    context.warn('--backend is for a new project; `coffret backend move` moves this one')
  }
  return { name, backend, key: async () => known?.key ?? ownKey() }
}

async function inExisting<T>(project: Project, dryRun: boolean, work: Work<T>): Promise<T> {
  try {
    const session = await project.session()
    const { backend, project: id } = session.store
    return await (dryRun
      ? work({ key: session.key, store: new Store(dryRunBackend(backend), id) })
      : work(session, project))
  } finally {
    await project.close()
  }
}

async function inImagined<T>(context: Context, name: string, key: PrivateKey, work: Work<T>) {
  const backend = memoryBackend()
  const environments = context.global ? ['development'] : ['development', 'staging', 'production', name]
  return work({ key, store: new Store(backend, await createProject(backend, { key, name, environments })) })
}

/** coffret.json hides the other tool's project, so it is there only once all has been carried over and compared. */
async function inNew<T>(context: Context, root: string, founding: Founding, work: Work<T>) {
  const key = await founding.key()
  const { id, url, wasFound } = await initProject(context, root, { key, name: founding.name }, founding.backend)
  const identity = { key, source: 'the key of the migration', wasLocked: false }
  const at = { ...context, identity, cwd: root, backendUrl: founding.backend ?? context.backendUrl }
  const project = new Project(at, locate(at) as Location)
  rmSync(join(root, PROJECT_FILE))
  try {
    const result = await work({ key, store: project.store() }, project)
    writeProjectFile(root, { project: id, backend: url })
    return result
  } catch (error) {
    // The first failure is the one to report.
    if (!wasFound) await destroyProject(project).catch(() => {})
    throw error
  } finally {
    await project.close()
  }
}

/** Runs `work` as the caller in the destination. In a dry run nothing is kept, and no key is made. */
export function atDestination<T>(
  context: Context,
  destination: Destination,
  { founding, dryRun }: { founding: Founding; dryRun: boolean },
  work: Work<T>,
): Promise<T> {
  if ('location' in destination) {
    return inExisting(new Project(context, destination.location, { cache: !dryRun }), dryRun, work)
  }
  if (dryRun) return inImagined(context, founding.name, context.identity?.key ?? generateKey(), work)
  return inNew(context, destination.root, founding, work)
}
