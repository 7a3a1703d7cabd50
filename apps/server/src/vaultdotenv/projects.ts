import { randomUUID } from 'node:crypto'
import { bearerSession } from '../accounts/sessions.js'
import { networkOf } from '../address.js'
import { invalid, text } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { is } from '../openapi.js'
import { describe, findProject, readBody, refusal, requireFields } from './request.js'

const ENVIRONMENTS = ['development', 'staging', 'production']

export const environmentRow = (project: string, name: string, now: number) => ({
  id: randomUUID(),
  project_id: project,
  name,
  version: 0,
  created_at: now,
})

export const linkedTo = ({ db }: Services, account: string) =>
  db
    .selectFrom('vde_projects')
    .innerJoin('project_links', 'project_id', 'id')
    .select(['id', 'name', 'created_at'])
    .where('account_id', '=', account)
    .orderBy('created_at', 'desc')

const { string } = is
const CREATE = describe(
  'Create a project',
  { project_id: string, environments: is.array },
  { body: { project_name: string } },
)
const SET_KEY = describe(
  "Set a project's signing key, once",
  { ok: is.boolean },
  { body: { project_id: string, auth_key_hash: string } },
)

export function projectRoutes(api: App, services: Services): void {
  const { db, now, config } = services

  /** Clients send no token when they create a project, so this only fails early what linking would refuse later. */
  async function mayHaveAccount(c: Request): Promise<boolean> {
    const sessions = db.selectFrom('sessions').select('id').where('expires_at', '>', now()).limit(1)
    const fromHere = await sessions.where('address', '=', services.address(c)).executeTakeFirst()
    return (fromHere ?? (await bearerSession(services, c))) !== undefined
  }

  api.post('/project/create', CREATE, async (c) => {
    const { fields } = await readBody(c)
    requireFields(fields, 'project_name')
    if (!config.open && !(await mayHaveAccount(c))) {
      throw refusal(401, 'This server needs an account: run `vde login` from this network first')
    }
    const address = services.address(c)
    await services.limits.take(`vaultdotenv create ${networkOf(address)}`, 200, 3600, 'new projects')
    const id = randomUUID()
    const project = { id, name: text(fields.project_name), accepted: Number(config.open), creator_address: address }
    await services.batch([
      db.insertInto('vde_projects').values({ ...project, created_at: now() }),
      db.insertInto('vde_environments').values(ENVIRONMENTS.map((name) => environmentRow(id, name, now()))),
    ])
    return c.json({ project_id: id, environments: ENVIRONMENTS })
  })

  api.post('/project/set-key', SET_KEY, async (c) => {
    const { fields } = await readBody(c)
    requireFields(fields, 'project_id', 'auth_key_hash')
    const { id, auth_key } = await findProject(services, fields.project_id)
    const key = text(fields.auth_key_hash)
    if (!auth_key && !/^[0-9a-f]{64}$/i.test(key)) throw invalid('auth_key_hash must be 64 hex characters')
    const unset = db.updateTable('vde_projects').where('id', '=', id).where('auth_key', 'is', null)
    if (!(await unset.set({ auth_key: key }).returning('id').executeTakeFirst())) {
      throw refusal(409, 'Auth key already set')
    }
    return c.json({ ok: true })
  })
}
