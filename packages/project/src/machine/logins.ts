import { join } from 'node:path'
import { CoffretError, decodeText, fileError, newerFormat, parseJson, readIfPresent } from '@coffret/base'
import type { Context } from '../context.js'
import { userFolder } from './folders.js'
import { ifPossible, writePrivate } from './notes.js'

const FORMAT = 1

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

function pathOf(env: Env): string | undefined {
  const folder = userFolder(env, 'config')
  return folder && join(folder, 'logins.json')
}

/** Every login of this user, by `serverName`. */
export function readLogins(env: Env): Map<string, Login> {
  const path = pathOf(env)
  const bytes = path && readIfPresent(path)
  if (!bytes) return new Map()
  const { format, servers } = Object(parseJson(decodeText(bytes, path), path))
  if (format > FORMAT) throw newerFormat(path, format, FORMAT)
  const entries = Object.entries<Partial<Login> | null>(Object(servers))
  return new Map(
    entries.flatMap(([server, login]) =>
      typeof login?.token === 'string' && /^[\w-]+$/.test(login.token)
        ? [[server, { token: login.token, email: String(login.email) }]]
        : [],
    ),
  )
}

export function writeLogins(env: Env, logins: Map<string, Login>): void {
  const path = pathOf(env)
  if (!path) throw new CoffretError('failure', 'there is no home folder to keep a login in', 'Set COFFRET_HOME.')
  try {
    writePrivate(path, `${JSON.stringify({ format: FORMAT, servers: Object.fromEntries(logins) }, null, 2)}\n`, true)
  } catch (error) {
    throw fileError(error, 'write', path)
  }
}

/** The account's token for a server. Reading values needs none, so a damaged file counts as no login. */
export function loginToken(env: Env, serverUrl: string): string | undefined {
  return URL.canParse(serverUrl) ? ifPossible(() => readLogins(env).get(serverName(serverUrl))?.token) : undefined
}
