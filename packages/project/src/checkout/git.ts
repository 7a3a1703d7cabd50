import { lstatSync } from 'node:fs'
import { basename, dirname, relative, resolve } from 'node:path'
import type { Backend, SyncReader } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { spawnGit } from '@coffret/base/internal'
import type { Context } from '../context.js'
import { ifPossible } from '../machine/notes.js'
import { readOnlyBackend } from '../machine/read-only.js'
import { withoutKeys } from '../variables/compose.js'

/** Runs git; the status is undefined where there is no git. */
export function git({ env }: Context, cwd: string, args: readonly string[], input?: string) {
  const result = spawnGit(args, { cwd, env: withoutKeys(env), input })
  return { status: result.status ?? undefined, output: result.stdout ?? Buffer.alloc(0) }
}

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

/** A vault's folder as it was at a commit, to be read and verified like any other store. */
export function backendAtCommit(context: Context, folder: string, revision: string): Backend {
  const run = (args: string[], input?: string) => git(context, folder, args, input)
  const found = run(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`])
  if (found.status !== 0) {
    const hint = 'Give a version number, an environment, or a branch, tag or commit of this repository.'
    throw new CoffretError('not-found', `git knows no commit named ${revision}`, hint)
  }
  const commit = found.output.toString().trim()
  const paths = run(['ls-tree', '-r', '-z', '--name-only', commit, '--', '.']).output.toString().split('\0')
  const under = (prefix: string) => paths.filter((path) => path.startsWith(prefix))
  const stored = new Set(paths)
  const sync: SyncReader = {
    getObjects: (keys) =>
      keys.map((key) =>
        stored.has(`objects/${key}`) ? run(['cat-file', 'blob', `${commit}:./objects/${key}`]).output : undefined,
      ),
    listObjects: (prefix) => under(`objects/${prefix}`).map((path) => path.slice('objects/'.length)),
    getRefs: (names) =>
      names.map((name) =>
        under(`refs/${name}/`)
          .map((path) => basename(path))
          .filter((id) => /^[0-9a-f]{64}$/.test(id)),
      ),
  }
  return readOnlyBackend(`commit ${commit.slice(0, 12)}`, sync)
}
