import { randomUUID } from 'node:crypto'
import { sha256 } from '@coffret/crypto'
import type { Tables } from '../database/tables.js'
import { emailOf, type Fields, requireEmail, text } from '../input.js'
import type { Services } from '../module.js'
import { Refusal } from '../refusal.js'
import { hashPassword } from './passwords.js'
import { DAY, newToken, signOutEverywhere } from './sessions.js'

type Purpose = Tables['invitations']['purpose']

const LIFETIME: Record<Purpose, number> = { first: DAY, join: 7 * DAY, reset: DAY }

const spent = () => new Refusal(404, 'invitation', 'This link has been used, or has expired. Ask for a new one.')

export const hasAccounts = async ({ db }: Services): Promise<boolean> =>
  (await db.selectFrom('accounts').select('id').limit(1).execute()).length > 0

const accountWith = ({ db }: Services, email: string) =>
  db.selectFrom('accounts').select('id').where('email', '=', email).executeTakeFirst()

/** A new link takes the place of any earlier one for the same email. */
export async function invite(services: Services, purpose: Purpose, email: string | null, madeBy: string | null) {
  const { db, batch, now } = services
  if (purpose === 'join' && (await accountWith(services, email ?? ''))) {
    throw new Refusal(409, 'taken', 'That email has an account already.')
  }
  const token = newToken()
  const expiresAt = now() + LIFETIME[purpose]
  await batch([
    db.deleteFrom('invitations').where('email', '=', email ?? ''),
    db.insertInto('invitations').values({ id: sha256(token), purpose, email, made_by: madeBy, expires_at: expiresAt }),
  ])
  return { email, token, expiresAt }
}

export async function findInvitation(services: Services, token: unknown) {
  const invitation = await services.db
    .selectFrom('invitations')
    .selectAll()
    .where('id', '=', sha256(text(token)))
    .where('expires_at', '>', services.now())
    .executeTakeFirst()
  if (!invitation || (invitation.purpose === 'first' && (await hasAccounts(services)))) throw spent()
  return invitation
}

/** Creates the account, or sets its password, and returns its id. */
export async function acceptInvitation(services: Services, fields: Fields): Promise<string> {
  const { db, batch, now } = services
  const { id, purpose, email: invited } = await findInvitation(services, fields.token)
  const email = invited ?? requireEmail(fields.email)
  const password = await hashPassword(fields.password)
  // Whoever deletes the row has the link. Each instance prints a first link of its own, and they go together.
  const rows = db.deleteFrom('invitations').returning('id')
  const claimed = await (purpose === 'first'
    ? rows.where('purpose', '=', purpose)
    : rows.where('id', '=', id)
  ).execute()
  const existing = await accountWith(services, email)
  if (!claimed.some((row) => row.id === id) || (purpose === 'reset') !== (existing !== undefined)) throw spent()
  if (existing) {
    const update = db.updateTable('accounts').set({ password }).where('id', '=', existing.id)
    await batch([update, ...signOutEverywhere(services, existing.id)])
    return existing.id
  }
  const account = { id: randomUUID(), email, password, admin: Number(purpose === 'first'), created_at: now() }
  await db.insertInto('accounts').values(account).execute()
  return account.id
}

/** Gives the operator a way in: to a server with no account, or to the account that `COFFRET_SERVER_RESET` names. */
export async function printLinks(services: Services, url: string, print: (message: string) => void): Promise<void> {
  const offer = async (what: string, purpose: Purpose, email: string | null) => {
    const { token } = await invite(services, purpose, email, null)
    print(`Open this link to ${what}. It works once, within a day:\n  ${url}/#/invitation/${token}`)
  }
  if (!(await hasAccounts(services))) return offer('create the first account', 'first', null)
  const email = emailOf(services.config.variables.COFFRET_SERVER_RESET)
  if (!email) return
  if (await accountWith(services, email)) return offer(`choose a new password for ${email}`, 'reset', email)
  print('COFFRET_SERVER_RESET is set, but no account has that email.')
}
