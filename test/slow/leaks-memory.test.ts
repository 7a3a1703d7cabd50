// The peak memory of `scan` and of redaction, with an environment at its limits.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, it } from 'vitest'
import { bin, User } from '../support/cli'
import { describeWith, repository } from '../support/index'

const MOST_MIB = 512
const noise = (seed, length) =>
  createHash('shake256', { outputLength: length }).update(String(seed)).digest('base64').slice(0, length)

const REPORT =
  "process.on('exit', () => require('fs').writeFileSync('.git/peak', String(process.resourceUsage().maxRSS)))"
// No system starts a program with 16 MiB of variables, so the redactor is given them directly.
const REDACT = `
  import { createReadStream, readFileSync } from 'node:fs'
  import { createRedactor } from '${pathToFileURL(join(repository, 'packages/leaks/dist/index.js'))}'
  const secrets = Object.values(JSON.parse(readFileSync('values.json', 'utf8')))
  createReadStream('leaked.txt').pipe(createRedactor(secrets)).pipe(process.stdout)`

describeWith('git', `within ${MOST_MIB} MiB`, () => {
  it.each([
    ['20,000 values', 20_000, (seed) => `${noise(seed, 780)} 'é"$`],
    ['values of 1 MiB', 15, (seed) => noise(seed, 2 ** 20)],
    ['values of short lines', 15, (seed) => noise(seed, 900_000).replace(/.{16}(?=.)/g, '$&\n')],
  ])('%s', (title, count, make) => {
    const alice = new User()
    alice.git('init', '--quiet')
    alice.ok('init')
    const values = Array.from({ length: count }, (_, seed) => make(seed))
    alice.write('values.json', JSON.stringify(Object.fromEntries(values.map((value, at) => [`V${at}`, value]))))
    alice.ok('import', 'values.json')
    // Enough for the matcher to reach the most states that it keeps, several times.
    const leaked = values.slice(0, count / 5)
    alice.git('add', alice.write('leaked.txt', leaked.join('\n\n')))
    const measured = (name, ...args) => {
      const options = { cwd: alice.cwd, env: alice.env, encoding: 'utf8', maxBuffer: 2 ** 28 }
      const { stdout } = spawnSync(process.execPath, ['-r', alice.write('report.cjs', REPORT), ...args], options)
      const peak = Math.round(Number(alice.read('.git/peak')) / 1024)
      console.info(`${name}, ${title}: ${peak} MiB`)
      expect.soft(peak).toBeLessThan(MOST_MIB)
      return stdout
    }
    expect(JSON.parse(measured('scan', bin, 'scan', '--json')).findings).toHaveLength(leaked.length)
    expect(measured('redaction', alice.write('redact.mjs', REDACT))).toBe(
      Array(leaked.length).fill('[redacted]').join('\n\n'),
    )
  })
})
