import { existsSync, lstatSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { spawnGit } from '@coffret/base/internal'
import type { Context } from '../context.js'
import { ifPossible } from '../machine/notes.js'
import { foldersUpFrom } from '../paths.js'
import { withoutKeys } from '../variables/withheld.js'

/** Whether there is a repository at or above a folder. It starts no process. */
export const isInCheckout = (folder: string): boolean =>
  [...foldersUpFrom(folder)].some((each) => existsSync(join(each, '.git')))

/** Runs git; the status is undefined where there is no git. */
export function git({ env }: Context, cwd: string, args: readonly string[], input?: string) {
  const given = withoutKeys(env)
  // The hooks of a linked worktree get GIT_DIR, with which git would take any folder for the top.
  if (given.GIT_DIR && !given.GIT_WORK_TREE && isInCheckout(cwd)) delete given.GIT_DIR
  const result = spawnGit(args, { cwd, env: given, input })
  return { status: result.status ?? undefined, output: result.stdout ?? Buffer.alloc(0) }
}

/** What a command prints with `-z`, with paths taken literally; undefined if it fails. */
export function gitList(context: Context, cwd: string, args: readonly string[]): string[] | undefined {
  const { status, output } = git(context, cwd, ['--literal-pathspecs', ...args])
  return status === 0 ? output.toString().split('\0').filter(Boolean) : undefined
}

/** What a command prints on one line; undefined if it fails or prints nothing. */
export const gitLine = (context: Context, cwd: string, args: readonly string[]): string | undefined =>
  gitList(context, cwd, args)?.[0]?.trim() || undefined

/** A path as a word of a command that a message recommends. */
export const shellWord = (path: string): string =>
  /^[\w./@+-]+$/.test(path) ? path.replace(/^-/, './-') : `'${path.replaceAll("'", "'\\''")}'`

const statusFor = (context: Context, file: string, ...args: string[]) =>
  git(context, dirname(file), [...args, '--', `./${basename(file)}`]).status

const isTracked = (context: Context, file: string) =>
  statusFor(context, file, '--literal-pathspecs', 'ls-files', '--error-unmatch') === 0

/** A warning if git tracks a plaintext file, or would. */
export function plaintextWarning(context: Context, path: string): string | undefined {
  const full = resolve(context.cwd, path)
  const shown = relative(context.cwd, full)
  if (statusFor(context, full, 'check-ignore', '--quiet') !== 1) return undefined
  return isTracked(context, full)
    ? `${shown} is tracked by git, so its values are in the history. Run \`git rm --cached ${shown}\`, ignore it, and change those secrets`
    : `${shown} is not ignored by git. Add it to .gitignore, or delete it, before you commit`
}

export function isTrackedLink(context: Context, path: string): boolean {
  const full = resolve(context.cwd, path)
  return ifPossible(() => lstatSync(full).isSymbolicLink()) === true && isTracked(context, full)
}
