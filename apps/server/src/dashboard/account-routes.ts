import { acceptInvitation, findInvitation, hasAccounts } from '../accounts/invitations.js'
import { answerLogin, describeLogin } from '../accounts/logins.js'
import { hashPassword } from '../accounts/passwords.js'
import { checkPassword, endSession, signOutEverywhere } from '../accounts/sessions.js'
import { invalid, readFields, text } from '../input.js'
import type { App, Services } from '../module.js'
import { Refusal } from '../refusal.js'
import { clearCookie, requireVisitor, signIn, visitorOf } from './browser.js'

export function accountRoutes(api: App, services: Services) {
  const { db, now } = services

  return api
    .get('/session', async (c) => {
      const { account = null, csrf = null } = (await visitorOf(services, c)) ?? {}
      return c.json({ account, csrf, hasAccounts: account !== null || (await hasAccounts(services)) })
    })

    .post('/sign-in', async (c) => {
      const { email, password } = await readFields(c)
      await signIn(services, c, (await checkPassword(services, c, email, password)).id)
      return c.json({ ok: true })
    })

    .post('/sign-out', async (c) => {
      const { id, account } = await requireVisitor(services, c)
      await endSession(services, account.id, id)
      clearCookie(services, c)
      return c.json({ ok: true })
    })

    .post('/invitation', async (c) => {
      const { purpose, email } = await findInvitation(services, (await readFields(c)).token)
      return c.json({ purpose, email })
    })

    .post('/invitation/accept', async (c) => {
      await signIn(services, c, await acceptInvitation(services, await readFields(c)))
      return c.json({ ok: true })
    })

    .post('/password', async (c) => {
      const { id, account } = await requireVisitor(services, c)
      const fields = await readFields(c)
      await checkPassword(services, c, account.email, fields.current).catch((error) => {
        throw error instanceof Refusal && error.status === 401 ? invalid('That is not your current password.') : error
      })
      const password = await hashPassword(fields.password)
      await services.batch([
        db.updateTable('accounts').set({ password }).where('id', '=', account.id),
        db.deleteFrom('invitations').where('email', '=', account.email),
        ...signOutEverywhere(services, account.id, id),
      ])
      services.log.info('password-changed', { account: account.id })
      return c.json({ ok: true })
    })

    .get('/sessions', async (c) => {
      const { id, account } = await requireVisitor(services, c)
      const rows = await db
        .selectFrom('sessions')
        .select(['id', 'kind', 'address', 'created_at as createdAt'])
        .where('account_id', '=', account.id)
        .where('expires_at', '>', now())
        .orderBy('created_at', 'desc')
        .execute()
      return c.json(rows.map((row) => ({ ...row, current: row.id === id })))
    })

    .post('/sessions/:id/end', async (c) => {
      await endSession(services, (await requireVisitor(services, c)).account.id, text(c.req.param('id')))
      return c.json({ ok: true })
    })

    .get('/logins/:code', async (c) => {
      await requireVisitor(services, c)
      return c.json(await describeLogin(services, c.req.param('code')))
    })

    .post('/logins/:code', async (c) => {
      const { account } = await requireVisitor(services, c)
      await answerLogin(services, c.req.param('code'), account.id, (await readFields(c)).approve === true)
      return c.json({ ok: true })
    })
}
