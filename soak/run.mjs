// npm run soak -- [--seed N] [--rounds N] [BACKEND...]
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { ensureBuilt } from '../scripts/lib/workspace.mjs'
import { postgresProgram } from './postgres.mjs'
import { hasProgram } from './servers.mjs'

const BACKENDS = ['folder', 'redis', 's3', 'http', 'postgres']
const NEEDS = { redis: 'redis-server', postgres: postgresProgram('initdb') }
const MOST_SHOWN = 20

const options = { seed: { type: 'string', default: '1' }, rounds: { type: 'string', default: '10' } }
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const { seed } = values
const rounds = Number(values.rounds)
if (!(Number.isInteger(rounds) && rounds > 0) || positionals.some((name) => !BACKENDS.includes(name))) {
  console.error(`Usage: npm run soak -- [--seed N] [--rounds N] [${BACKENDS.join(' | ')}]...`)
  process.exit(2)
}

ensureBuilt()
const { trial } = await import('./trial.mjs')
// Servers are stopped on exit, which a signal alone would skip.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1))
if (!hasProgram('prlimit')) console.error("skipped: filling a server's disk (needs prlimit)")

let hasFailed = false
for (const backend of positionals.length > 0 ? positionals : BACKENDS) {
  if (NEEDS[backend] && !process.env.CI && !hasProgram(NEEDS[backend])) {
    console.error(`skipped: ${backend} (needs ${NEEDS[backend]})`)
    continue
  }
  const folder = realpathSync(mkdtempSync(join(tmpdir(), `coffret-soak-${backend}-`)))
  const { counts = {}, problems } = await trial(backend, folder, { seed, rounds }).catch((error) => ({
    problems: [error.stack],
  }))
  const figures = Object.entries(counts).map(([name, count]) => `${count} ${name}`)
  console.log(`${backend}: ${problems.length > 0 ? 'FAILED' : 'nothing lost'}; ${figures.join(', ')}`)
  if (problems.length === 0) {
    rmSync(folder, { recursive: true, force: true })
    continue
  }
  hasFailed = true
  for (const problem of problems.slice(0, MOST_SHOWN)) console.error(`  ${problem}`)
  if (problems.length > MOST_SHOWN) console.error(`  and ${problems.length - MOST_SHOWN} more`)
  console.error(`The store is kept in ${folder}. Again: npm run soak -- --seed ${seed} --rounds ${rounds} ${backend}`)
}
process.exit(hasFailed ? 1 : 0)
