import { closeSync, openSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileError } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import type { CompiledQuery, QueryResult } from 'kysely'
import Libsql from 'libsql'
import { Recent } from '../recent.js'
import type { Database } from './database.js'
import { sqliteKysely } from './sqlite-dialect.js'

const RETURNS_ROWS = /^\s*(select|with|pragma)\b|\breturning\b/i

const WRITES = /^\s*(insert|update|delete)\b/i
const BUSY_MS = 10_000
const SQLITE_BUSY = 5

/** Waits for another program's lock here, since SQLite's own waiting would stop the whole process, signals included. */
async function whenFree<T>(work: () => T): Promise<T> {
  for (let waited = 0; ; waited += 20) {
    try {
      return work()
    } catch (error) {
      if ((Object(error).rawCode & 0xff) !== SQLITE_BUSY || waited >= BUSY_MS) throw error
    }
    await sleep(20)
  }
}

export function openSqlite(path: string): Database {
  try {
    makeFolders(dirname(path), 0o700)
    closeSync(openSync(path, 'a', 0o600))
  } catch (error) {
    throw fileError(error, 'open', path)
  }
  const sqlite = new Libsql(path)
  const setting = (name: string) => Object(sqlite.prepare(`pragma ${name}`).all()[0])[name]
  sqlite.exec(`pragma busy_timeout = ${BUSY_MS}`)
  if (setting('page_count') === 0) sqlite.exec('pragma auto_vacuum = full')
  sqlite.exec('pragma journal_mode = wal; pragma synchronous = full; pragma busy_timeout = 0')
  const prepared = new Recent<{ statement: Libsql.Statement; returnsRows: boolean }>(500)

  function execute({ sql, parameters }: CompiledQuery): QueryResult<unknown> {
    const { statement, returnsRows } =
      prepared.get(sql) ?? prepared.set(sql, { statement: sqlite.prepare(sql), returnsRows: RETURNS_ROWS.test(sql) })
    // libsql ends the process on a parameter of a type that it does not know.
    const values = parameters.map((value) => {
      if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length)
      if (value === null || ['string', 'number', 'bigint'].includes(typeof value)) return value
      throw new TypeError(`SQLite cannot store a value of type ${typeof value}`)
    })
    if (returnsRows) return { rows: statement.all(values) }
    return { rows: [], numAffectedRows: BigInt(statement.run(values).changes) }
  }

  function transact(queries: CompiledQuery[]): QueryResult<unknown>[] {
    sqlite.exec('begin immediate')
    try {
      const results = queries.map(execute)
      sqlite.exec('commit')
      return results
    } catch (error) {
      if (sqlite.inTransaction) sqlite.exec('rollback')
      throw error
    }
  }

  // A write takes the lock first, so that no prepared statement is left halfway by meeting one.
  const run = (query: CompiledQuery) =>
    WRITES.test(query.sql) ? (transact([query])[0] as QueryResult<unknown>) : execute(query)
  const reclaim = () => void sqlite.exec('pragma wal_checkpoint(truncate)')

  return {
    dialect: 'sqlite',
    db: sqliteKysely((query) => whenFree(() => run(query))),
    async batch(statements) {
      const queries = statements.map((statement) => statement.compile())
      return whenFree(() => transact(queries))
    },
    reclaim,
    makeShrinkable(announce) {
      if (setting('auto_vacuum') !== 0) return
      announce()
      try {
        sqlite.exec('pragma auto_vacuum = full; vacuum')
      } finally {
        reclaim()
      }
    },
    async close() {
      reclaim()
      sqlite.close()
    },
  }
}
