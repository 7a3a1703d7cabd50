import { join } from 'node:path'
import { CoffretError, decodeText, fileError, newerFormat, parseJson, readIfPresent } from '@coffret/base'
import type { Context } from '../context.js'
import { userFolder } from './folders.js'
import { writePrivate } from './notes.js'

const FORMAT = 1

/** A JSON file in the user's config folder, which has no fields while it is absent. */
export function readConfigFile(env: Context['env'], name: string): Record<string, unknown> {
  const folder = userFolder(env, 'config')
  const path = folder && join(folder, name)
  const bytes = path && readIfPresent(path)
  if (!bytes) return {}
  const fields = Object(parseJson(decodeText(bytes, path), path))
  if (fields.format > FORMAT) throw newerFormat(path, fields.format, FORMAT)
  return fields
}

/** Returns the file's path. `what` names its content in a message. */
export function writeConfigFile(env: Context['env'], name: string, what: string, fields: object): string {
  const folder = userFolder(env, 'config')
  if (!folder) throw new CoffretError('failure', `there is no home folder to keep ${what} in`, 'Set COFFRET_HOME.')
  const path = join(folder, name)
  try {
    writePrivate(path, `${JSON.stringify({ format: FORMAT, ...fields }, null, 2)}\n`, true)
  } catch (error) {
    throw fileError(error, 'write', path)
  }
  return path
}
