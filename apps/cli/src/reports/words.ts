import { DEFAULT_SECTION, type Difference } from '@coffret/vault/internal'

export const counted = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`

export const variableName = ({ name, section }: { name: string; section: string }): string =>
  section === DEFAULT_SECTION ? name : `${name} [${section}]`

export const namesOf = (items: readonly { name: string }[]): string => items.map(({ name }) => name).join(', ')

export const SIGNS = { added: '+', changed: '~', removed: '-' } as const

/** "2 added, 1 changed". */
export function tally(changes: readonly Difference[]): string {
  const parts = Object.keys(SIGNS).flatMap((kind) => {
    const amount = changes.filter((change) => change.kind === kind).length
    return amount > 0 ? `${amount} ${kind}` : []
  })
  return parts.join(', ') || 'no value changed'
}

/** To the second, in UTC, as a table shows a time. */
export const moment = (time: string): string => `${time.slice(0, 19)}Z`
