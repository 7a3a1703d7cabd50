import { CoffretError, systemCode } from '@coffret/base'
import type { Database } from '../database/database.js'

export const isPostgres = (location: string): boolean => /^postgres(ql)?:\/\//.test(location)

export async function openDatabase(location: string, { isPatient = false } = {}): Promise<Database> {
  return isPostgres(location)
    ? (await import('../database/postgres.js')).openPostgres(location, isPatient)
    : (await import('../database/sqlite.js')).openSqlite(location)
}

export function databaseError(error: unknown, location: string): CoffretError {
  if (error instanceof CoffretError) return error
  const cause = Object(error).message || systemCode(error)
  return isPostgres(location)
    ? new CoffretError(
        'unreachable',
        `cannot use the PostgreSQL database: ${cause}`,
        'Check the URL, that the database exists, and that its user may create tables.',
      )
    : new CoffretError(
        'failure',
        `cannot use the database ${location}: ${cause}`,
        'Check the disk, or restore the file from a backup.',
      )
}
