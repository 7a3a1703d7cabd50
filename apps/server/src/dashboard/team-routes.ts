import { invite } from '../accounts/invitations.js'
import { signOutEverywhere } from '../accounts/sessions.js'
import { invalid, readFields, requireEmail, text } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { Refusal } from '../refusal.js'
import { requireVisitor } from './browser.js'

export function teamRoutes(api: App, services: Services) {
  const { db, batch, now, log } = services

  async function requireAdmin(c: Request) {
    const { account } = await requireVisitor(services, c)
    if (!account.admin) throw new Refusal(403, 'not-admin', 'Only an admin of this server manages its accounts.')
    return account
  }

  /** Nobody acts on their own account here, so the last admin stays one. */
  async function otherAccount(c: Request) {
    const by = (await requireAdmin(c)).id
    const accounts = db.selectFrom('accounts').select(['id', 'email'])
    const other = await accounts.where('id', '=', text(c.req.param('id'))).executeTakeFirst()
    if (!other) throw new Refusal(404, 'account', 'There is no such account.')
    if (other.id === by) throw invalid('Another admin must do this to your account.')
    return { ...other, by }
  }

  const withdrawLinksOf = (account: string) => db.deleteFrom('invitations').where('made_by', '=', account)

  return api
    .get('/team', async (c) => {
      await requireAdmin(c)
      const accounts = await db
        .selectFrom('accounts')
        .select(['id', 'email', 'admin', 'created_at as createdAt'])
        .orderBy('created_at')
        .execute()
      const invitations = await db
        .selectFrom('invitations')
        .select(['id', 'email', 'expires_at as expiresAt'])
        .where('email', 'is not', null)
        .where('expires_at', '>', now())
        .orderBy('expires_at')
        .$narrowType<{ email: string }>()
        .execute()
      return c.json({ accounts: accounts.map((row) => ({ ...row, admin: row.admin === 1 })), invitations })
    })

    .post('/team/invitations', async (c) => {
      const by = (await requireAdmin(c)).id
      const link = await invite(services, 'join', requireEmail((await readFields(c)).email), by)
      log.info('invited', { by })
      return c.json(link)
    })

    .post('/team/invitations/:id/withdraw', async (c) => {
      await requireAdmin(c)
      await batch([db.deleteFrom('invitations').where('id', '=', text(c.req.param('id')))])
      return c.json({ ok: true })
    })

    .post('/team/accounts/:id/reset', async (c) => {
      const { id, email, by } = await otherAccount(c)
      log.info('reset-offered', { account: id, by })
      return c.json(await invite(services, 'reset', email, by))
    })

    .post('/team/accounts/:id/admin', async (c) => {
      const { id, by } = await otherAccount(c)
      const admin = (await readFields(c)).admin === true
      const update = db.updateTable('accounts').where('id', '=', id)
      await batch([update.set({ admin: Number(admin) }), ...(admin ? [] : [withdrawLinksOf(id)])])
      log.info('admin-changed', { account: id, admin, by })
      return c.json({ ok: true })
    })

    .post('/team/accounts/:id/remove', async (c) => {
      const { id, email, by } = await otherAccount(c)
      await batch([
        db.deleteFrom('accounts').where('id', '=', id),
        db.deleteFrom('project_links').where('account_id', '=', id),
        db.deleteFrom('invitations').where('email', '=', email),
        withdrawLinksOf(id),
        ...signOutEverywhere(services, id),
      ])
      log.info('account-removed', { account: id, by })
      return c.json({ ok: true })
    })
}
