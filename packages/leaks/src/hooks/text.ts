import { realpathSync, statSync } from 'node:fs'
import { sep } from 'node:path'
import { fileError, readIfPresent, writeAtomically } from '@coffret/base'

// Hooks and their configuration are edited as bytes, one to a character, whatever their encoding.

export const MARK = '# coffret scan --install-hook'

export const quoted = (word: string): string => `'${word.replaceAll(sep, '/').replaceAll("'", "'\\''")}'`
export const asBytes = (text: string): string => Buffer.from(text).toString('latin1')
export const linesOf = (text: string): string[] => text.split(/(?<=\n)/).filter(Boolean)
export const read = (path: string): string | undefined => readIfPresent(path)?.toString('latin1')

/** A file that exists keeps its mode, and a link stays one. */
export function save(path: string, text: string, modeIfNew = 0o755): void {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    const mode = stats ? stats.mode & 0o777 : modeIfNew
    writeAtomically(stats ? realpathSync(path) : path, Buffer.from(text, 'latin1'), { mode })
  } catch (error) {
    throw fileError(error, 'write', path)
  }
}
