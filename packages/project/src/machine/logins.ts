import type { Context } from '../context.js'
import { readConfigFile, writeConfigFile } from './config-file.js'
import { ifPossible } from './notes.js'

type Env = Context['env']

/** What `coffret login` keeps for one server. */
export interface Login {
  token: string
  email: string
}

/** One spelling for each server: no credentials, options or closing slash. */
export function serverName(serverUrl: string): string {
  const { origin, pathname } = new URL(serverUrl)
  return origin + pathname.replace(/\/+$/, '')
}

/** Every login of this user, by `serverName`. */
export function readLogins(env: Env): Map<string, Login> {
  const entries = Object.entries<Partial<Login> | null>(Object(readConfigFile(env, 'logins.json').servers))
  return new Map(
    entries.flatMap(([server, login]) =>
      typeof login?.token === 'string' && /^[\w-]+$/.test(login.token)
        ? [[server, { token: login.token, email: String(login.email) }]]
        : [],
    ),
  )
}

export function writeLogins(env: Env, logins: Map<string, Login>): void {
  writeConfigFile(env, 'logins.json', 'a login', { servers: Object.fromEntries(logins) })
}

/** The account's token for a server. Reading values needs none, so a damaged file counts as no login. */
export function loginToken(env: Env, serverUrl: string): string | undefined {
  return URL.canParse(serverUrl) ? ifPossible(() => readLogins(env).get(serverName(serverUrl))?.token) : undefined
}
