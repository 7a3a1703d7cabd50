import { type CoffretError, hasCode } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { type FileState, runTask, type Snapshot, type shape, type Version } from '@coffret/vault/internal'
import { contentOf, type Entry, type Item, isNode, isRoot, linkContent, type Piece, sidesOf } from './format.js'
import { Manifest, pieceOf } from './manifest.js'
import type { Objects } from './objects.js'

/** A short name for content, wherever it lies. A link's target says little without its place, so that counts too. */
export const markOf = (path: string, content: string): string =>
  (content.startsWith(linkContent('')) ? sha256(`${path}\0${content}`) : content).slice(0, 24)

export const markOfEntry = (entry: Entry): string => markOf(entry.path, contentOf(entry))

/**
 * The files and links in these versions, roughly in their order. All their trees are read together, a level at a time,
 * so a long history takes few round trips. `problem` says why some could not be read.
 */
export async function entriesIn(objects: Objects, { opener }: Snapshot, versions: readonly Version[]) {
  const entries: Entry[] = []
  let problem: CoffretError | undefined
  const ifReadable = <T>(work: () => Promise<T>) =>
    work().catch((error) => {
      if (!hasCode(error, 'integrity', 'no-access', 'newer-format')) throw error
      problem ??= error
      return undefined
    })
  const take = (items: Iterable<Item>) => {
    for (const item of items) for (const side of sidesOf(item)) if (side) entries.push(side)
  }
  const seen = new Set<string>()
  const isNew = (part: FileState | Piece) => seen.size < seen.add(JSON.stringify(part)).size
  const load = async <T>(pieces: Piece[], isRight: shape.Shape<T>): Promise<T[]> => {
    const all = await ifReadable(() => objects.json(pieces, isRight))
    if (all || pieces.length < 2) return all ?? []
    const half = pieces.length >> 1
    return [...(await load(pieces.slice(0, half), isRight)), ...(await load(pieces.slice(half), isRight))]
  }

  const roots: Piece[] = []
  for (const version of versions) {
    await ifReadable(async () => {
      const state = (await runTask(opener.open(version))).files?.state
      if (!state || !isNew(state)) return
      if (typeof state === 'string') roots.push(pieceOf(state))
      else take((await (await Manifest.open(objects, state)).all()).values())
    })
  }
  let level = (await load(roots, isRoot)).flatMap(({ tree }) => (tree ? [tree[1]] : []))
  while (level.length > 0) {
    const nodes = await load(level.filter(isNew), isNode)
    for (const node of nodes) if ('items' in node) take(node.items)
    level = nodes.flatMap((node) => ('children' in node ? node.children.map(([, piece]) => piece) : []))
  }
  return { entries, problem }
}
