import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { closeSync, existsSync, fsyncSync, openSync, renameSync, rmSync } from 'node:fs'
import { CoffretError, fileError, systemCode } from '@coffret/base'
import { sql } from 'kysely'
import type { Database } from '../database/database.js'

function dumpPostgres(location: string, output: number): void {
  // The password goes in a variable, which the process list does not show.
  const url = new URL(location)
  const password = url.searchParams.get('password') ?? decodeURIComponent(url.password)
  url.password = ''
  url.search = url.search
    .slice(1)
    .split('&')
    .filter((pair) => !/^(password|uselibpqcompat)=/.test(pair))
    .join('&')
  const { error, status, stderr } = spawnSync('pg_dump', ['--format=custom', '--no-password', '--dbname', url.href], {
    env: { ...process.env, ...(password && { PGPASSWORD: password }) },
    stdio: ['ignore', output, 'pipe'],
    encoding: 'utf8',
  })
  if (status === 0) return
  const cause = error ? `cannot run pg_dump (${systemCode(error)})` : stderr.trim() || 'pg_dump was stopped'
  throw new CoffretError('failure', cause, "A backup needs PostgreSQL's pg_dump, no older than the database's server.")
}

/** Writes a consistent copy, which only its owner can read. The file appears whole or not at all. */
export async function backUp({ db, dialect }: Database, location: string, file: string): Promise<void> {
  if (existsSync(file)) throw new CoffretError('failure', `${file} already exists`, 'Choose a new name.')
  const partial = `${file}.${randomBytes(4).toString('hex')}.partial`
  try {
    const output = openSync(partial, 'wx', 0o600)
    try {
      if (dialect === 'postgres') dumpPostgres(location, output)
      else await sql`vacuum into ${partial}`.execute(db)
      fsyncSync(output)
    } finally {
      closeSync(output)
    }
    renameSync(partial, file)
  } catch (error) {
    rmSync(partial, { force: true })
    throw Object(error).syscall ? fileError(error, 'write', file) : error
  }
}
