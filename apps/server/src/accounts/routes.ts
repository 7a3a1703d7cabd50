import { limitBody } from '../body.js'
import { invalid, readFields, text } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { BEARER, describer, is } from '../openapi.js'
import { Refusal } from '../refusal.js'
import { linkedProjects, linkStatement } from './links.js'
import { pollLogin, startLogin } from './logins.js'
import { bearerSession, endSession } from './sessions.js'

export async function requireLogin(services: Services, c: Request) {
  const session = await bearerSession(services, c)
  if (session) return session
  throw new Refusal(401, 'login', 'your login has expired or was ended', 'Run `coffret login`.')
}

const describe = describer('Accounts')
const { string, optionalString } = is

const LOGIN = describe('Start a login, which the user approves at /cli-auth?code=CODE', {
  code: string,
  secret: string,
})
const POLL = describe(
  'Ask whether a login is pending, denied, expired or approved; the token is given once',
  { status: string, token: optionalString, email: optionalString },
  { body: { secret: string } },
)
const LOGOUT = describe('End a login', { ok: is.boolean }, { headers: BEARER })
const LIST = describe(
  "List the id and name of the account's Coffret projects",
  { projects: is.array },
  { headers: BEARER },
)
const LINK = describe(
  'Link a project to the account. A member signs the request; `login` is the SHA-256 of the token, in hex',
  { id: string, name: string, email: string },
  { headers: BEARER, body: { login: string, name: optionalString, defaultName: optionalString } },
)

/** What `coffret login`, `logout`, `link` and `init --link` call. */
export function terminalRoutes(app: App, services: Services): void {
  const { db, audit } = services

  app.use('/v1/account/*', limitBody(16 * 1024), async (c, next) => {
    c.header('cache-control', 'no-store')
    await next()
  })

  app.post('/v1/account/login', LOGIN, async (c) => {
    const { code, secret } = await startLogin(services, c, 'coffret')
    return c.json({ code, secret })
  })

  app.post('/v1/account/login/poll', POLL, async (c) => {
    const login = await pollLogin(services, c, (await readFields(c)).secret)
    if (login?.status !== 'approved') return c.json({ status: login?.status ?? 'expired' })
    return c.json({ status: login.status, token: login.token, email: login.account.email })
  })

  app.post('/v1/account/logout', LOGOUT, async (c) => {
    const session = await bearerSession(services, c)
    if (session) await endSession(services, session.account.id, session.id)
    return c.json({ ok: true })
  })

  app.get('/v1/account/projects', LIST, async (c) => {
    const projects = await linkedProjects(services, (await requireLogin(services, c)).account.id)
    return c.json({ projects: projects.map(({ id, name }) => ({ id, name })) })
  })

  app.post('/v1/account/projects/:id', LINK, async (c) => {
    const { id: login, account } = await requireLogin(services, c)
    const project = text(c.req.param('id'))
    const { name: actor, fingerprint, admin, kind } = await services.signedBy(c, project)
    const fields = await readFields(c)
    if (!admin && (kind === 'token' || fields.name !== undefined)) {
      const hint = kind === 'token' ? "Link it with a person's key." : 'Only an admin names it: leave out --name.'
      throw new Refusal(403, 'not-admin', `${actor} is not an admin of this project`, hint)
    }
    // The signature does not cover the header with the token, so the body says which login it is for.
    if (fields.login !== login) throw new Refusal(403, 'login', 'the request was signed for another login')
    const given = text(fields.name, 100).trim()
    if (fields.name !== undefined && !given) throw invalid("a project's name has 1 to 100 characters")
    const fallback = (admin && text(fields.defaultName, 100).trim()) || null
    const event = { project, account: account.id, actor, fingerprint, detail: account.email }
    await services.batch([
      linkStatement(services, account.id, project, fingerprint),
      db
        .updateTable('projects')
        .set((row) => ({ name: given || row.fn.coalesce('name', row.val(fallback)) }))
        .where('id', '=', project),
      audit.statement({ ...event, action: 'link', address: services.address(c) }),
    ])
    const [linked] = await linkedProjects(services, account.id, project)
    return c.json({ id: linked?.id, name: linked?.name, email: account.email })
  })
}
