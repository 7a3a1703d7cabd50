import { spawnGit } from '@coffret/base/internal'
import type { Project } from '@coffret/project'
import { withoutKeys } from '@coffret/project/variables'

/** By ref, the heads that git's unmerged branches have, each with the name of a branch that has it. */
export function headsOnOtherBranches({ context, storage, isInRepository }: Project): Map<string, Map<string, string>> {
  const heads = new Map<string, Map<string, string>>()
  if (!isInRepository || storage.folder === undefined) return heads
  const options = { cwd: storage.folder, env: withoutKeys(context.env) }
  const lines = (...args: string[]) => (spawnGit(args, options).stdout?.toString() ?? '').split('\n').filter(Boolean)
  for (const branch of lines('for-each-ref', '--no-merged=HEAD', '--format=%(refname)', 'refs/heads', 'refs/remotes')) {
    for (const path of lines('ls-tree', '-r', '--name-only', branch, '--', 'refs/versions')) {
      const [, ref, id] = /^refs\/(.+)\/([0-9a-f]{64})$/.exec(path) ?? []
      if (ref && id) heads.set(ref, (heads.get(ref) ?? new Map()).set(id, branch.replace(/^refs\/\w+\//, '')))
    }
  }
  return heads
}
