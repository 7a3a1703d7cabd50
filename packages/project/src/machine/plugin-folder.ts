import { join, resolve } from 'node:path'
import type { Context } from '../context.js'
import { userFolder } from './folders.js'

/** Where the CLI keeps this user's plugins; undefined for a user with no home. */
export function pluginFolder(env: Context['env']): string | undefined {
  const state = userFolder(env, 'state')
  return state && resolve(join(state, 'plugins'))
}
