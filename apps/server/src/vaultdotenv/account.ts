import { optional } from 'valibot'
import { answerLogin, pollLogin, startLogin } from '../accounts/logins.js'
import { bearerSession, checkPassword, openSession } from '../accounts/sessions.js'
import { text } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { BEARER, is } from '../openapi.js'
import { linkAsCreator } from './link.js'
import { linkedTo } from './projects.js'
import { describe, findProject, iso, readBody, refusal } from './request.js'
import { issueRevealToken } from './reveal.js'

/** Clients show the plan of an account; here there is only one. */
const plan = 'free'

const { string, boolean: ok } = is
const headers = BEARER
const START = describe('Start a login', { code: string, auth_url: string, expires_at: string })
const POLL = describe(
  'Ask how a login stands; the token is given once',
  { status: string, token: is.optionalString, user: optional(is.object) },
  { query: { code: 'The code that starting the login gave' } },
)
const SIGN_IN = describe(
  'Sign in with a password',
  { token: string, user: is.object },
  { body: { email: string, password: string } },
)
const APPROVE = describe('Approve a login, with a token from a password', { ok }, { headers, body: { code: string } })
const LIST = describe("List the account's vaultdotenv projects", { projects: is.array }, { headers })
const LINK = describe(
  'Link a project that this address has just created',
  { ok, already_linked: optional(is.boolean) },
  { headers, body: { project_id: string } },
)
const REVEAL = describe(
  'Make a reveal token, with a token from a password',
  { token: string, expires_at: string },
  { headers },
)

export function accountRoutes(api: App, services: Services): void {
  const { db } = services

  async function requireSession(c: Request, kind?: 'browser') {
    const session = await bearerSession(services, c)
    if (!session || (kind && session.kind !== kind)) throw refusal(401, 'Unauthorized')
    return session
  }

  api.post('/cli/auth/start', START, async (c) => {
    const { code, url, expiresAt } = await startLogin(services, c, 'vaultdotenv')
    return c.json({ code, auth_url: url, expires_at: iso(expiresAt) })
  })

  api.get('/cli/auth/poll', POLL, async (c) => {
    const login = await pollLogin(services, c, c.req.query('code'))
    if (!login) throw refusal(404, 'Invalid code')
    if (login.status !== 'approved') return c.json({ status: login.status === 'pending' ? 'pending' : 'expired' })
    return c.json({ status: login.status, token: login.token, user: { ...login.account, plan } })
  })

  api.post('/dashboard/login', SIGN_IN, async (c) => {
    const { fields } = await readBody(c)
    const { id, email, created_at } = await checkPassword(services, c, fields.email, fields.password)
    return c.json({
      token: await openSession(services, id, 'browser', services.address(c)),
      user: { id, email, plan, is_superadmin: false, totp_enabled: false, created_at: iso(created_at) },
    })
  })

  api.post('/dashboard/cli-auth/approve', APPROVE, async (c) => {
    const { account } = await requireSession(c, 'browser')
    await answerLogin(services, (await readBody(c)).fields.code, account.id, true)
    return c.json({ ok: true })
  })

  api.get('/dashboard/projects', LIST, async (c) => {
    const linked = linkedTo(services, (await requireSession(c)).account.id)
    const environments = await db
      .selectFrom('vde_environments')
      .selectAll()
      .where('project_id', 'in', linked.clearSelect().select('id'))
      .orderBy('name')
      .execute()
    const projects = (await linked.execute()).map(({ id, name, created_at }) => ({
      id,
      name,
      org_id: null,
      created_at: iso(created_at),
      environments: environments
        .filter((row) => row.project_id === id)
        .map((row) => ({
          id: row.id,
          name: row.name,
          created_at: iso(row.created_at),
          latest_version: row.version || null,
          updated_at: iso(row.updated_at),
        })),
    }))
    return c.json({ projects })
  })

  api.post('/dashboard/projects/link', LINK, async (c) => {
    const { account } = await requireSession(c)
    const { id } = await findProject(services, (await readBody(c)).fields.project_id)
    if (await linkedTo(services, account.id).where('id', '=', id).executeTakeFirst()) {
      return c.json({ ok: true, already_linked: true })
    }
    await linkAsCreator(services, c, account, id)
    return c.json({ ok: true })
  })

  api.post('/dashboard/projects/:id/reveal-token', REVEAL, async (c) => {
    const { account } = await requireSession(c, 'browser')
    return c.json(await issueRevealToken(services, c, account, text(c.req.param('id'))))
  })
}
