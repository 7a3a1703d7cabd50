import { type CoffretError, hasCode } from '@coffret/base'
import { type FileState, keptVersions, runTask, type Snapshot } from '@coffret/vault/internal'
import { type FileEntry, type Item, isRoot, isRules, type Root, sidesOf } from './format.js'
import { pieceOf } from './manifest.js'
import type { Objects } from './objects.js'
import { walk } from './tree.js'

export const filesIn = (items: Iterable<Item>): FileEntry[] =>
  [...items].flatMap(sidesOf).filter((side) => side !== null && 'sha256' in side)

/** The objects that an environment's versions refer to. Each part of a manifest is read once, however many share it. */
export class Reach {
  readonly ids = new Set<string>()
  /** Why some of them could not be found out. */
  readonly failures: { version: number; error: CoffretError }[] = []
  readonly #visited = new Set<string>()

  constructor(readonly objects: Objects) {}

  async add(snapshot: Snapshot): Promise<void> {
    const { opener } = snapshot
    for (const version of await keptVersions(snapshot)) {
      if (!this.#isNew(version.id)) continue
      try {
        await this.#addState((await runTask(opener.open(version))).files?.state ?? null)
      } catch (error) {
        if (!hasCode(error, 'integrity', 'no-access', 'newer-format')) throw error
        this.failures.push({ version: version.header.number, error })
      }
      this.objects.forget()
    }
  }

  #isNew(name: string): boolean {
    return this.#visited.size < this.#visited.add(name).size
  }

  async #addState(state: FileState): Promise<void> {
    if (state === null) return
    if (typeof state !== 'string') {
      for (const side of [state.base, state.left, state.right]) await this.#addState(side)
      return
    }
    if (!this.#isNew(state)) return
    const { objects, ids } = this
    const piece = pieceOf(state)
    ids.add(piece[0])
    const [{ rules, tree }] = (await objects.json([piece], isRoot)) as [Root]
    ids.add(rules[0])
    if (this.#isNew(String(rules))) await objects.json([rules], isRules)
    const items = await walk(objects, tree, ({ child }) => ids.add(child[1][0]) && this.#isNew(String(child)))
    for (const entry of filesIn(items.values())) {
      for (const [id] of entry.index ?? []) ids.add(id)
      for (const [id] of await objects.chunksOf(entry)) ids.add(id)
    }
  }
}
