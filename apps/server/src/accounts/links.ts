import type { Services } from '../module.js'

/** The statement that links a project to an account. */
export const linkStatement = ({ db }: Services, account: string, project: string, fingerprint: string | null) =>
  db
    .insertInto('project_links')
    .values({ account_id: account, project_id: project, fingerprint })
    .onConflict((conflict) => conflict.columns(['account_id', 'project_id']).doUpdateSet({ fingerprint }))

/** Creating a project links it through the key that did so. The audit log may be pruned, so that key is noted here. */
async function linkCreator(services: Services, account: string, project: string, founder: string): Promise<string> {
  const [created] = await services.audit.list({ project, action: 'create', limit: 1 })
  const fingerprint = created?.fingerprint ?? founder
  await linkStatement(services, account, project, fingerprint).execute()
  return fingerprint
}

async function isBlocked({ db }: Services, project: string, key: string): Promise<boolean> {
  const device = db.selectFrom('devices').select('blocked').where('project_id', '=', project)
  return (await device.where('fingerprint', '=', key).executeTakeFirst())?.blocked === 1
}

/**
 * The Coffret projects that an account has created or linked, or the one of them with this id. A link lasts as long
 * as its key is a member's, so removing someone from a project takes their dashboard away too. `member` is the
 * key of one who is no admin.
 */
export async function linkedProjects(services: Services, account: string, id?: string) {
  const { db, projects } = services
  const rows = await db
    .selectFrom('projects')
    .leftJoin('project_links as link', (join) =>
      join.onRef('link.project_id', '=', 'projects.id').on('link.account_id', '=', account),
    )
    .select(['id', 'name', 'fingerprint'])
    .where((row) => row.or([row('projects.account_id', '=', account), row('link.account_id', '=', account)]))
    .$if(id !== undefined, (query) => query.where('id', '=', id ?? ''))
    .orderBy('created_at')
    .execute()
  const linked = []
  for (const row of rows) {
    const log = await projects.logOf(row.id)
    if (!log) continue
    const key = row.fingerprint ?? (await linkCreator(services, account, row.id, log.records[0]?.author ?? ''))
    const holder = log.fateOf(key) === 'replaced' ? log.people.get(log.personOf(key)) : log.members.get(key)
    // An admin stays, to undo a block of their own laptop.
    if (!holder || (!holder.admin && (await isBlocked(services, row.id, holder.fingerprint)))) continue
    const name = row.name ?? `Project ${row.id.slice(0, 12)}`
    linked.push({ id: row.id, name, member: holder.admin ? undefined : holder.fingerprint })
  }
  return linked
}
