import { lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { CoffretError, hasCode } from '@coffret/base'
import { covers, FileSync, type Rule } from '@coffret/files'
import { type Environment, type LayerMoves, movedPath, readEnvironment, requireRole } from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { ignoreInGit } from './files-git.js'

export interface MovedFiles {
  environment: Environment
  count: number
}

interface Folders {
  root: string
  from: string
  to: string
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** A private, empty folder to sync an environment's files with. It is removed on every way out. */
async function withScratchSync<T>(
  { session, environment }: Pick<FileSync['options'], 'session' | 'environment'>,
  use: (files: FileSync) => Promise<T>,
): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), 'coffret-'))
  const remove = () => rmSync(scratch, { recursive: true, force: true })
  const onSignal = (signal: NodeJS.Signals) => {
    remove()
    process.kill(process.pid, signal)
  }
  for (const signal of SIGNALS) process.once(signal, onSignal)
  try {
    const root = join(scratch, 'files')
    mkdirSync(root)
    return await use(new FileSync({ session, environment, root, stateFolder: join(scratch, 'state') }))
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal)
    remove()
  }
}

/** Stores the vault's own content under the new paths, whatever this checkout holds, and then drops the old ones. */
async function rename(project: Project, files: FileSync, { root, from, to }: Folders): Promise<number | undefined> {
  const { session, environment, root: scratch } = files.options
  const moved = (path: string) => movedPath(path, from, to)
  const status = await files.status()
  const rules = status.rules.filter(({ path }) => moved(path))
  const paths = status.files.map(({ path }) => path).filter(moved)
  if (rules.length + paths.length === 0) return undefined
  requireRole(
    (await readEnvironment(session, environment)).view.log,
    session.key.publicKey.fingerprint,
    'write',
    environment,
  )
  const refuse = (stuck: readonly { path: string }[], why: string) => {
    if (!stuck[0]) return
    const hint = `\`coffret files status -e ${environment.name}\` shows it. Settle that, and run this again.`
    throw new CoffretError('conflict', `the tracked file ${stuck[0].path} ${why}`, hint)
  }

  if (paths.length > 0) await files.pull({ paths })
  refuse(
    paths.filter((path) => !lstatSync(join(scratch, path), { throwIfNoEntry: false })).map((path) => ({ path })),
    'cannot be read as one file',
  )
  const targets = paths.map((path) => {
    const target = moved(path) as string
    mkdirSync(dirname(join(scratch, target)), { recursive: true })
    renameSync(join(scratch, path), join(scratch, target))
    return target
  })
  const renamed = rules.map((rule): Rule => {
    return { ...rule, path: moved(rule.path) as string, exclude: rule.exclude?.map((each) => moved(each) ?? each) }
  })
  const uncovered = targets.filter((path) => ![...status.rules, ...renamed].some((rule) => covers(rule, path)))
  const added = [...renamed, ...uncovered.map((path): Rule => ({ path }))]
  // Git has carried the plaintext to a place where nothing ignores it yet.
  ignoreInGit(project, new FileSync({ session, environment, root }), added)
  for (const { path, exclude } of added) await files.add([path], { exclude, allowMissing: true })
  if (targets.length > 0)
    refuse((await files.push({ paths: targets })).conflicts, 'is stored already, with other content')
  const underWiderRules = paths.filter((path) => !rules.some((rule) => covers(rule, path)))
  await files.remove([...rules.map(({ path }) => path), ...underWiderRules])
  return paths.length
}

/** Tracked files are named from the root, so those in a folder that moves are renamed, in each layer that holds any. */
export async function moveTrackedFiles(
  project: Project,
  session: MemberSession,
  folders: Folders,
  layers: Environment[],
) {
  const files: MovedFiles[] = []
  const left: LayerMoves['left'] = []
  for (const environment of layers) {
    // What is wrong with a layer that is not being moved is for `status` to say.
    const snapshot = await readEnvironment(session, environment).catch((error) =>
      hasCode(error, 'no-access', 'integrity', 'conflict', 'newer-format') ? undefined : Promise.reject(error),
    )
    if (!snapshot?.files?.state) continue
    try {
      const count = await withScratchSync({ session, environment }, (sync) => rename(project, sync, folders))
      if (count !== undefined) files.push({ environment, count })
    } catch (error) {
      if (!(error instanceof CoffretError) || error.code === 'unreachable') throw error
      const reason = `its files in ${folders.from} keep their paths: ${error.reason}`
      left.push({ environment, error: new CoffretError(error.code, reason, error.hint) })
    }
  }
  return { files, left }
}
