import { sql } from 'kysely'
import type { Migration } from '../database/migrate.js'

// Every token and code is stored as its SHA-256, so a copy of these tables signs nobody in.
declare module '../database/tables.js' {
  interface Tables {
    accounts: { id: string; email: string; password: string; admin: number; created_at: number }
    invitations: {
      id: string
      purpose: 'first' | 'join' | 'reset'
      email: string | null
      made_by: string | null
      expires_at: number
    }
    sessions: {
      id: string
      account_id: string
      kind: 'browser' | 'cli'
      address: string
      created_at: number
      expires_at: number
    }
    /** Terminals that wait for approval. `code` is shown to the user, and `secret` collects the token. */
    logins: {
      code: string
      secret: string
      client: string
      status: 'pending' | 'approved' | 'denied'
      account_id: string | null
      address: string
      created_at: number
    }
    /** `fingerprint` is the member's key that proved the link; a vaultdotenv project has none. */
    project_links: { account_id: string; project_id: string; fingerprint: string | null }
  }
}

export const migrationOf =
  (...statements: string[]): Migration =>
  (db) =>
    statements.map((text) => ({ compile: () => sql.raw(text).compile(db) }))

export const migrations = [
  migrationOf(
    `create table accounts (id text primary key, email text not null unique, password text not null,
      admin integer not null, created_at bigint not null)`,
    `create table invitations (id text primary key, purpose text not null, email text, made_by text,
      expires_at bigint not null)`,
    `create table sessions (id text primary key, account_id text not null, kind text not null, address text not null,
      created_at bigint not null, expires_at bigint not null)`,
    'create index sessions_by_account on sessions (account_id)',
    `create table logins (code text primary key, secret text not null unique, client text not null,
      status text not null, account_id text, address text not null, created_at bigint not null)`,
    `create table project_links (account_id text not null, project_id text not null, fingerprint text,
      primary key (account_id, project_id))`,
  ),
]
