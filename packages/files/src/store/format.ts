import { CoffretError } from '@coffret/base'
import { shape } from '@coffret/vault/internal'
import { isPath } from '../paths.js'
import type { Rule } from '../rules.js'

/** A run of encrypted bytes inside an object, with the only key that opens it. `size` is that of the plaintext. */
export type Piece = [object: string, at: number, size: number, key: string]

/** A piece of a file, with the hash of its plaintext. */
export type Chunk = [...Piece, sha256: string]

interface Placed {
  path: string
  /** The modes of the folders on the way, outermost first, for a pull that has to make them. */
  folders: number[]
}

export interface FileEntry extends Placed {
  mode: number
  size: number
  sha256: string
  /** One of these two: the chunks, or for a long list the pieces that hold it. */
  chunks?: Chunk[] | undefined
  index?: Piece[] | undefined
  /** Until the entry is stored: the piece whose key decided where the chunks were cut. It then ends the index. */
  cuts?: Piece | Chunk | undefined
}

export interface LinkEntry extends Placed {
  link: string
}

export type Entry = FileEntry | LinkEntry

/** A path that branches changed differently. Null is a deletion. */
export interface Disputed {
  path: string
  sides: (Entry | null)[]
}

export type Item = Entry | Disputed

/** A node of the tree, and the first path in it. */
export type Child = [first: string, node: Piece]

export type Node = { items: Item[] } | { children: Child[] }

export interface Root {
  rules: Piece
  tree: Child | null
  count: number
  /** How many of those items branches dispute. */
  disputed: number
}

/** A part of an index that lists no chunk. It is there for its key, and every release passes over it. */
export const NO_CHUNKS = '[]'

export const cutsOf = ({ index }: FileEntry): Piece | undefined => index?.find((piece) => piece[2] === NO_CHUNKS.length)

export const CHUNK_BYTES = 4 * 2 ** 20
/** With its header, tag and padding, an object stays under the 8 MiB that every backend takes. */
export const LARGEST_PIECE = 7 * 2 ** 20
export const NODE_WIDTH = 64

const { count, either, fields, listOf, matching, oneOf, optional, recordId } = shape

const key = matching(/^[\w-]{43}$/)
const mode = (value: unknown): value is number => count(value) && value <= 0o777
const target = (value: unknown): value is string =>
  typeof value === 'string' && value.length > 0 && value.length <= 4096 && !value.includes('\0')

const startsAsPiece = (value: unknown, length: number, most: number): value is unknown[] =>
  Array.isArray(value) &&
  value.length === length &&
  recordId(value[0]) &&
  count(value[1]) &&
  count(value[2]) &&
  value[2] > 0 &&
  value[2] <= most &&
  key(value[3])

export const isPiece = (value: unknown): value is Piece => startsAsPiece(value, 4, LARGEST_PIECE)
const isChunk = (value: unknown): value is Chunk => startsAsPiece(value, 5, CHUNK_BYTES) && recordId(value[4])
export const isChunks = listOf(isChunk)

const placed = { path: isPath, folders: listOf(mode) }
const file = { ...placed, mode, size: count, sha256: recordId }
export const isEntry: shape.Shape<Entry> = either(
  fields({ ...file, chunks: isChunks }),
  fields({ ...file, index: listOf(isPiece, 1024) }),
  fields({ ...placed, link: target }),
)

const disputed = fields({ path: isPath, sides: listOf(either(isEntry, oneOf(null)), 1024) })
const isItem = (value: unknown): value is Item =>
  isEntry(value) ||
  (disputed(value) && value.sides.length > 1 && value.sides.every((side) => !side || side.path === value.path))

const isChild = (value: unknown): value is Child =>
  Array.isArray(value) && value.length === 2 && isPath(value[0]) && isPiece(value[1])

const anyNode = either(fields({ items: listOf(isItem, NODE_WIDTH) }), fields({ children: listOf(isChild, NODE_WIDTH) }))

export const pathsIn = (node: Node): string[] =>
  'items' in node ? node.items.map(({ path }) => path) : node.children.map(([first]) => first)

export function isNode(value: unknown): value is Node {
  if (!anyNode(value)) return false
  const paths = pathsIn(value)
  return paths.length > 0 && paths.every((path, index) => index === 0 || (paths[index - 1] as string) < path)
}

export const isRoot: shape.Shape<Root> = fields({
  rules: isPiece,
  tree: either(isChild, oneOf(null)),
  count,
  disputed: count,
})

export const isRules: shape.Shape<Rule[]> = listOf(
  fields({ path: isPath, glob: optional(oneOf(true)), exclude: optional(listOf(isPath)) }),
)

/** What an entry holds, in a form that compares. */
export const contentOf = (entry: Entry): string => ('link' in entry ? linkContent(entry.link) : entry.sha256)
export const linkContent = (target: string): string => `link:${target}`

/** A link has no mode of its own. */
export const modeOf = (entry: Entry): number => ('link' in entry ? 0 : entry.mode)
export const sizeOf = (entry: Entry): number => ('link' in entry ? 0 : entry.size)

export const sidesOf = (item: Item | undefined): (Entry | null)[] =>
  item && 'sides' in item ? item.sides : [item ?? null]

/** Equal for items that would give the same files, wherever their bytes are stored. */
export const stateOf = (item: Item | null | undefined): string =>
  sidesOf(item ?? undefined)
    .map((side) => (side ? `${modeOf(side)} ${contentOf(side)}` : ''))
    .sort()
    .join('\0')

export const damagedFiles = (reason: string, first = ''): CoffretError =>
  new CoffretError(
    'integrity',
    reason,
    `${first}Restore it from git or a backup. \`coffret verify\` says which files are affected, and what else can be done.`,
  )
