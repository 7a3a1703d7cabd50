import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { CoffretError, systemCode } from '@coffret/base'
import { SCHEMAS } from '../app.js'
import { createAudit } from '../audit.js'
import type { Database } from '../database/database.js'
import { requireKnown } from '../database/migrate.js'
import { MIB } from '../sizes.js'
import { storedBytes } from '../usage.js'
import { backUp } from './backup.js'
import { databaseError, isPostgres, openDatabase } from './open.js'

/** What the operator asks for, in place of serving. */
export interface Order {
  command: keyof typeof COMMANDS
  operands: string[]
  json: boolean
  database: string
}

/** Yields the lines to print. */
type Command = (database: Database, order: Order) => AsyncIterable<string>

/** Names come from users, and must not steer the operator's terminal. */
const escaped = (text: string) =>
  text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/** Largest first. */
async function listProjects({ db }: Database) {
  const [finished, unfinished, foreign] = await Promise.all([
    db.selectFrom('projects').select(['id', 'name', 'account_id']).execute(),
    db.selectFrom('drafts').select(['project_id as id', 'account_id']).execute(),
    db.selectFrom('vde_projects').select(['id', 'name']).execute(),
  ])
  const accounts = await db.selectFrom('accounts').select(['id', 'email']).execute()
  const emails = new Map<string | null, string>(accounts.map(({ id, email }) => [id, email]))
  const rows = [
    ...finished.map((row) => ({ ...row, kind: 'coffret' as const })),
    ...unfinished.map((row) => ({ ...row, name: '(being uploaded)', kind: 'coffret' as const })),
    ...foreign.map((row) => ({ ...row, account_id: null, kind: 'vaultdotenv' as const })),
  ]
  const projects = []
  for (const { id, kind, name, account_id } of rows) {
    projects.push({ id, kind, name, creator: emails.get(account_id) ?? null, bytes: await storedBytes(db, kind, id) })
  }
  return projects.sort((a, b) => b.bytes - a.bytes)
}

async function* projects(database: Database, { json }: Order): AsyncGenerator<string, void, void> {
  const list = await listProjects(database)
  if (json) return yield JSON.stringify({ projects: list })
  const rows = [
    ['MiB', 'ID', 'KIND', 'CREATOR', 'NAME'],
    ...list.map(({ id, kind, name, creator, bytes }) => [
      (bytes / MIB).toFixed(2),
      id,
      kind,
      creator ?? '-',
      name ?? '-',
    ]),
  ]
  const widths = [0, 1, 2, 3].map((column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0))
  for (const row of rows) yield row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')
}

async function* audit(database: Database, { operands: [project] }: Order) {
  const { list } = createAudit(database, Date.now)
  let before: number | undefined
  do {
    const page = await list({ project, before, limit: 1000 })
    if (project && page.length === 0 && before === undefined) {
      throw new CoffretError('failure', 'no project has that id', '`coffret-server projects` lists the ids.')
    }
    for (const entry of page) yield JSON.stringify(entry)
    before = page.at(-1)?.id
  } while (before !== undefined)
}

/** For when no account is left that could do it in the dashboard. */
async function* unblock(database: Database, { operands: [project = '', fingerprint = ''] }: Order) {
  const { db, batch } = database
  const blocked = db.selectFrom('devices').select('fingerprint').where('project_id', '=', project)
  const keys = (await blocked.where('blocked', '=', 1).execute()).map((row) => row.fingerprint)
  if (!keys.includes(fingerprint)) {
    const hint =
      keys.length > 0
        ? `These are: ${keys.join(', ')}`
        : 'No key is blocked there. `coffret-server projects` lists the ids.'
    throw new CoffretError('failure', 'that key is not blocked in that project', hint)
  }
  const event = { action: 'unblock', project, actor: "the server's operator", detail: fingerprint, address: 'local' }
  await batch([
    db
      .updateTable('devices')
      .set({ blocked: 0 })
      .where('project_id', '=', project)
      .where('fingerprint', '=', fingerprint),
    createAudit(database, Date.now).statement(event),
  ])
  yield `Unblocked ${fingerprint}`
}

async function* backup(database: Database, { operands: [file = ''], database: location }: Order) {
  await backUp(database, location, resolve(file))
  yield `Wrote ${resolve(file)}`
}

export const COMMANDS = {
  backup: { run: backup, takes: 'FILE', counts: [1] },
  projects: { run: projects, takes: '[--json]', counts: [0] },
  audit: { run: audit, takes: '[PROJECT]', counts: [0, 1] },
  unblock: { run: unblock, takes: 'PROJECT FINGERPRINT', counts: [2] },
} satisfies Record<string, { run: Command; takes: string; counts: number[] }>

/** Works beside a running server, and neither creates nor migrates a database. */
export async function carryOut(order: Order): Promise<void> {
  const { database: location, command } = order
  if (!isPostgres(location) && !existsSync(location)) {
    throw new CoffretError('failure', `there is no database at ${location}`, "Give the server's --data or --database.")
  }
  let database: Database | undefined
  try {
    database = await openDatabase(location, { isPatient: true })
    if (command !== 'backup') await requireKnown(database, SCHEMAS)
    const lines = Readable.from(COMMANDS[command].run(database, order)).map((line) => `${escaped(line)}\n`)
    await pipeline(lines, process.stdout, { end: false })
  } catch (error) {
    if (systemCode(error) !== 'EPIPE') throw databaseError(error, location)
  } finally {
    await database?.close()
  }
}
