import { execFile } from 'node:child_process'
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { buildSync } from 'esbuild'
import { formatPrivateKey, generateKey } from '../packages/crypto/dist/index.js'
import { scratchUser } from '../scripts/lib/scratch-user.mjs'
import { cli, root } from '../scripts/lib/workspace.mjs'
import { audit } from './audit.mjs'
import { FAULTS } from './faults.mjs'
import { Cluster } from './postgres.mjs'
import { seeded } from './random.mjs'
import { SERVERS, Server } from './servers.mjs'
import { until, Writer } from './writers.mjs'

const JOBS = { V1: 'variables', V2: 'variables', F1: 'files', F2: 'files', U1: 'upkeep' }

async function startProxy(port) {
  const entryPoints = [join(root, 'test/support/proxy.ts')]
  const [{ text }] = buildSync({ entryPoints, format: 'esm', write: false }).outputFiles
  return (await import(`data:text/javascript,${encodeURIComponent(text)}`)).startProxy(port)
}

/** A home and a working folder of its own. */
function machineIn(folder, name, variables, cwd = join(folder, name, 'app')) {
  mkdirSync(cwd, { recursive: true })
  const env = { ...scratchUser(join(folder, name, 'home'), 'alice'), ...variables }
  const coffret = async (...args) =>
    (await promisify(execFile)(process.execPath, [cli, ...args], { cwd, env, maxBuffer: 2 ** 28 })).stdout
  return { cwd, env, coffret }
}

/** Soaks one backend in an empty folder. Resolves to the counts, and to whatever went wrong. */
export async function trial(backend, folder, { seed, rounds }) {
  const kind = SERVERS[backend]
  const shared = { ...kind?.env, COFFRET_IDENTITY: join(folder, 'key') }
  writeFileSync(shared.COFFRET_IDENTITY, formatPrivateKey(generateKey(), 'soak'), { mode: 0o600 })
  const founder = machineIn(folder, 'founder', shared)
  const database = kind?.hasDatabase ? await new Cluster().start() : undefined
  const server =
    kind && new Server(kind, join(folder, 'server'), { ...founder.env, COFFRET_SERVER_DATABASE: database?.url })
  const writers = []
  let proxy
  try {
    await server?.start()
    proxy = server && (await startProxy(server.port))
    await founder.coffret('init', ...(kind ? ['--backend', kind.url(proxy.port)] : []))
    const checkout = (name) => {
      const elsewhere = kind ? {} : { COFFRET_BACKEND: `file:${join(founder.cwd, '.coffret')}` }
      const machine = machineIn(folder, name, { ...shared, ...elsewhere })
      copyFileSync(join(founder.cwd, 'coffret.json'), join(machine.cwd, 'coffret.json'))
      return machine
    }
    for (const [id, job] of Object.entries(JOBS)) {
      // Writers of variables share a machine, and race for its notes and its offline copy too.
      writers.push(new Writer({ job, id, seed, ...(job === 'variables' ? founder : checkout(id)) }))
      writers.at(-1).start()
    }

    const problems = () => writers.flatMap((writer) => writer.problems)
    const untilOrBroken = (what, condition) => until(what, () => problems().length > 0 || condition())
    // Quick writers rest once they have shown that they can write, so a slow one cannot lose its swap for ever.
    const everyoneWrites = () => {
      for (const writer of writers) writer.restAfter(3)
      return untilOrBroken('every writer to succeed again', () => writers.every(({ isResting }) => isResting))
    }
    const stage = { writers, server, database, proxy, random: seeded(seed, backend), until: untilOrBroken }
    const faults = Object.entries(FAULTS).filter(([, fault]) => fault.applies(stage))
    const counts = Object.fromEntries(faults.map(([name]) => [name, 0]))
    await everyoneWrites()
    for (let round = 0; round < rounds && problems().length === 0; round++) {
      for (const [name, fault] of stage.random.shuffle(faults)) {
        for (const writer of writers) writer.restAfter()
        counts[name] += await fault.inject(stage)
        await everyoneWrites()
      }
    }
    for (const writer of writers) writer.restAfter(0)
    await until('the last writes', () => writers.every(({ isWriting }) => !isWriting))

    // What was acknowledged has to be on the server's disk, not only in its memory.
    await server?.kill()
    await server?.start()
    const found = await audit(checkout('auditor'), writers, seed)
    return { counts: { ...tally(writers), ...counts }, problems: [...new Set(problems()), ...found] }
  } finally {
    await Promise.all([...writers.map((writer) => writer.kill()), proxy?.close(), server?.kill()])
    await database?.stop()
  }
}

function tally(writers) {
  const acknowledged = writers.flatMap((writer) => writer.acknowledged)
  const having = (field) => acknowledged.filter((write) => write[field]).length
  return {
    'variable writes': having('variable'),
    'file pushes': having('file'),
    'members added': having('member'),
    prunes: having('pruned'),
    'writes refused': writers.flatMap(({ refused }) => refused).length,
    'writes interrupted': writers.reduce((sum, { interrupted }) => sum + interrupted, 0),
  }
}
