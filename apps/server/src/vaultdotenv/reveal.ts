import { randomBytes } from 'node:crypto'
import { sha256 } from '@coffret/crypto'
import { MINUTE, type Session } from '../accounts/sessions.js'
import { text } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { is } from '../openapi.js'
import { linkedTo } from './projects.js'
import { describeSigned, iso, refusal, signed } from './request.js'

/** What `vde get --raw` asks for before it prints a value that it has already decrypted. */
export async function issueRevealToken(services: Services, c: Request, account: Session['account'], id: string) {
  if (!(await linkedTo(services, account.id).where('id', '=', id).executeTakeFirst())) {
    throw refusal(404, 'Project not found')
  }
  const token = `rt_${randomBytes(12).toString('hex')}`
  const expires_at = services.now() + MINUTE
  const by = { account: account.id, actor: account.email, address: services.address(c) }
  await services.batch([
    services.db.insertInto('vde_reveal_tokens').values({ id: sha256(token), project_id: id, used: 0, expires_at }),
    services.audit.statement({ ...by, action: 'reveal', project: id, detail: 'made a reveal token' }),
  ])
  return { token, expires_at: iso(expires_at) }
}

const VALIDATE = describeSigned(
  'Use up a reveal token',
  { token: is.string },
  { valid: is.boolean, reason: is.optionalString },
)

export function revealRoutes(api: App, services: Services): void {
  const { db, now } = services
  api.post('/reveal-token/validate', VALIDATE, async (c) => {
    const checks = { required: ['project_id', 'token'], badSignature: refusal(403, 'Invalid signature') }
    const { project, fields } = await signed(services, c, checks)
    const id = sha256(text(fields.token))
    const tokens = db.selectFrom('vde_reveal_tokens').selectAll().where('project_id', '=', project.id)
    const token = await tokens.where('id', '=', id).executeTakeFirst()
    if (!token) return c.json({ valid: false, reason: 'not_found' })
    if (!token.used && token.expires_at <= now()) return c.json({ valid: false, reason: 'expired' })
    const unused = db.updateTable('vde_reveal_tokens').where('id', '=', id).where('used', '=', 0)
    const taken = await unused.set({ used: 1 }).returning('id').executeTakeFirst()
    return c.json(taken ? { valid: true } : { valid: false, reason: 'already_used' })
  })
}
