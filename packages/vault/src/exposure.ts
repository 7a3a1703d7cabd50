import { sha256 } from '@coffret/crypto'
import type { Files } from './files.js'
import type { Cell, Variables } from './variables.js'

/** The values that a former reader could see, as digests, and the last version number they could open. */
export interface Exposure {
  through: number
  digests: ReadonlySet<string>
}

/** By the member's fingerprint. It travels inside the ciphertext. */
export type Exposures = ReadonlyMap<string, Exposure>

export const digestOf = (name: string, value: string): string => sha256(`${name}\0${value}`).slice(0, 16)

export const digestsOf = (name: string, cell: Cell): string[] =>
  (cell.sides ?? [cell]).flatMap(({ value }) => (typeof value === 'string' ? digestOf(name, value) : []))

export const digestsIn = ({ sections }: Variables): Set<string> =>
  new Set([...sections.values()].flatMap(({ cells }) => [...cells].flatMap(([name, cell]) => digestsOf(name, cell))))

export function joinExposures(...all: Iterable<readonly [string, Exposure]>[]): Exposures {
  const joined = new Map<string, Exposure>()
  for (const exposures of all) {
    for (const [member, exposure] of exposures) {
      const earlier = joined.get(member)
      joined.set(
        member,
        earlier
          ? {
              through: Math.max(earlier.through, exposure.through),
              digests: new Set([...earlier.digests, ...exposure.digests]),
            }
          : exposure,
      )
    }
  }
  return joined
}

/** Among stored digests, this stands for all that another former reader knows. */
const referenceTo = (member: string) => `@${member.slice(-12)}`

export function unpackExposures(stored: Exposures): Exposures {
  const referred = new Map([...stored].map(([member, { digests }]) => [referenceTo(member), digests]))
  return new Map(
    [...stored].map(([member, exposure]) => {
      const digests = new Set(exposure.digests)
      for (const each of digests) for (const digest of referred.get(each) ?? []) digests.add(digest)
      return [member, { ...exposure, digests }]
    }),
  )
}

/**
 * What a version stores: only the digests of its own values, each once where readers share them. Whoever knows none is
 * left out, unless there are files, which `through` alone accounts for.
 */
export function packExposures(
  exposures: Exposures,
  { variables, files }: { variables: Variables; files?: Files | undefined },
): Exposures {
  const packed = new Map<string, Exposure>()
  if (exposures.size === 0) return packed
  const present = digestsIn(variables)
  const readers = [...unpackExposures(exposures)]
    .map(([member, { through, digests }]) => ({
      member,
      through,
      known: [...digests].filter((each) => present.has(each)),
    }))
    .filter(({ known }) => known.length > 0 || files?.state)
    .sort((a, b) => a.known.length - b.known.length)
  for (const [index, { member, through, known }] of readers.entries()) {
    const digests = new Set(known)
    const shared = readers
      .slice(0, index)
      .findLast((other) => other.known.length > 1 && other.known.every((each) => digests.has(each)))
    for (const each of shared?.known ?? []) digests.delete(each)
    if (shared) digests.add(referenceTo(shared.member))
    packed.set(member, { through, digests })
  }
  return packed
}
