import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Context } from '../../context.js'
import { gitLine, gitList } from '../git.js'

const MOST_RENAMES = 5

/** The folder that most of these files went to, each keeping its path inside it. */
function likeliest(folder: string, moves: readonly (readonly [string, string])[]): string | undefined {
  const votes = new Map<string, number>()
  for (const [from, to] of moves) {
    const inside = from.slice(folder.length)
    if (!from.startsWith(`${folder}/`) || !to.endsWith(inside)) continue
    const target = to.slice(0, -inside.length)
    votes.set(target, (votes.get(target) ?? 0) + 1)
  }
  return [...votes].sort(([, a], [, b]) => b - a)[0]?.[0]
}

/** The last commit that took a file out of a folder. */
export const lastDeletion = (context: Context, root: string, folder: string): string | undefined =>
  gitLine(context, root, ['log', '-1', '--format=%H', '--no-show-signature', '--diff-filter=D', '--', `${folder}/`])

/** Where git's renames, staged or committed, have taken a folder. */
export function renamedTo(context: Context, root: string, folder: string, left = MOST_RENAMES): string | undefined {
  const within = (...range: string[]) => {
    const diff = ['diff', '-z', '-M', '--relative', '--name-status', '--diff-filter=R', ...range]
    const words = gitList(context, root, diff) ?? []
    return likeliest(
      folder,
      words.flatMap((_, at) => (at % 3 === 0 ? [[words[at + 1] ?? '', words[at + 2] ?? ''] as const] : [])),
    )
  }
  const commit = lastDeletion(context, root, folder)
  const target = within('--cached') ?? (commit && within(`${commit}^`, commit))
  if (!target || existsSync(join(root, target))) return target
  return left > 1 ? renamedTo(context, root, target, left - 1) : undefined
}

/** The untracked folder that holds most of the tracked files of one that is missing. */
export function movedByHand(context: Context, root: string, folder: string, tracked: readonly string[]) {
  if (tracked.length === 0) return undefined
  const untracked = gitList(context, root, ['ls-files', '-z', '--others', '--exclude-standard']) ?? []
  const sample = tracked.slice(0, 50)
  const moves = sample.flatMap((from) =>
    untracked.filter((to) => to.endsWith(from.slice(folder.length))).map((to) => [from, to] as const),
  )
  return moves.length * 2 > sample.length ? likeliest(folder, moves) : undefined
}
