// One writer's process. It asks for a number, makes that write, and reports how it ended, until it is stopped.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { CoffretError } from '../packages/base/dist/index.js'
import { openVault } from '../packages/env/dist/index.mjs'
import { openFiles, pruneWithFiles } from '../packages/project/dist/checkout/index.js'
import { Project } from '../packages/project/dist/index.js'
import { createToken } from '../packages/project/dist/manage/index.js'
import { targetOf } from '../packages/project/dist/variables/index.js'
import { pruneLeftovers } from '../packages/vault/dist/internal.js'
import { fillableDisk } from './disk.mjs'
import { contentFor, valueFor } from './random.mjs'

const [job, id, seed] = process.argv.slice(2)
const disk = fillableDisk()
const VERSIONS_KEPT = 10

async function inProject(use) {
  const project = Project.open({ cwd: process.cwd(), env: process.env, warn() {} })
  try {
    return await use(project, await project.session())
  } finally {
    await project.close()
  }
}

let vault

/** Each resolves, once its write is acknowledged, to what must be found afterwards. */
const JOBS = {
  async variables(name, number) {
    vault ??= await openVault()
    const { version } = await vault.update((draft) => {
      draft.set(name, valueFor(seed, name))
      draft.set(`${id}_LATEST`, String(number))
    })
    return { variable: name, version }
  },

  files(name) {
    const file = `${id}/${name}`
    disk.unhindered(() => {
      mkdirSync(id, { recursive: true })
      writeFileSync(`${id}.partial`, contentFor(seed, file))
      renameSync(`${id}.partial`, file)
    })
    return inProject(async (project, session) => {
      const files = await openFiles(project, session)
      await files.add([id])
      const { version, conflicts, unsteady } = await files.push()
      if (conflicts.length + unsteady.length > 0) throw new Error('a file that nobody else writes was not pushed')
      return { file, version }
    })
  },

  /** Prunes behind the other writers, and now and then adds a reader, which encrypts the environment again. */
  upkeep: (name, number) =>
    inProject(async (project, session) => {
      if (number % 3 === 0) {
        await createToken(project, session, { name, names: ['development'] })
        return { member: name }
      }
      await pruneWithFiles(session, targetOf(project, session), VERSIONS_KEPT)
      await pruneLeftovers(session)
      return { pruned: true }
    }),
}

process.on('disconnect', () => process.exit())
process.on('message', async ({ write, room }) => {
  if (write === undefined) return disk.fillAfter(room)
  try {
    process.send({ acknowledged: { writer: id, number: write, ...(await JOBS[job](`${id}_${write}`, write)) } })
  } catch (error) {
    const isWorded = error instanceof CoffretError
    process.send({
      refused: isWorded ? { code: error.code, text: error.reason } : { code: 'crash', text: error.stack },
    })
  }
})
process.send({})
