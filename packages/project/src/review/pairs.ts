import { type AccessLog, type Environment, joinedLayers } from '@coffret/vault/internal'

/** A layer before and after the merge. It is the same on both sides, unless one has taken the other's place. */
export type Pair = [Environment, Environment]

/** A layer that was moved or made anew is compared with the old one, so that no change can hide among its names. */
export function pairLayers(before: AccessLog | undefined, after: AccessLog | undefined): Pair[] {
  const [old, next] = [before?.environments ?? [], after?.environments ?? []]
  const isIn = (all: readonly Environment[], { id }: Environment) => all.some((each) => each.id === id)
  const gone = new Set(old.filter((each) => !isIn(next, each)))
  const pairs = next.map((later): Pair => {
    if (!after || isIn(old, later)) return [later, later]
    const earlier =
      [...gone].find(({ name, layer }) => name === later.name && layer === later.layer) ??
      joinedLayers(after, later).flatMap((id) => [...gone].filter((each) => each.id === id))[0]
    if (earlier) gone.delete(earlier)
    return [earlier ?? later, later]
  })
  return [...pairs, ...[...gone].map((each): Pair => [each, each])]
}
