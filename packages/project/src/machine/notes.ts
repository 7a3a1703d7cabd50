import { CoffretError, hasCode, newerFormat } from '@coffret/base'
import { ifPossible, readIfPossible, writePrivate } from '@coffret/base/internal'

export { discard as remove, ifPossible, writePrivate } from '@coffret/base/internal'

const FORMAT = 1

/** A small JSON file that this machine keeps for itself; null if it is there and makes no sense. */
export function readNote(path: string): Record<string, unknown> | null | undefined {
  const text = readIfPossible(path)?.toString()
  if (text === undefined) return undefined
  let note: Record<string, unknown> | null
  try {
    note = JSON.parse(text)
  } catch {
    return null
  }
  if (typeof note?.format !== 'number') return null
  if (note.format > FORMAT) throw newerFormat(path, note.format, FORMAT)
  return note
}

/** A note that is only a cache, for which a newer format is a miss. */
export function readCachedNote(path: string): ReturnType<typeof readNote> {
  try {
    return readNote(path)
  } catch (error) {
    if (hasCode(error, 'newer-format')) return undefined
    throw error
  }
}

export function writeNote(path: string, note: object, { durable }: { durable: boolean }): void {
  ifPossible(() => writePrivate(path, `${JSON.stringify({ format: FORMAT, ...note })}\n`, durable))
}

/** What this machine remembers is a defence, so a note that cannot be read is not taken for a blank one. */
export const damagedNote = (path: string): CoffretError =>
  new CoffretError(
    'integrity',
    `${path}, where this machine remembers the project, is damaged`,
    'Delete that file to accept the project as it stands.',
  )
