import { isAbsolute, join } from 'node:path'
import type { Context } from '../context.js'

type Env = Context['env']

export function homeFolder(env: Env): string | undefined {
  try {
    return (
      (process.platform === 'win32' ? env.USERPROFILE : env.HOME) ||
      process.getBuiltinModule('node:os').homedir() ||
      undefined
    )
  } catch {
    // A container may run as a user that has no entry in /etc/passwd.
    return undefined
  }
}

const XDG = {
  config: ['XDG_CONFIG_HOME', '.config'],
  state: ['XDG_STATE_HOME', '.local/state'],
  cache: ['XDG_CACHE_HOME', '.cache'],
} as const

/** Where per-user files of one kind live; undefined for a user with no home. */
export function userFolder(env: Env, kind: keyof typeof XDG): string | undefined {
  if (env.COFFRET_HOME) return join(env.COFFRET_HOME, kind)
  const [variable, usual] = XDG[kind]
  const chosen = env[variable]
  if (chosen && isAbsolute(chosen)) return join(chosen, 'coffret')
  const home = homeFolder(env)
  if (!home) return undefined
  if (process.platform === 'win32') return join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'coffret', kind)
  if (process.platform !== 'darwin') return join(home, usual, 'coffret')
  return kind === 'cache'
    ? join(home, 'Library', 'Caches', 'coffret')
    : join(home, 'Library', 'Application Support', 'coffret', kind)
}
