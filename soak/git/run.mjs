// npm run soak:git -- [--seed N] [--histories N] [--operations N]
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { ensureBuilt } from '../../scripts/lib/workspace.mjs'

const number = (value) => ({ type: 'string', default: value })
const { values } = parseArgs({ options: { seed: number('1'), histories: number('200'), operations: number('50') } })
const [first, histories, operations] = [values.seed, values.histories, values.operations].map(Number)

ensureBuilt()
const { simulate } = await import('./simulation.mjs')
const counts = { differences: 0 }
for (let seed = first; seed < first + histories; seed++) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), `coffret-soak-git-${seed}-`)))
  try {
    await simulate(folder, seed, operations, counts)
    rmSync(folder, { recursive: true, force: true })
  } catch (error) {
    counts.differences++
    writeFileSync(join(folder, 'steps.txt'), `${error.steps}\n${error.cause.stack}\n`)
    console.error(`${error.message}\n  The repository and the steps are kept in ${folder}.`)
  }
}
const figures = Object.entries(counts).map(([name, count]) => `${count} ${name}`)
console.log(`git: ${figures.join(', ')}`)
process.exitCode = counts.differences > 0 ? 1 : 0
