interface Node {
  id: string
  parents: readonly string[]
}

/** Whether each record is the only parent of the next, as in a log that no merge has touched. */
const isChain = (ordered: readonly Node[]) =>
  ordered.every(({ parents }, index) => parents.length === Math.min(index, 1) && parents[0] === ordered[index - 1]?.id)

/** Orders records whose parents are all present: parents first, and the same on every machine. */
export function inOrder<T extends Node>(nodes: readonly T[]): T[] {
  const reversed = nodes.toReversed()
  if (isChain(reversed)) return reversed
  const waiting = new Map(nodes.map((node) => [node.id, new Set(node.parents).size]))
  const children = new Map<string, T[]>(nodes.map((node) => [node.id, []]))
  for (const node of nodes) for (const parent of new Set(node.parents)) children.get(parent)?.push(node)

  const ordered: T[] = []
  let ready = nodes.filter((node) => node.parents.length === 0)
  while (ready.length > 0) {
    const next: T[] = []
    for (const node of ready.sort((a, b) => (a.id < b.id ? -1 : 1))) {
      ordered.push(node)
      for (const child of children.get(node.id) ?? []) {
        const left = (waiting.get(child.id) ?? 0) - 1
        waiting.set(child.id, left)
        if (left === 0) next.push(child)
      }
    }
    ready = next
  }
  return ordered
}

interface Position {
  order: number
  chain: number
  /** For each chain, the latest record on it that this one descends from. */
  clock: number[]
}

/** Answers "does this record descend from that one?" at once, by a vector clock over chains of records. */
export class Ancestry {
  readonly #positions = new Map<string, Position>()

  constructor(ordered: readonly Node[]) {
    const tips: number[] = []
    ordered.forEach(({ id, parents }, order) => {
      // The usual case, in short: it continues the first chain, and no other has begun.
      if (tips.length === 1 && parents.length === 1 && parents[0] === ordered[order - 1]?.id) {
        tips[0] = order
        this.#positions.set(id, { order, chain: 0, clock: [order] })
        return
      }
      const clock: number[] = []
      for (const parent of parents) {
        this.#positions.get(parent)?.clock.forEach((latest, chain) => {
          clock[chain] = Math.max(clock[chain] ?? -1, latest)
        })
      }
      const continued = tips.findIndex((tip, chain) => clock[chain] === tip)
      const chain = continued < 0 ? tips.length : continued
      tips[chain] = order
      clock[chain] = order
      this.#positions.set(id, { order, chain, clock })
    })
  }

  has(id: string): boolean {
    return this.#positions.has(id)
  }

  /** Whether `ancestor` is `id` or lies in its past. */
  reaches(id: string, ancestor: string): boolean {
    const target = this.#positions.get(ancestor)
    return target !== undefined && (this.#positions.get(id)?.clock[target.chain] ?? -1) >= target.order
  }

  within(heads: readonly string[], ancestor: string): boolean {
    return heads.some((head) => this.reaches(head, ancestor))
  }
}
