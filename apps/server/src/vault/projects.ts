import { labelOf, type Member, refOf } from '@coffret/vault/server'
import type { Database } from '../database/database.js'
import type { Logs } from './logs.js'
import { Storage } from './storage.js'

export type { Member }

export interface Device extends Pick<Member, 'name' | 'fingerprint' | 'kind' | 'admin'> {
  /** `pending` has only asked to join; `revoked` was removed from the access log. */
  status: 'active' | 'pending' | 'revoked'
  blocked: boolean
  /** An admin added this key for someone else, who has not said that it is theirs. */
  unconfirmed?: boolean | undefined
  /** When it was added, or asked. Times are ISO 8601. */
  since: string
  lastSeen: string | undefined
  lastAddress: string | undefined
}

export interface TimelineEntry {
  id: string
  number: number
  author: string
  fingerprint: string
  time: string
  size: number
  isHead: boolean
}

const iso = (time: number) => new Date(time).toISOString()

/** Coffret projects as the dashboard shows them. Their owner and name are in the `projects` table. */
export function createProjects({ db }: Database, logs: Logs) {
  const logOf = (project: string) => logs.current(project)

  return {
    /** The verified access log; undefined for a project that is not here. */
    logOf,

    /** Every environment, with its newest version. */
    async environments(project: string) {
      const log = await logOf(project)
      if (!log) return []
      return Promise.all(
        log.environments.map(async (environment) => ({
          id: environment.id,
          name: environment.name,
          layer: environment.layer,
          personal: environment.personal,
          latest: (await this.timeline(project, environment.id, { limit: 1 }))[0],
        })),
      )
    },

    /** An environment's versions, newest first; `before` is a version's number. */
    async timeline(project: string, id: string, page: { before?: number | undefined; limit?: number } = {}) {
      const log = await logOf(project)
      const environment = log?.environments.find((each) => each.id === id)
      if (!log || !environment) return []
      const [heads = []] = await new Storage(db, project).refs([refOf(environment)])
      const rows = await db
        .selectFrom('versions')
        .selectAll()
        .where('project_id', '=', project)
        .where('environment_id', '=', id)
        .where('is_published', '=', 1)
        .where('number', '<', page.before ?? Number.MAX_SAFE_INTEGER)
        .orderBy('number', 'desc')
        .limit(Math.min(page.limit ?? 50, 1000))
        .execute()
      return rows.map(
        ({ key, number, author, at, size }): TimelineEntry => ({
          id: key.slice(-64),
          number,
          author: log.signerOf(author),
          fingerprint: author,
          time: iso(at),
          size,
          isHead: heads.includes(key.slice(-64)),
        }),
      )
    },

    /** Members past and present, then the devices that ask to join, then other keys that are blocked. */
    async devices(project: string): Promise<Device[]> {
      const log = await logOf(project)
      if (!log) return []
      const rows = await db.selectFrom('devices').selectAll().where('project_id', '=', project).execute()
      const requests = await db.selectFrom('requests').selectAll().where('project_id', '=', project).execute()
      const seen = new Map(rows.map((row) => [row.fingerprint, row]))
      const pending = new Map(requests.map((row) => [row.fingerprint, row]))
      for (const fingerprint of log.members.keys()) pending.delete(fingerprint)
      const members = [...log.everyone.values()].filter(({ fingerprint }) => !pending.has(fingerprint))
      return [
        ...members.map((member): Device => {
          const { fingerprint, kind, admin, time, confirmed } = member
          const row = seen.get(fingerprint)
          return {
            name: labelOf(member),
            fingerprint,
            kind,
            admin,
            ...(!confirmed && { unconfirmed: true }),
            status: log.members.has(fingerprint) ? 'active' : 'revoked',
            blocked: row?.blocked === 1,
            since: time,
            lastSeen: row?.last_seen_at ? iso(row.last_seen_at) : undefined,
            lastAddress: row?.last_address ?? undefined,
          }
        }),
        ...[...pending.values()].map(
          ({ name, fingerprint, at, address }): Device => ({
            name,
            fingerprint,
            kind: 'device',
            admin: false,
            status: 'pending',
            blocked: seen.get(fingerprint)?.blocked === 1,
            since: iso(at),
            lastSeen: iso(at),
            lastAddress: address,
          }),
        ),
        // A block outlasts its request, and must stay in sight to be lifted.
        ...rows
          .filter(({ blocked, fingerprint }) => blocked && !pending.has(fingerprint) && !log.everyone.has(fingerprint))
          .map(
            ({ fingerprint, last_seen_at, last_address }): Device => ({
              name: 'former request',
              fingerprint,
              kind: 'device',
              admin: false,
              status: 'revoked',
              blocked: true,
              since: log.records[0]?.time ?? iso(0),
              lastSeen: last_seen_at ? iso(last_seen_at) : undefined,
              lastAddress: last_address ?? undefined,
            }),
          ),
      ]
    },

    /** A blocked key gets 403 from its next request on, on every instance. The caller writes the audit entry. */
    async setBlocked(project: string, fingerprint: string, isBlocked: boolean): Promise<void> {
      const blocked = Number(isBlocked)
      await db
        .insertInto('devices')
        .values({ project_id: project, fingerprint, blocked })
        .onConflict((conflict) => conflict.columns(['project_id', 'fingerprint']).doUpdateSet({ blocked }))
        .execute()
    },
  }
}

export type Projects = ReturnType<typeof createProjects>
