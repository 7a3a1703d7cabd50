import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { coffret, project } from '../projects.mjs'

const SECRETS = 500
const FILES = 10_000
const ROUNDS = 5
const COPIES = 10

const digest = (seed, encoding) => createHash('sha256').update(String(seed)).digest(encoding)
const secret = (index) => digest(`secret ${index}`, index % 2 ? 'hex' : 'base64')

/** Lines full of ids, which keep beginning like some secret. One in a hundred has a real one. */
const logLine = (index) =>
  `2026-01-01T00:00:00Z info GET /api/orders/${index} 200 trace=${digest(index, 'hex').slice(0, 32)} ` +
  `session=${index % 100 ? digest(index, 'base64') : secret((index / 100) % SECRETS)}\n`

const sourceLine = (file, line) =>
  `export const handler${line} = (request) => respond(request, '${digest(`${file} ${line}`, 'hex').slice(0, 8)}')\n`

/** The median time of a whole command, in seconds. */
function seconds({ cwd, env }, [program, ...args], expected) {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now()
    const { status, stderr } = spawnSync(program, args, { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] })
    if (status !== expected.status || !stderr.includes(expected.says)) throw new Error(`${args[1]} failed: ${stderr}`)
    return (performance.now() - start) / 1000
  })
  return times.sort((a, b) => a - b)[ROUNDS >> 1]
}

export default function leaks(scratch) {
  const app = project(scratch, { count: 1 })
  function store(count) {
    const values = join(scratch, 'secrets.env')
    writeFileSync(values, Array.from({ length: count }, (_, index) => `SECRET_${index}=${secret(index)}\n`).join(''))
    app.call('push', '--file', values, '--yes')
  }

  function redaction(count) {
    store(count)
    const log = join(scratch, 'app.log')
    writeFileSync(log, Array.from({ length: 300_000 }, (_, index) => logLine(index)).join(''))
    const megabytes = (statSync(log).size * COPIES) / 1e6
    const command = coffret('run', '--redact', '--', 'cat', ...Array(COPIES).fill(log))
    const rate = megabytes / seconds(app, command, { status: 0, says: '' })
    const name = `\`run --redact\`, ${count} secrets, ${megabytes.toFixed(0)} MB of logs, start-up included`
    return { name, value: `${rate.toFixed(0)} MB/s`, target: count === SECRETS && '200 MB/s', isMet: rate >= 200 }
  }

  function scans() {
    for (let file = 0; file < FILES; file++) {
      const folder = join(app.cwd, 'src', String(file % 100))
      mkdirSync(folder, { recursive: true })
      const lines = Array.from({ length: 100 }, (_, line) => sourceLine(file, line))
      writeFileSync(join(folder, `${file}.js`), lines.join('') + (file === FILES - 1 ? `// ${secret(7)}\n` : ''))
    }
    for (const args of [['init'], ['add', 'src']]) spawnSync('git', args, app)
    return [['scan'], ['scan', '--staged']].map((args) => {
      const time = seconds(app, coffret(...args), { status: 1, says: `1 secret in ${FILES} ` })
      const name = `\`${args.join(' ')}\`, ${SECRETS} secrets, 10,000 files of 100 lines`
      return { name, value: `${time.toFixed(2)} s`, target: '3 s', isMet: time <= 3 }
    })
  }

  return { figures: () => [redaction(SECRETS), ...scans(), redaction(SECRETS * 10)] }
}
