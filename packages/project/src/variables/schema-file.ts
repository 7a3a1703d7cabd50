import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, readIfPresent, writeAtomically } from '@coffret/base'
import { formatSchema, parseSchema, type Schema } from '@coffret/schema'
import { layersDownTo } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { migrateFirst } from '../locate/detect.js'
import { type Location, locateAny } from '../locate/locate.js'

export const SCHEMA_FILE = 'coffret.schema.json'

/** The path of the nearest schema, from the caller's folder up to the project root. */
export function findSchema({ root, folder }: Pick<Location, 'root' | 'folder'>): string | undefined {
  if (root === undefined) return undefined
  return layersDownTo(folder)
    .map((layer) => join(root, layer, SCHEMA_FILE))
    .findLast((path) => existsSync(path))
}

export function readSchema(location: Pick<Location, 'root' | 'folder'>): Schema | undefined {
  const path = findSchema(location)
  const bytes = path === undefined ? undefined : readIfPresent(path, 16)
  return path && bytes ? parseSchema(bytes, path) : undefined
}

/** The schema that commands edit, and where it is or would go. It needs no project, and no key. */
export function schemaPlace(context: Context): { path: string; schema: Schema; exists: boolean } {
  const found = locateAny(context)
  // eforge has a schema of its own, which is the one that counts until it is migrated.
  if (found && 'tool' in found && found.tool === 'eforge') throw migrateFirst(found)
  const location = { root: found?.root ?? context.cwd, folder: found?.root && 'folder' in found ? found.folder : '' }
  const schema = readSchema(location)
  return {
    path: findSchema(location) ?? join(location.root, SCHEMA_FILE),
    schema: schema ?? { variables: [] },
    exists: !!schema,
  }
}

export function requireSchema(context: Context): { path: string; schema: Schema } {
  const place = schemaPlace(context)
  if (place.exists) return place
  throw new CoffretError('not-found', `there is no ${SCHEMA_FILE}`, 'Start one with `coffret schema add KEY`.')
}

export function saveSchema(path: string, schema: Schema): void {
  writeAtomically(path, formatSchema(schema), { mode: 0o644 })
}
