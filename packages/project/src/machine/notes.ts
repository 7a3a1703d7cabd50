import { mkdirSync, readFileSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { CoffretError, newerFormat, systemCode, writeAtomically } from '@coffret/base'

const FORMAT = 1

/** Per-user files are a help, not a need: a home that is missing, read-only or full must not stop an app. */
export function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch (error) {
    if (systemCode(error) || error instanceof CoffretError) return undefined
    throw error
  }
}

export function writePrivate(path: string, content: string | Uint8Array, durable: boolean): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 })
  writeAtomically(path, content, { durable })
}

export const remove = (path: string): void => ifPossible(() => rmSync(path, { recursive: true, force: true }))

/** A small JSON file that this machine keeps for itself; null if it is there and makes no sense. */
export function readNote(path: string): Record<string, unknown> | null | undefined {
  const text = ifPossible(() => readFileSync(path, 'utf8'))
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
