import { isAbsolute, join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { FileSync, type FilesOptions } from '@coffret/files'
import { createEnvironment, type Environment, findLayers } from '@coffret/vault/internal'
import { expandHome, generatedKeyPath } from '../keys/key-sources.js'
import { unlockFolder } from '../keys/unlocked.js'
import { chooseOne, explainChoice } from '../locate/choice.js'
import { realFolder } from '../locate/locate.js'
import { homeFolder, userFolder } from '../machine/folders.js'
import type { MemberSession, Project } from '../project.js'

export { exposedFiles, pruneWithFiles, summarizeFiles, verifyFiles } from '@coffret/files'
export { ignoreInCheckout, ignoreInGit, warnOfGit } from './files-git.js'

export interface FilesRequest extends Pick<FilesOptions, 'cache' | 'onProgress'> {
  /** Default: as for variables. */
  environment?: string | undefined
  /** Make the member's personal environment, if that is the one named and it is not there yet. */
  create?: boolean | undefined
}

/** The folder that files stay inside. With only a token, that is the current one. */
function rootOf({ context, location }: Project): string {
  const root = context.global ? homeFolder(context.env) : (location.root ?? context.cwd)
  if (root !== undefined) return realFolder(root)
  throw new CoffretError('failure', 'there is no home folder to keep files in', 'Set HOME.')
}

/** Files live in the outermost layer, so that they are the same from every subfolder. */
async function environmentOf(project: Project, session: MemberSession, request: FilesRequest): Promise<Environment> {
  const choice = chooseOne(project.context, request.environment, project.location.id)
  const { name } = choice
  const isUnmade = name === session.name && !session.log.environments.some((each) => each.name === name)
  if (isUnmade && request.create) return createEnvironment(session, name)
  try {
    return findLayers(session.log, name, project.location.folder)[0] as Environment
  } catch (error) {
    throw explainChoice(error, choice)
  }
}

/** A source that is no path names a variable or a passphrase. */
function keyFilesOf({ context }: Project, { source }: MemberSession): string[] {
  const named = context.env.COFFRET_IDENTITY
  const paths = [source, generatedKeyPath(context.env), named && expandHome(context, named)]
  return paths.filter((path): path is string => path !== undefined && isAbsolute(path))
}

/** The files of one environment of a project, or with `context.global` of the home folder. */
export async function openFiles(
  project: Project,
  session: MemberSession,
  request: FilesRequest = {},
): Promise<FileSync> {
  const { context, location, storage } = project
  const root = rootOf(project)
  const [config, state, cache] = (['config', 'state', 'cache'] as const).map((kind) => userFolder(context.env, kind))
  const own = (folder: string | undefined) =>
    folder && join(folder, 'projects', location.id, 'files', sha256(root).slice(0, 16))
  return new FileSync({
    session,
    environment: await environmentOf(project, session, request),
    root,
    cwd: context.cwd,
    reserved: [storage.folder, config, state, cache, unlockFolder(context.env)].filter(
      (folder) => folder !== undefined,
    ),
    keyFiles: keyFilesOf(project, session),
    stateFolder: own(state),
    cacheFolder: own(cache),
    cache: request.cache,
    keepsNoBuffers: storage.folder !== undefined,
    warn: context.warn,
    onProgress: request.onProgress,
  })
}
