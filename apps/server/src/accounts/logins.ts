import { randomBytes } from 'node:crypto'
import { sha256 } from '@coffret/crypto'
import { networkOf } from '../address.js'
import { text } from '../input.js'
import type { Request, Services } from '../module.js'
import { Refusal } from '../refusal.js'
import { MINUTE, newToken, openSession } from './sessions.js'

const LOGIN_LIFETIME = 10 * MINUTE

const codeId = (code: unknown) => sha256(text(code).toLowerCase())
const noSuchCode = () =>
  new Refusal(404, 'code', 'No login is waiting with this code. Start a new one in your terminal.')

export async function startLogin(services: Services, c: Request, client: 'coffret' | 'vaultdotenv') {
  const address = services.address(c)
  await services.limits.take(`login ${networkOf(address)}`, 60, 600, 'logins')
  const code = randomBytes(4).toString('hex')
  // vaultdotenv's clients know nothing but the code that they show.
  const secret = client === 'coffret' ? newToken() : code
  const created_at = services.now()
  await services.db
    .insertInto('logins')
    .values({ code: codeId(code), secret: sha256(secret), client, status: 'pending', address, created_at })
    .execute()
  return { code, secret, url: `${services.url(c)}/cli-auth?code=${code}`, expiresAt: created_at + LOGIN_LIFETIME }
}

export async function describeLogin({ db, now }: Services, code: unknown) {
  const login = await db
    .selectFrom('logins')
    .select(['client', 'address', 'created_at as createdAt'])
    .where('code', '=', codeId(code))
    .where('status', '=', 'pending')
    .where('created_at', '>', now() - LOGIN_LIFETIME)
    .executeTakeFirst()
  if (!login) throw noSuchCode()
  return login
}

export async function answerLogin({ db, now }: Services, code: unknown, account: string, approve: boolean) {
  const answered = await db
    .updateTable('logins')
    .set({ status: approve ? 'approved' : 'denied', account_id: account })
    .where('code', '=', codeId(code))
    .where('status', '=', 'pending')
    .where('created_at', '>', now() - LOGIN_LIFETIME)
    .returning('code')
    .execute()
  if (answered.length === 0) throw noSuchCode()
}

/** How a login stands. An approved one gives its token once, and is unknown from then on. */
export async function pollLogin(services: Services, c: Request, secret: unknown) {
  const { db, now } = services
  const id = sha256(text(secret))
  const login = await db.selectFrom('logins').selectAll().where('secret', '=', id).executeTakeFirst()
  if (!login) return undefined
  if (login.created_at + LOGIN_LIFETIME <= now()) return { status: 'expired' as const }
  if (login.status !== 'approved') return { status: login.status }
  const taken = await db.deleteFrom('logins').where('secret', '=', id).returning('account_id').executeTakeFirst()
  const accounts = db.selectFrom('accounts').select(['id', 'email'])
  const account = await accounts.where('id', '=', taken?.account_id ?? '').executeTakeFirst()
  if (!account) return undefined
  return { status: login.status, account, token: await openSession(services, account.id, 'cli', services.address(c)) }
}
