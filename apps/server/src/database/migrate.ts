import { newerFormat } from '@coffret/base'
import type { Compilable, Kysely } from 'kysely'
import type { Database, Dialect } from './database.js'
import type { Tables } from './tables.js'

/** The statements of one step, which are applied together or not at all. A released step never changes. */
export type Migration = (db: Kysely<Tables>, dialect: Dialect) => Compilable[]

export interface Migrations {
  name: string
  migrations?: readonly Migration[]
}

const appliedIn = (db: Kysely<Tables>) => db.selectFrom('migrations').select(['module', 'number']).execute()

const levelIn = (rows: { module: string; number: number }[], name: string) =>
  Math.max(0, ...rows.filter(({ module }) => module === name).map(({ number }) => number))

/** The steps that have been applied. Throws if a newer version has added any. */
export async function requireKnown({ db }: Pick<Database, 'db'>, modules: readonly Migrations[]) {
  const applied = await appliedIn(db)
  for (const { name, migrations = [] } of modules) {
    const level = levelIn(applied, name)
    if (level > migrations.length) throw newerFormat(`the database's "${name}" schema`, level, migrations.length)
  }
  return applied
}

/** Brings each module's tables up to date. Any number of instances may do this at once. */
export async function migrate({ db, batch, dialect }: Database, modules: readonly Migrations[], now: number) {
  const create = db.schema
    .createTable('migrations')
    .ifNotExists()
    .addColumn('module', 'text', (column) => column.notNull())
    .addColumn('number', 'integer', (column) => column.notNull())
    .addColumn('applied_at', 'bigint', (column) => column.notNull())
    .addPrimaryKeyConstraint('migrations_key', ['module', 'number'])
  // PostgreSQL fails one of two instances that create it together.
  await create.execute().catch(() => create.execute())

  const applied = await requireKnown({ db }, modules)
  for (const { name, migrations = [] } of modules) {
    for (const [index, migration] of migrations.entries()) {
      if (index < levelIn(applied, name)) continue
      // The row comes first, so that a second instance waits on it and then fails without changing anything.
      const claim = db.insertInto('migrations').values({ module: name, number: index + 1, applied_at: now })
      await batch([claim, ...migration(db, dialect)]).catch(async (error) => {
        if (levelIn(await appliedIn(db), name) <= index) throw error
      })
    }
  }
}
