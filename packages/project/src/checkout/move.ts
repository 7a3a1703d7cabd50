import { existsSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import { CoffretError } from '@coffret/base'
import { type AccessLog, isWithin, type LayerMoves, look, movedPath, moveLayers } from '@coffret/vault/internal'
import { below } from '../backend-url.js'
import { realFolder } from '../paths.js'
import type { MemberSession, Project } from '../project.js'
import { type MovedFiles, moveTrackedFiles } from './move-files.js'

export interface FolderMove extends LayerMoves {
  /** From the root. */
  from: string
  to: string
  files: MovedFiles[]
}

/** A folder is named from the root, as messages name it, or else from the caller's folder. */
function foldersMeant({ context, location }: Project, root: string, log: AccessLog, given: [string, string]) {
  const from = (base: string) =>
    given.map((path) => {
      const full = resolve(/^\.\.?([\\/]|$)/.test(path) ? join(root, location.folder) : base, path)
      return below(root, isAbsolute(path) ? realFolder(full) : full)?.normalize()
    })
  const hasLayers = (folder?: string) => !!folder && log.environments.some(({ layer }) => isWithin(layer, folder))
  const readings = [from(root), from(realFolder(context.cwd))]
  const [old, next] =
    readings.find(([each]) => hasLayers(each)) ?? readings.find(([, each]) => hasLayers(each)) ?? from(root)
  const refuse = (reason: string) =>
    new CoffretError('usage', reason, 'Name two folders, as in `coffret env move apps/api apps/server`.')
  if (old === undefined || next === undefined) throw refuse('both folders must lie inside the project')
  if (old === '') throw refuse("the project's root cannot be moved: move coffret.json and the vault with it")
  if (old === next) throw refuse('the two folders are the same')
  return [old, next] as const
}

/** Carries the layers at or below a folder to another, and renames the tracked files that lie in it. */
export async function moveFolder(
  project: Project,
  session: MemberSession,
  given: [string, string],
): Promise<FolderMove> {
  const { context, location, isInRepository } = project
  const { root } = location
  if (root === undefined || context.global) {
    throw new CoffretError('usage', 'only a project in a folder has layers to move', 'Run this inside the project.')
  }
  const [from, to] = foldersMeant(project, root, session.log, given)
  const layers = await moveLayers(session, from, to)
  const { log } = await look(session.store)
  const { files, left } = await moveTrackedFiles(
    project,
    session,
    { root, from, to },
    log.environments.filter(({ layer }) => movedPath(layer, from, to) === undefined),
  )
  const result = { from, to, files, moved: layers.moved, left: [...layers.left, ...left] }
  if (result.moved.length + result.left.length + files.length === 0) {
    if (log.environments.some(({ layer }) => layer !== '' && isWithin(layer, to))) return result
    throw new CoffretError(
      'not-found',
      `there is no layer at or below ${from}`,
      '`coffret env list --all` shows the layers.',
    )
  }
  if (result.moved.length === 0) return result

  if (!existsSync(join(root, to)))
    context.warn(`there is no folder ${to} yet; until ${from} is moved there, it has no layer`)
  const readers = result.moved.flatMap((each) => log.holders(each.to, 'read'))
  const tokens = [...new Set(readers.filter(({ kind }) => kind === 'token').map(({ name }) => name))]
  if (tokens.length > 0) {
    context.warn(
      `a token made in ${from} still names that folder, and where it is used with no checkout it would load without the layer\n` +
        `If that applies to ${tokens.join(' or ')}, replace it: run \`coffret token create NAME -e ENV\` in ${to || 'the root'}.`,
    )
  }
  context.warn(
    `if you ran \`coffret docker-init\` in ${from}, run it again in ${to || 'the root'}, and check the container's working directory`,
  )
  if (!isInRepository) {
    context.warn(
      `every branch and deployment shares this vault, so those that still run in ${from} no longer get that folder's values`,
    )
  }
  return result
}
