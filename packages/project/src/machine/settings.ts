import type { Context } from '../context.js'
import { readConfigFile, writeConfigFile } from './config-file.js'

/** The user's own settings, the same in every project. */
export interface Settings {
  editor?: string | undefined
}

export function readSettings({ env }: Context): Settings {
  const { editor } = readConfigFile(env, 'settings.json')
  return { editor: typeof editor === 'string' ? editor : undefined }
}

/** Returns the file's path. */
export const writeSettings = ({ env }: Context, settings: Settings): string =>
  writeConfigFile(env, 'settings.json', 'settings', settings)
