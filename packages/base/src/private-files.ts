import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { CoffretError, systemCode } from './errors.js'
import { writeAtomically } from './files.js'

/**
 * For what is a help and not a need: undefined where the disk refuses, so that a home that is missing, read-only or
 * full stops no app. A newer format is still refused, as passing over it could drop a defence or a user's data.
 */
export function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch (error) {
    if (systemCode(error) || (error instanceof CoffretError && error.code !== 'newer-format')) return undefined
    throw error
  }
}

/**
 * Gives the highest folder that was missing. Node's recursive mkdir never returns where a folder that exists answers
 * ENOENT, as those of /proc do.
 */
export function makeFolders(path: string, mode?: number): string | undefined {
  if (existsSync(path)) return undefined
  const highest = dirname(path) === path ? undefined : makeFolders(dirname(path), mode)
  try {
    mkdirSync(path, mode)
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') throw error
  }
  return highest ?? path
}

export function writePrivate(path: string, content: string | Uint8Array, durable: boolean): void {
  makeFolders(dirname(path), 0o700)
  writeAtomically(path, content, { durable })
}

export const readIfPossible = (path: string): Buffer | undefined => ifPossible(() => readFileSync(path))

export const namesIn = (folder: string): string[] => ifPossible(() => readdirSync(folder)) ?? []

export const discard = (path: string): void => ifPossible(() => rmSync(path, { recursive: true, force: true }))
