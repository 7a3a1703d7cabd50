import { lstatSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, systemCode } from '@coffret/base'
import { folderOfUrl } from '../../backend-url.js'
import type { Context } from '../../context.js'
import { locate } from '../../locate/locate.js'
import { PROJECT_FILE } from '../../locate/project-file.js'
import { git, gitLine } from '../git.js'
import { VaultFiles } from './vault-files.js'

/** The local backend names its folder here before each write. */
const WRITES = 'coffret:local-write'
/** A command that keeps running, such as `files watch`, stages once its writes have paused for this long. */
const PAUSE_MS = 2_000
/** Git takes seconds to compress more than this. */
const MOST_BYTES = 64 * 2 ** 20

/** Whether the vault's changes are now in the index. Intent-to-add would not do: it makes `git stash` fail. */
function stage({ context, root, isUnmerged }: VaultFiles, paths: readonly string[]): boolean {
  // A hook's index may be another repository's, and a conflict is not ours to mark as settled.
  if (context.env.GIT_INDEX_FILE || isUnmerged) return false
  if (gitLine(context, root, ['config', '--type=bool', 'coffret.stage']) === 'false') return false
  const sizeOf = (path: string) => lstatSync(join(root, path), { throwIfNoEntry: false })?.size ?? 0
  if (paths.reduce((sum, path) => sum + sizeOf(path), 0) > MOST_BYTES) return false
  const input = paths.map((path) => `${path}\0`).join('')
  return git(context, root, ['update-index', '--add', '--remove', '-z', '--stdin'], input).status === 0
}

/**
 * Stages what is written to a committed vault from now until `finish`. A write removes one tracked file and adds
 * others, so `git commit -a` would otherwise commit half of it. Where that cannot be done, the user is told what to run.
 */
export function stageWrites(context: Context, say?: (message: string) => void) {
  const channel = process.getBuiltinModule('node:diagnostics_channel').channel(WRITES)
  const written = new Set<unknown>()
  const told = new Set<string>()
  let timer: NodeJS.Timeout | undefined

  function tell(speak: typeof say, message: string): void {
    if (!told.has(message)) speak?.(message)
    told.add(message)
  }

  function catchUp(isNew = false): void {
    try {
      const location = locate(context)
      if (!location?.root) return
      if (!isNew && !written.has(folderOfUrl(location.url, location.root, context.env))) return
      const files = VaultFiles.of(context, location)
      if (!files) return
      for (const { message, hint } of files.ignoredFindings()) tell(context.warn, `${message}\n${hint}`)
      const paths = files.unstaged.filter((path) => path !== PROJECT_FILE)
      if (!files.isTracked || paths.length === 0) return
      if (stage(files, paths)) tell(say, `Staged ${files.vault} for your next commit.`)
      else
        tell(context.warn, `run ${files.addCommand(paths)} before you commit: \`git commit -a\` leaves new files out`)
    } catch (error) {
      // The write itself has succeeded.
      if (!(error instanceof CoffretError) && !systemCode(error)) throw error
    }
  }

  function onWrite(folder: unknown): void {
    written.add(folder)
    clearTimeout(timer)
    timer = setTimeout(catchUp, PAUSE_MS).unref()
  }

  channel.subscribe(onWrite)
  return {
    /** `isNew`: coffret.json has just been written, which git may ignore too. */
    finish(isNew = false): void {
      channel.unsubscribe(onWrite)
      clearTimeout(timer)
      if (isNew || written.size > 0) catchUp(isNew)
    },
  }
}
