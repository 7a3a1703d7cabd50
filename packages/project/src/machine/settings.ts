import { join } from 'node:path'
import { CoffretError, decodeText, fileError, newerFormat, parseJson, readIfPresent } from '@coffret/base'
import type { Context } from '../context.js'
import { userFolder } from './folders.js'
import { writePrivate } from './notes.js'

const FORMAT = 1

/** The user's own settings, the same in every project. */
export interface Settings {
  editor?: string | undefined
}

function pathOf({ env }: Context): string | undefined {
  const folder = userFolder(env, 'config')
  return folder && join(folder, 'settings.json')
}

export function readSettings(context: Context): Settings {
  const path = pathOf(context)
  const bytes = path && readIfPresent(path)
  if (!bytes) return {}
  const { format, editor } = Object(parseJson(decodeText(bytes, path), path))
  if (format > FORMAT) throw newerFormat(path, format, FORMAT)
  return { editor: typeof editor === 'string' ? editor : undefined }
}

/** Returns the file's path. */
export function writeSettings(context: Context, settings: Settings): string {
  const path = pathOf(context)
  if (!path) throw new CoffretError('failure', 'there is no home folder to keep settings in', 'Set COFFRET_HOME.')
  try {
    writePrivate(path, `${JSON.stringify({ format: FORMAT, ...settings }, null, 2)}\n`, true)
  } catch (error) {
    throw fileError(error, 'write', path)
  }
  return path
}
