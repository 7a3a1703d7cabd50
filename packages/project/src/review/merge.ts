import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { git, gitLine, gitList, shellWord } from '../checkout/git.js'
import { isVaultFile } from '../checkout/staging/vault-files.js'
import { requireCommit, Tree } from '../checkout/tree.js'
import type { Context } from '../context.js'
import { PROJECT_FILE } from '../locate/project-file.js'
import { SCHEMA_FILE } from '../variables/schema-file.js'

export interface Merge {
  target: string
  branch: string
  isWorkingTree: boolean
  /** The target has commits that the branch lacks. */
  hasDiverged: boolean
  before: Tree
  after: Tree
  /** The paths that git cannot merge. */
  conflicts: string[]
}

const SCRATCH_AUTHOR = {
  GIT_AUTHOR_NAME: 'coffret',
  GIT_COMMITTER_NAME: 'coffret',
  GIT_AUTHOR_EMAIL: '',
  GIT_COMMITTER_EMAIL: '',
}

/** Gives git an index of its own, so that the user's stays as it is. */
function withScratchIndex<T>(context: Context, use: (context: Context) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'coffret-'))
  try {
    return use({ ...context, env: { ...context.env, ...SCRATCH_AUTHOR, GIT_INDEX_FILE: join(folder, 'index') } })
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

const failed = (what: string) =>
  new CoffretError(
    'failure',
    `git could not ${what}`,
    'Check that the repository can be written to, with `git status`.',
  )

/** A commit on top of HEAD, on no branch, with the project's files as they are in the working tree, and less what is deleted. */
function commitOfWorkingTree(context: Context, root: string, head: string, vault: string | undefined): string {
  const schemas = `:(glob)**/${SCHEMA_FILE}`
  const own = [PROJECT_FILE, ...(vault ? [`:(literal)${vault}`] : []), schemas]
  const list = (...args: string[]) => git(context, root, [...args, '--', ...own]).output.toString()
  const diff = ['diff', '-z', '--name-only', '--no-renames', '--relative', head]
  const changed = list(...diff) + list('ls-files', '-z', '--others', '--exclude-standard')
  // No rule ignores a file that has strayed into the vault, and it may be plaintext.
  const isStray = (path: string) => vault && path.startsWith(`${vault}/`) && !isVaultFile(vault, path)
  const paths = changed
    .split('\0')
    .filter((path) => !isStray(path))
    .join('\0')
  // After `git rm --cached` such a file is still there, and may be a secret: git must not store it.
  const deleted = git(context, root, [...diff, '--diff-filter=D']).output.toString()
  if (paths + deleted === '') return head
  return withScratchIndex(context, (scratch) => {
    const isBuilt =
      git(scratch, root, ['read-tree', head]).status === 0 &&
      git(scratch, root, ['update-index', '--force-remove', '-z', '--stdin'], deleted).status === 0 &&
      git(scratch, root, ['update-index', '--add', '--remove', '-z', '--stdin'], paths).status === 0
    const tree = isBuilt && gitLine(scratch, root, ['write-tree'])
    const commit = tree && gitLine(scratch, root, ['commit-tree', '--no-gpg-sign', '-p', head, '-m', 'review', tree])
    if (commit) return commit
    throw failed('read the working tree')
  })
}

function mergeCommits(context: Context, root: string, base: string, target: string, branch: string) {
  if (base === target) return { after: Tree.at(context, root, branch), conflicts: [] }
  const options = ['--write-tree', '-z', '--name-only', '--no-messages']
  const { status, output } = git(context, root, ['merge-tree', ...options, target, branch])
  const [tree, ...conflicts] = output.toString().split('\0').filter(Boolean)
  if (tree && (status === 0 || status === 1)) return { after: Tree.at(context, root, tree), conflicts }

  // Before 2.38, git merges without a working tree only file by file, which is all that a vault needs.
  return withScratchIndex(context, (scratch) => {
    const isMerged = git(scratch, root, ['read-tree', '-i', '-m', '--aggressive', base, target, branch]).status === 0
    const lines = isMerged && gitList(scratch, root, ['ls-files', '-z', '--stage'])
    if (!lines) throw failed('merge the two')
    const unmerged = lines.flatMap((line) => /^\S+ \S+ [1-3]\t(.*)$/s.exec(line)?.[1] ?? [])
    return { after: new Tree(context, root, 'the merge', lines), conflicts: [...new Set(unmerged)] }
  })
}

/** A shallow clone, as CI makes, has one branch, and a plain `git fetch` brings no other. */
function unknownBranchHint(name: string): string {
  const branch = name.replace(/^origin\/|[~^].*/g, '')
  const fetch = `git fetch origin ${shellWord(`refs/heads/${branch}`)}:${shellWord(`refs/remotes/origin/${branch}`)}`
  return `Give a branch, tag or commit, as in \`coffret review main\` or \`coffret review main...feature\`. If this clone lacks the branch, run \`${fetch}\`.`
}

/** What git would make of a branch merged into a target. `range` is `TARGET`, for the working tree, or `TARGET...BRANCH`. */
export function mergeOf(context: Context, root: string, vault: string | undefined, range: string): Merge {
  const [left = '', right] = range.split(/\.{2,3}/)
  const commitOf = (name: string) => requireCommit(context, root, name || 'HEAD', unknownBranchHint(name))
  const [target, head] = [commitOf(left), commitOf(right ?? '')]
  const isWorkingTree = right === undefined
  const branch = isWorkingTree ? commitOfWorkingTree(context, root, head, vault) : head
  const base = gitLine(context, root, ['merge-base', target, branch])
  if (!base) {
    throw new CoffretError(
      'failure',
      `${left || 'HEAD'} and ${right || 'HEAD'} share no history in this clone`,
      'If the clone is shallow, run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.',
    )
  }
  const before = Tree.at(context, root, target)
  const hasDiverged = base !== target
  return { target, branch, isWorkingTree, hasDiverged, before, ...mergeCommits(context, root, base, target, branch) }
}
