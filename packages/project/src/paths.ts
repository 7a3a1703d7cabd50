import { realpathSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { ifPossible } from './machine/notes.js'

export const realFolder = (path: string): string => ifPossible(() => realpathSync.native(path)) ?? resolve(path)

export function* foldersUpFrom(start: string): Generator<string> {
  for (let folder = start; ; folder = dirname(folder)) {
    yield folder
    if (folder === dirname(folder)) return
  }
}
