import { MOST_FILES, upFrom } from '../paths.js'
import { type Child, damagedFiles, type Item, isNode, NODE_WIDTH, type Node, pathsIn } from './format.js'
import type { Objects } from './objects.js'
import type { Packer } from './packer.js'

// The items of a manifest, sorted by path in a B-tree whose nodes are never changed, so that a push writes only the
// nodes on the way to what it changed.

const DEEPEST = 12
/** Merged branches can pass the limit that each kept to. */
const MOST_ITEMS = MOST_FILES * 2

/** A node, and the path before which all of it must lie. As these ranges cannot overlap, no node can count twice. */
interface Span {
  child: Child
  end: string | undefined
  depth: number
}

export type Changes = ReadonlyMap<string, Item | undefined>

const top = (tree: Child | null): Span[] => (tree ? [{ child: tree, end: undefined, depth: 0 }] : [])

const spansOf = (children: Child[], { end, depth }: Span): Span[] =>
  children.map((child, index) => ({ child, end: children[index + 1]?.[0] ?? end, depth: depth + 1 }))

async function load(objects: Objects, spans: readonly Span[]): Promise<[Node, Span][]> {
  const pieces = spans.map(({ child }) => child[1])
  return (await objects.json(pieces, isNode)).map((node, index) => {
    const span = spans[index] as Span
    const paths = pathsIn(node)
    const isInRange = paths[0] === span.child[0] && (span.end === undefined || (paths.at(-1) as string) < span.end)
    if (isInRange && span.depth <= DEEPEST) return [node, span]
    throw damagedFiles(`${objects.prefix}${span.child[1][0]} is out of place in its manifest`)
  })
}

/** One level down: the items of the leaves among these go to `found`, and the others' children are returned. */
async function descend(objects: Objects, spans: readonly Span[], found: Map<string, Item>): Promise<Span[]> {
  const below: Span[] = []
  for (let start = 0; start < spans.length; start += 256) {
    for (const [node, span] of await load(objects, spans.slice(start, start + 256))) {
      if ('items' in node) for (const item of node.items) found.set(item.path, item)
      else below.push(...spansOf(node.children, span))
    }
    if (found.size + below.length > MOST_ITEMS) throw damagedFiles('a manifest is far over the limit of 200,000 files')
  }
  return below
}

/** The items of every leaf that `enters` lets the walk reach. */
export async function walk(objects: Objects, tree: Child | null, enters: (span: Span) => boolean = () => true) {
  const found = new Map<string, Item>()
  for (let spans = top(tree); spans.length > 0; ) spans = await descend(objects, spans.filter(enters), found)
  return found
}

/** The position of the first of these sorted paths that is not before `path`. */
function firstFrom(sorted: readonly string[], path: string): number {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((sorted[middle] as string) < path) low = middle + 1
    else high = middle
  }
  return low
}

/** The items at these paths, and their neighbours. */
export function lookUp(objects: Objects, tree: Child | null, paths: readonly string[]): Promise<Map<string, Item>> {
  const sorted = paths.toSorted()
  return walk(objects, tree, ({ child, end }) => {
    const next = sorted[firstFrom(sorted, child[0])]
    return next !== undefined && (end === undefined || next < end)
  })
}

/** The items inside these folders, and their neighbours. */
export function lookInside(objects: Objects, tree: Child | null, folders: ReadonlySet<string>) {
  const starts = [...folders].map((folder) => `${folder}/`).sort()
  return walk(objects, tree, ({ child: [first], end }) => {
    const next = starts[firstFrom(starts, first)]
    return (next !== undefined && (end === undefined || next < end)) || [...upFrom(first)].some((at) => folders.has(at))
  })
}

/** The paths in the leaves that two trees do not share. */
export async function unsharedPaths(objects: Objects, left: Child | null, right: Child | null): Promise<string[]> {
  const found = new Map<string, Item>()
  const without = (spans: Span[], others: Span[]) => {
    const shared = new Set(others.map(({ child }) => String(child)))
    return spans.filter(({ child }) => !shared.has(String(child)))
  }
  for (let [a, b] = [top(left), top(right)]; a.length + b.length > 0; ) {
    ;[a, b] = [await descend(objects, without(a, b), found), await descend(objects, without(b, a), found)]
  }
  return [...found.keys()]
}

function writeNodes<T>(packer: Packer, list: T[], nodeOf: (part: T[]) => Node): Child[] {
  const parts = Math.ceil(list.length / NODE_WIDTH)
  const cut = (part: number) => Math.floor((part * list.length) / parts)
  return Array.from({ length: parts }, (_, part) => {
    const node = nodeOf(list.slice(cut(part), cut(part + 1)))
    return [pathsIn(node)[0] as string, packer.json(node)]
  })
}

/** Writes the tree that these changes make of another. `growth` is the change in the numbers of items. */
export async function rewrite(packer: Packer, tree: Child | null, changes: Changes) {
  const { objects } = packer
  const growth = { count: 0, disputed: 0 }
  const disputedIn = (items: Item[]) => items.filter((item) => 'sides' in item).length
  const leaves = (old: Item[], paths: string[]) => {
    const items = [...old.filter(({ path }) => !changes.has(path)), ...paths.flatMap((path) => changes.get(path) ?? [])]
    growth.count += items.length - old.length
    growth.disputed += disputedIn(items) - disputedIn(old)
    items.sort((a, b) => (a.path < b.path ? -1 : 1))
    return writeNodes(packer, items, (part) => ({ items: part }))
  }
  const branches = (children: Child[]) =>
    children.length === 1 ? children : writeNodes(packer, children, (part) => ({ children: part }))
  const update = async (span: Span, paths: string[]): Promise<Child[]> => {
    if (paths.length === 0) return [span.child]
    const [[node]] = (await load(objects, [span])) as [[Node, Span]]
    if ('items' in node) return leaves(node.items, paths)
    const children: Child[] = []
    let from = 0
    for (const below of spansOf(node.children, span)) {
      const to = below.end === undefined ? paths.length : firstFrom(paths, below.end)
      children.push(...(await update(below, paths.slice(from, to))))
      from = to
    }
    return branches(children)
  }
  const paths = [...changes.keys()].sort()
  const [span] = top(tree)
  let level = span ? await update(span, paths) : leaves([], paths)
  while (level.length > 1) level = branches(level)
  return { tree: level[0] ?? null, growth }
}
