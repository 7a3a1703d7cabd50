import type { FileState } from '@coffret/vault/internal'
import { MOST_FILES, parentOf, tooManyFiles } from '../paths.js'
import { mergeRules, type Rule } from '../rules.js'
import { withIndex } from './content.js'
import {
  contentOf,
  damagedFiles,
  type Entry,
  type Item,
  isPiece,
  isRoot,
  isRules,
  modeOf,
  type Piece,
  type Root,
  sidesOf,
  stateOf,
} from './format.js'
import type { Objects } from './objects.js'
import type { Packer } from './packer.js'
import { type Changes, lookInside, lookUp, rewrite, unsharedPaths, walk } from './tree.js'

export function pieceOf(pointer: string): Piece {
  const [object, at, size, key, ...more] = pointer.split(':')
  const piece = [object, Number(at), Number(size), key, ...more]
  if (isPiece(piece)) return piece
  throw damagedFiles("a version's list of files is damaged")
}

export interface Difference {
  path: string
  before: Item | undefined
  after: Item | undefined
}

/** One complete snapshot of an environment's files, read as far as each question needs. */
export class Manifest {
  private constructor(
    readonly objects: Objects,
    readonly rules: readonly Rule[],
    readonly root?: Root,
    /** Where branches were merged and nobody has written since: what the others changed. */
    readonly merged?: Changes,
  ) {}

  static async open(objects: Objects, state: FileState | undefined): Promise<Manifest> {
    if (!state) return new Manifest(objects, [])
    if (typeof state === 'string') {
      const [root] = (await objects.json([pieceOf(state)], isRoot)) as [Root]
      return new Manifest(objects, (await objects.json([root.rules], isRules)).flat(), root)
    }
    const base = await Manifest.open(objects, state.base)
    const left = await Manifest.open(objects, state.left)
    const right = await Manifest.open(objects, state.right)
    const theirs = await right.differencesFrom(base)
    const ours = await left.find(theirs.map(({ path }) => path))
    const merged = new Map(left.merged)
    for (const { path, before, after } of theirs) merged.set(path, mergeItems(path, before, ours.get(path), after))
    const manifest = new Manifest(objects, mergeRules(base.rules, left.rules, right.rules), left.root, merged)
    // Where one branch made a file and the other a folder, the file is in dispute.
    const brought = theirs.map(({ path }) => path)
    for (const { file } of await manifest.clashes(new Map(), brought)) {
      merged.set(file.path, { path: file.path, sides: [...sidesOf(file).filter((side) => side), null] })
    }
    return manifest
  }

  get #tree() {
    return this.root?.tree ?? null
  }

  /** The same for manifests with the same stored items; undefined for a merge. */
  get treeId(): string | undefined {
    return this.merged ? undefined : (this.#tree?.[1][0] ?? '')
  }

  #withMerged(items: Map<string, Item>): Map<string, Item> {
    return applyTo(items, this.merged ?? new Map())
  }

  async all(): Promise<Map<string, Item>> {
    return this.#withMerged(await walk(this.objects, this.#tree))
  }

  /** The paths that branches changed differently. */
  async disputed(): Promise<string[]> {
    const items = this.root?.disputed ? await this.all() : (this.merged ?? [])
    return [...items].flatMap(([path, item]) => (item && 'sides' in item ? path : [])).sort()
  }

  /** The items at these paths, and maybe others. */
  async find(paths: readonly string[]): Promise<Map<string, Item>> {
    return this.#withMerged(await lookUp(this.objects, this.#tree, paths))
  }

  /** Where these changes would leave an item `inside` a `file`, one of the two being at one of `paths`. */
  async clashes(changes: Changes, paths: readonly string[]): Promise<{ file: Item; inside: Item }[]> {
    const [named, above] = [new Set(paths), new Set<string>()]
    for (const path of paths)
      for (let at = parentOf(path); at !== '' && !above.has(at); at = parentOf(at)) above.add(at)
    const items = this.#withMerged(
      new Map([
        ...(await lookUp(this.objects, this.#tree, [...above, ...paths])),
        ...(await lookInside(this.objects, this.#tree, named)),
      ]),
    )
    applyTo(items, changes)
    const clashes: { file: Item; inside: Item }[] = []
    for (const [path, inside] of items) {
      for (let at = parentOf(path); at !== ''; at = parentOf(at)) {
        const file = items.get(at)
        if (file && (named.has(at) || named.has(path))) clashes.push({ file, inside })
      }
    }
    return clashes
  }

  /** The stored paths that must go to make room for these changes. */
  async displacedBy(changes: Changes): Promise<string[]> {
    const paths = [...changes].flatMap(([path, item]) => (item ? path : []))
    const clashing = (await this.clashes(changes, paths)).flatMap(({ file, inside }) => [file.path, inside.path])
    return [...new Set(clashing)].filter((path) => !changes.has(path))
  }

  async differencesFrom(earlier: Manifest): Promise<Difference[]> {
    const unshared = await unsharedPaths(this.objects, earlier.#tree, this.#tree)
    const paths = [...new Set([...unshared, ...(earlier.merged?.keys() ?? []), ...(this.merged?.keys() ?? [])])].sort()
    const [before, after] = [await earlier.find(paths), await this.find(paths)]
    return paths
      .map((path) => ({ path, before: before.get(path), after: after.get(path) }))
      .filter((each) => stateOf(each.before) !== stateOf(each.after))
  }

  /** Stores the manifest that follows this one, with all that the packer holds, and returns the pointer to it. */
  async write(packer: Packer, changes: Changes, rules = this.rules) {
    await packer.flush()
    const all = new Map(this.merged)
    for (const [path, item] of changes) all.set(path, item && 'sha256' in item ? withIndex(packer, item) : item)
    const { tree, growth } = await rewrite(packer, this.#tree, all)
    const count = Math.max(0, (this.root?.count ?? 0) + growth.count)
    const disputed = Math.max(0, (this.root?.disputed ?? 0) + growth.disputed)
    if (count > MOST_FILES && growth.count > 0 && !this.merged) throw tooManyFiles()
    const kept = rules === this.rules && !this.merged ? this.root?.rules : undefined
    const pointer = packer.json({ rules: kept ?? packer.json(rules), tree, count, disputed } satisfies Root).join(':')
    await packer.flush()
    return { pointer, treeId: tree?.[1][0] ?? '' }
  }
}

function applyTo(items: Map<string, Item>, changes: Changes): Map<string, Item> {
  for (const [path, item] of changes) {
    if (item) items.set(path, item)
    else items.delete(path)
  }
  return items
}

const isPlain = (item: Item | undefined): item is Entry => item !== undefined && !('sides' in item)

/** Three-way. Content and mode merge apart; different content on both sides keeps both. */
function mergeItems(path: string, base: Item | undefined, left: Item | undefined, right: Item | undefined) {
  if (stateOf(left) === stateOf(base)) return right
  if (stateOf(left) === stateOf(right)) return left
  if (isPlain(left) && isPlain(right) && 'mode' in left && 'mode' in right) {
    const was = isPlain(base) ? base : undefined
    const [content, mode] = was ? [contentOf(was), modeOf(was)] : []
    const kept = left.sha256 === content ? right : [content, left.sha256].includes(right.sha256) ? left : undefined
    const narrowest = left.mode & right.mode
    if (kept) return { ...kept, mode: left.mode === mode ? right.mode : right.mode === mode ? left.mode : narrowest }
  }
  const sides = new Map([...sidesOf(left), ...sidesOf(right)].map((side) => [stateOf(side), side]))
  return { path, sides: [...sides.values()] }
}
