import { execFile } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { copyFileSync, readdirSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import Libsql from 'libsql'
import { expect, it } from 'vitest'
import { scratch } from '../../../test/support'
import { AUDIT_FORMATS } from '../../cli/src/reports/audit-export'
import { auditRow } from '../src/audit'
import { firstAccount, PASSWORD, Visitor } from './accounts/visitor'
import { serverBin } from './support/process'
import { newDatabase, onEachDatabase, startServer } from './support/server'
import { signed, siteAt, teamAt } from './support/vault'

const run = (program, ...args) =>
  new Promise((resolve) =>
    execFile(program, args, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr })),
  )
const operator = (database, ...args) =>
  run(
    process.execPath,
    serverBin,
    ...args,
    ...(database.startsWith('postgres:') ? ['--database', database] : ['--data', dirname(database)]),
  )

onEachDatabase(
  "the operator's commands",
  (dialect) => {
    it('list sizes, export sign-ins, unblock, and back up to a private file, beside the server', async () => {
      const server = await startServer(dialect, { open: true })
      const { database, url, services } = server
      const [small, team] = [await teamAt(url), await teamAt(url)]
      await team.alice.write({ BIG: randomBytes(50_000).toString('hex') })
      const { projects } = JSON.parse((await operator(database, 'projects', '--json')).stdout)
      expect(projects.map(({ id, bytes }) => [id, bytes > 50_000])).toEqual([
        [team.id, true],
        [small.id, false],
      ])

      await firstAccount(server)
      await new Visitor(url).try('sign-in', { email: PASSWORD, password: 'wrong' })
      await services.projects.setBlocked(team.id, team.alice.fingerprint, true)
      expect(await operator(database, 'unblock', team.id, team.alice.fingerprint)).toMatchObject({ code: 0 })
      const { stdout } = await operator(database, 'audit')
      expect(stdout.split('\n', 3).map((line) => JSON.parse(line))).toMatchObject([
        { action: 'unblock', project: team.id },
        { action: 'sign-in-failed' },
        { action: 'sign-in', actor: 'alice@example.test', detail: 'browser', address: '127.0.0.1' },
      ])
      expect(stdout).not.toContain(PASSWORD)

      const file = join(scratch(), 'coffret.db')
      expect(await operator(database, 'backup', file)).toMatchObject({ code: 0, stderr: '' })
      expect([readdirSync(dirname(file)), statSync(file).mode & 0o777]).toEqual([['coffret.db'], 0o600])
      expect((await operator(database, 'backup', file)).stderr).toContain('already exists')
      const restored = dialect === 'sqlite' ? file : await newDatabase(dialect)
      if (dialect === 'postgres') await run('pg_restore', '--no-owner', '--dbname', restored, file)
      team.site = siteAt((await startServer(dialect, { database: restored })).url)
      expect((await team.alice.read()).BIG).toHaveLength(100_000)
    })
  },
  ['sqlite', 'postgres'],
)

it('backs up no database that is not there', async () => {
  const folder = scratch()
  const result = await operator(join(folder, 'coffret.db'), 'backup', join(folder, 'copy'))
  expect([result.code, result.stderr, readdirSync(folder)]).toEqual([1, expect.stringContaining('no database'), []])
})

it.each(['new', 'of the first release'])('shrinks an SQLite file that is %s when objects go', async (age) => {
  const database = await newDatabase('sqlite')
  if (age !== 'new') copyFileSync(new URL('fixtures/schema-1.db', import.meta.url), database)
  const { url, sweep } = await startServer('sqlite', { open: true, database })
  const team = await teamAt(url)
  const backend = team.backendFor(team.alice.key)
  const size = async () => sweep().then(() => statSync(database).size + statSync(`${database}-wal`).size)
  await backend.putObjects([{ key: 'probe/large', bytes: randomBytes(4_000_000) }])
  const before = await size()
  await backend.deleteObjects(['probe/large'])
  expect(before - (await size())).toBeGreaterThan(3_500_000)
})

it("waits for another program's lock on SQLite without standing still, and is unhealthy meanwhile", async () => {
  const { url, database } = await startServer('sqlite', { open: true })
  const { alice } = await teamAt(url)
  const other = new Libsql(database)
  other.exec('begin immediate')
  const [writing, page] = [alice.write({ A: '1' }), fetch(`${url}/`)]
  expect((await fetch(`${url}/health`)).status).toBe(503)
  other.exec('rollback')
  await writing
  expect([await alice.read(), (await page).status, (await fetch(`${url}/health`)).status]).toEqual([
    { A: '1' },
    200,
    200,
  ])
})

it('finds every match of a search that takes several stretches', async () => {
  const { services, db } = await startServer()
  const rows = Array.from({ length: 12_000 }, (_, index) =>
    auditRow(
      { action: index % 1000 === 998 || index % 1000 === 999 ? 'rare' : 'read', project: 'p', address: '' },
      index,
    ),
  )
  for (let at = 0; at < rows.length; at += 1000)
    await db
      .insertInto('audit')
      .values(rows.slice(at, at + 1000))
      .execute()
  const ids = rows.flatMap(({ action }, index) => (action === 'rare' ? index + 1 : [])).reverse()
  const found = async (filter) =>
    (await services.audit.list({ project: 'p', action: 'rare', ...filter })).map(({ id }) => id)
  expect([await found(), await found({ limit: 13, before: ids[0] })]).toEqual([ids, ids.slice(1, 14)])
})

it('writes CSV in which text stays text', () => {
  const actorOf = (actor) => AUDIT_FORMATS.csv.line({ id: 1, time: 't', actor }).slice(8, -20)
  expect(['=1+1', ' @a', '-2', '007', '1e5', '1-2', 'TRUE', 'a,"b"\n=c', 'zoë'].map(actorOf)).toEqual(
    ["'=1+1", "' @a", "'-2", "'007", "'1e5", "'1-2", "'TRUE", 'a,""b"" =c', 'zoë'].map((text) => `"${text}"`),
  )
})

onEachDatabase(
  'a refusal',
  (dialect) => {
    it("carries the server's time", async () => {
      const { url } = await startServer(dialect, { open: true })
      const { alice } = await teamAt(url)
      const late = await signed(alice, 'refs/get', { names: [] }, { now: Date.now() - 3_600_000 }).to(url)
      for (const { headers } of [late, await fetch(`${url}/nothing`), await fetch(`${url}/dashboard/api/projects`)]) {
        expect(Math.abs(Date.parse(headers.get('date')) - Date.now())).toBeLessThan(120_000)
      }
    })
  },
  ['sqlite', 'd1'],
)
