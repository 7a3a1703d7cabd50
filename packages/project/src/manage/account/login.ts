import { setTimeout as sleep } from 'node:timers/promises'
import type { VaultServer } from '@coffret/backend-http/client'
import { CoffretError, hasCode } from '@coffret/base'
import type { Context } from '../../context.js'
import { type Login, readLogins, serverName, writeLogins } from '../../machine/logins.js'
import { call, strangeReply, withServer } from './server.js'

const POLL_MS = 1000
const LIFETIME_MS = 10 * 60_000

const matches = (value: unknown, form: RegExp): value is string => typeof value === 'string' && form.test(value)

async function awaitApproval(server: VaultServer, secret: string): Promise<Login> {
  const { refusalOf } = await import('@coffret/backend-http/client')
  const body = JSON.stringify({ secret })
  for (const deadline = Date.now() + LIFETIME_MS; Date.now() < deadline; ) {
    await sleep(POLL_MS)
    const { status, token, email } = await call(server, '/v1/account/login/poll', { body }).catch((error) => {
      // The code outlives a restart of the server.
      if (hasCode(error, 'unreachable') || refusalOf(error) === 'rate')
        return { status: 'pending' } as Record<string, unknown>
      throw error
    })
    if (status === 'expired') break
    if (status === 'denied') {
      throw new CoffretError('no-access', 'the login was denied in the browser', 'Run `coffret login` to try again.')
    }
    if (matches(token, /^[\w-]{1,512}$/) && typeof email === 'string') return { token, email }
    if (status !== 'pending') throw strangeReply(server)
  }
  throw new CoffretError('failure', 'nobody approved the code within 10 minutes', 'Run `coffret login` for a new one.')
}

const endLogin = (server: VaultServer, { token }: Login) => call(server, '/v1/account/logout', { body: '{}', token })

/** Waits until the user has approved a code on the page that `show` is given, and keeps the token. */
export function logIn(context: Context, url: string, show: (page: string, code: string) => void) {
  return withServer(context, url, async (server) => {
    // A file that cannot be written should not come to light after the approval.
    writeLogins(context.env, readLogins(context.env))
    await server.check()
    const { code, secret } = await call(server, '/v1/account/login', { body: '{}' })
    if (!matches(code, /^[0-9a-z-]{4,32}$/i) || typeof secret !== 'string') throw strangeReply(server)
    // Built here, so that a server cannot have the browser open anything else.
    show(`${serverName(url)}/cli-auth?code=${code}`, code)
    const login = await awaitApproval(server, secret)
    const logins = readLogins(context.env)
    const earlier = logins.get(serverName(url))
    writeLogins(context.env, logins.set(serverName(url), login))
    if (earlier) await endLogin(server, earlier).catch(() => {})
    return { server: serverName(url), email: login.email }
  })
}

/** Forgets a login, and ends it on the server if that can be reached. Returns whether there was one. */
export async function logOut(context: Context, url: string): Promise<boolean> {
  const logins = readLogins(context.env)
  const login = logins.get(serverName(url))
  if (!login) return false
  logins.delete(serverName(url))
  writeLogins(context.env, logins)
  // Logging in to plain HTTP took an opt-in, and this request makes the token worthless.
  const allowing = { ...context, env: { ...context.env, COFFRET_ALLOW_HTTP: '1' } }
  await withServer(allowing, url, (server) => endLogin(server, login)).catch((error) => {
    if (!(error instanceof CoffretError)) throw error
    context.warn(`${error.reason}. The login is gone from this machine; end it on the dashboard's Account page too`)
  })
  return true
}
