import type { Selectable } from 'kysely'
import { inTurns } from './batch.js'
import type { Database, Dialect } from './database/database.js'
import type { Tables } from './database/tables.js'

export interface AuditEvent {
  /** Such as `read`, `write`, `rollback`, `register`, `approve`, `revoke`, `block` or `sign-in`. */
  action: string
  /** A Coffret project's id, or another module's. */
  project?: string | undefined
  account?: string | undefined
  /** A member's name, or an account's. */
  actor?: string | undefined
  fingerprint?: string | undefined
  environment?: string | undefined
  detail?: string | undefined
  address: string
}

export interface AuditEntry extends AuditEvent {
  id: number
  /** ISO 8601, by the server's clock. */
  time: string
  /** Set where `actor` is only the name that a key from outside the project gave itself. */
  standing?: 'stranger' | undefined
}

export interface AuditFilter {
  project?: string | undefined
  account?: string | undefined
  action?: string | undefined
  /** A name or a fingerprint. */
  actor?: string | undefined
  /** Only what this key did. */
  fingerprint?: string | undefined
  /** With its layers. */
  environment?: string | undefined
  since?: number | undefined
  until?: number | undefined
  /** An entry's id, for the next page. */
  before?: number | undefined
  /** 100 unless given, and at most 1,000. */
  limit?: number | undefined
}

// PostgreSQL refuses a NUL in text.
const kept = (text: string | undefined) => text?.slice(0, 1200).replaceAll('\0', '') ?? null

export const auditRow = (event: AuditEvent, at: number) => ({
  at,
  action: event.action,
  project_id: kept(event.project),
  account_id: kept(event.account),
  actor: kept(event.actor),
  fingerprint: kept(event.fingerprint),
  environment: kept(event.environment),
  detail: kept(event.detail),
  address: event.address,
})

/** How many entries one query of a search may look at. SQLite's queries hold up the whole process; D1 counts them. */
const STRETCH: Record<Dialect, number> = { sqlite: 5000, postgres: 50_000, d1: 100_000 }

const entryOf = (row: Selectable<Tables['audit']>): AuditEntry => ({
  id: row.id,
  time: new Date(row.at).toISOString(),
  action: row.action,
  project: row.project_id ?? undefined,
  account: row.account_id ?? undefined,
  actor: row.actor ?? undefined,
  // Worked out here, so that it holds for the entries of every release. A member's own request has a detail.
  standing: row.action === 'register' && row.fingerprint && !row.detail ? 'stranger' : undefined,
  fingerprint: row.fingerprint ?? undefined,
  environment: row.environment ?? undefined,
  detail: row.detail ?? undefined,
  address: row.address,
})

export function createAudit({ db, dialect }: Database, now: () => number) {
  /** For a `batch`, so that a change and its entry are stored together. */
  const statement = (event: AuditEvent) => db.insertInto('audit').values(auditRow(event, now()))
  // However many searches there are, they take one connection, and one stretch between other requests.
  const inTurn = dialect === 'd1' ? <T>(work: () => Promise<T>) => work() : inTurns()

  /** The matches among the next entries below `before`, and where the search goes on if there are older ones. */
  async function searchStretch(filter: AuditFilter, before: number | undefined, limit: number) {
    const { project, account, action, actor, environment, since, until } = filter
    let query = db.selectFrom('audit').orderBy('id', 'desc')
    if (project !== undefined) query = query.where('project_id', '=', project)
    if (before !== undefined) query = query.where('id', '<', before)
    const last = await query.select('id').limit(1).offset(STRETCH[dialect]).executeTakeFirst()
    if (last) query = query.where('id', '>=', last.id)
    if (account !== undefined) query = query.where('account_id', '=', account)
    if (filter.fingerprint) query = query.where('fingerprint', '=', filter.fingerprint)
    if (action) query = query.where('action', '=', action)
    if (actor) query = query.where((row) => row.or([row('actor', '=', actor), row('fingerprint', '=', actor)]))
    if (environment) {
      const layer = `${environment} (`
      query = query.where((row) =>
        row.or([
          row('environment', '=', environment),
          row(row.fn('substr', ['environment', row.lit(1), row.lit(layer.length)]), '=', layer),
        ]),
      )
    }
    if (since !== undefined) query = query.where('at', '>=', since)
    if (until !== undefined) query = query.where('at', '<', until)
    return { rows: await query.selectAll().limit(limit).execute(), next: last?.id }
  }

  return {
    statement,
    record: async (event: AuditEvent): Promise<void> => void (await statement(event).execute()),

    /** Newest first. Who may see them is the caller's to check. */
    async list(filter: AuditFilter): Promise<AuditEntry[]> {
      const limit = Math.min(filter.limit ?? 100, 1000)
      const entries: AuditEntry[] = []
      let { before } = filter
      do {
        const { rows, next } = await inTurn(() => searchStretch(filter, before, limit - entries.length))
        entries.push(...rows.map(entryOf))
        before = next
      } while (before !== undefined && entries.length < limit)
      return entries
    },
  }
}

export type Audit = ReturnType<typeof createAudit>
