import type { Socket } from 'node:net'
import { Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import type { Database } from './database.js'
import type { Tables } from './tables.js'

const BIGINT = 20
const READ_ONLY = '25006'

/** A failover may leave a connection open with nobody at its other end. */
const SILENCE_MS = 15_000
/** How long the database gets to see a connection off. */
const CLOSING_MS = 500

// The database gives up first, and so frees the locks of a transaction that was cut off from us. These are set here and
// not on connecting, which a pooler would refuse.
const BEGIN = `begin; set local statement_timeout = ${SILENCE_MS - 1000}; set local idle_in_transaction_session_timeout = 10000`

const socketOf = (client: pg.PoolClient) => (client as unknown as pg.Client).connection.stream as Socket

/** With `isPatient`, a query may take any time, as an operator's report may need. */
export function openPostgres(url: string, isPatient = false): Database {
  const types = new pg.TypeOverrides()
  types.setTypeParser(BIGINT, Number)
  const pool = new pg.Pool({
    connectionString: url,
    types,
    max: 10,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 5000,
  })
  const sockets = new Set<Socket>()
  /** They all lead to the same place, and finding that out for each in turn would take minutes. */
  const dropAll = (reason: string) => {
    for (const socket of sockets) socket.destroy(new Error(reason))
  }
  // A connection that breaks is replaced, and its query fails; without a listener it would end the process.
  pool.on('error', () => {})
  pool.on('connect', (client) => {
    client.on('error', () => {})
    const socket = socketOf(client)
    sockets.add(socket)
    socket.on('close', () => sockets.delete(socket))
    socket.on('timeout', () => dropAll(`the database was silent for ${SILENCE_MS / 1000} seconds`))
  })
  pool.on('acquire', (client) => socketOf(client).setTimeout(isPatient ? 0 : SILENCE_MS))
  pool.on('release', (_, client) => socketOf(client).setTimeout(0))

  return {
    dialect: 'postgres',
    db: new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) }),
    async batch(statements) {
      const queries = statements.map((statement) => statement.compile())
      const client = await pool.connect()
      let isBroken = false
      try {
        await client.query(BEGIN)
        const results = []
        for (const { sql, parameters } of queries) {
          const { rows, rowCount } = await client.query(sql, [...parameters])
          results.push({ rows, numAffectedRows: BigInt(rowCount ?? 0) })
        }
        await client.query('commit')
        return results
      } catch (error) {
        // A primary that became a standby. New connections find the one that took its place.
        if (Object(error).code === READ_ONLY) dropAll('the database takes no writes')
        await client.query('rollback').catch(() => {
          isBroken = true
        })
        throw error
      } finally {
        client.release(isBroken)
      }
    },
    async close() {
      setTimeout(dropAll, CLOSING_MS, 'the server is stopping').unref()
      await pool.end()
    },
  }
}
