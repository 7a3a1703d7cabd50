import * as fs from 'node:fs'
import { join } from 'node:path'
import { memoryBackend } from '@coffret/backend'
import { sha256 } from '@coffret/crypto'
import { keptVersions, runTask, shape } from '@coffret/vault/internal'
import { expect, it, vi } from 'vitest'
import { scratch } from '../../../test/support'
import { Team } from '../../vault/test/behaviour/team'
import { pruneWithFiles } from '../src'
import { objectsOf } from '../src/job'
import { openNote } from '../src/machine/resume'
import { Manifest } from '../src/store/manifest'
import { contentsOf, Machine } from './support'

/** Fails the step numbered `at`. After a kill every later step fails too, so nothing is tidied up or saved. */
const fault = vi.hoisted(() => ({
  at: 0,
  steps: 0,
  isKill: false,
  step() {
    if (this.at === 0 || ++this.steps < this.at || (this.steps > this.at && !this.isKill)) return
    throw Object.assign(new Error('injected'), { code: 'ENOSPC' })
  },
}))

vi.mock('node:fs', async (original) => {
  const real = await original()
  const names = ['appendFileSync', 'chmodSync', 'renameSync', 'rmdirSync', 'rmSync', 'unlinkSync', 'writeFileSync']
  const steps = names.map((name) => [name, (...args) => fault.step() ?? real[name](...args)])
  return { ...real, ...Object.fromEntries(steps), fsyncSync() {}, fsync: (_, done) => done() }
})

function faultyBackend() {
  const real = memoryBackend()
  // The second step is an answer that is lost.
  const faulty =
    (name) =>
    async (...args) => {
      fault.step()
      const answer = await real[name](...args)
      return fault.step() ?? answer
    }
  return { ...real, putObjects: faulty('putObjects'), swapRef: faulty('swapRef') }
}

const NAMES = ['production', 'staging']
const PATHS = ['d/a', 'd/b', 'd/c', 'd/x', 'd/x/y', 'd/key']
const isStaged = (path) => path.includes('.coffret-tmp-')

class World {
  /** The secret in each content, by its hash. An edited copy has the secret of its original. */
  secrets = new Map()
  seen = new Set()

  constructor(seed) {
    this.state = seed
  }

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0
    return Math.floor((this.state / 2 ** 32) * limit)
  }

  pick = (list) => list[this.below(list.length)]

  async start() {
    const backend = faultyBackend()
    this.person = (await Team.found({ connect: () => backend })).alice
    this.environments = await Promise.all(NAMES.map((name) => this.person.environment(name)))
    this.places = [0, 1].map(() => ({ root: scratch(), home: scratch() }))
    for (const [index, environment] of this.environments.entries()) {
      const machine = new Machine(this.person, environment, this.places[index])
      for (const path of [
        ['d/a', 'd/b', 'd/x'],
        ['d/a', 'd/c', 'd/key'],
      ][index])
        this.write(machine, path)
      await machine.files.add(['d'])
      await machine.push()
    }
    this.keyFiles = [join(this.places[1].root, 'd/key')]
    this.key = contentsOf(this.places[1].root)['d/key']
  }

  write(machine, path, content = `secret-${sha256(String(this.below(2 ** 30)))}\n`) {
    if (path === 'd/key' && this.key && machine.root === this.places[1].root) return
    if (path === 'd/x' || (path === 'd/x/y' && 'd/x' in machine.contents)) machine.write({ 'd/x': undefined })
    this.secrets.set(sha256(content), content.split('\n')[0])
    machine.write({ [path]: content })
  }

  /** The hashes in an environment's history, and its present paths. */
  async vault(environment) {
    const snapshot = await this.person.snapshot(environment.name)
    const objects = objectsOf(this.person.session, environment)
    const versions = []
    for (const version of await keptVersions(snapshot)) {
      const { files } = await runTask(snapshot.opener.open(version))
      versions.push({ number: version.header.number, items: await (await Manifest.open(objects, files?.state)).all() })
    }
    const hashes = new Set(versions.flatMap(({ items }) => [...items.values()].map((item) => item.sha256)))
    return { hashes, versions, items: versions[0].items }
  }

  backedUp(machine) {
    const folder = machine.own('state', 'backups')
    const lists = (fs.existsSync(folder) ? fs.readdirSync(folder) : []).map((id) =>
      openNote(join(folder, id, 'files.age'), this.person.key, shape.isObject),
    )
    return lists.flatMap((list) => list?.entries.map((entry) => entry.sha256) ?? [])
  }

  /** What people and their tools do between commands. */
  async meddle(place, machine) {
    const files = Object.entries(machine.contents).filter(([path]) => !isStaged(path))
    const [, content] = this.pick(files) ?? []
    const isStored =
      content &&
      (await Promise.all(this.environments.map((each) => this.vault(each)))).some(({ hashes }) =>
        hashes.has(sha256(content)),
      )
    const remove = (path) => (path !== 'd/key' || place !== this.places[1]) && machine.write({ [path]: undefined })
    await this.pick([
      () => this.write(machine, this.pick(PATHS)),
      () => this.write(machine, this.pick(PATHS)),
      () => this.write(machine, this.pick(['d/x', 'd/x/y'])),
      () => content && this.write(machine, this.pick(PATHS), content),
      () => isStored && this.write(machine, this.pick(PATHS), `${content}edit ${this.below(99)}\n`),
      () => content && remove(this.pick(files)[0]),
      // As `git clean -x` does beside `files watch`.
      async () => {
        await machine.with({ keyFiles: this.keyFiles }).pull()
        for (const path of Object.keys(machine.contents)) remove(path)
        await this.attempt(machine, ['push', (sync) => sync.push({ mayDeleteMost: () => false })], 0, false)
      },
      () => Object.assign(place, { home: scratch() }),
      // A teammate replaces a secret that this machine has, and prunes the old one away.
      async () => {
        await machine.with({ keyFiles: this.keyFiles }).pull()
        const teammate = new Machine(this.person, machine.environment)
        this.write(teammate, 'd/a')
        await teammate.push({ force: true })
        await pruneWithFiles(this.person.session, machine.environment, 1)
      },
    ])()
  }

  /** Runs a command with one fault, and holds the result to the invariants. True if the fault was reached. */
  async attempt(machine, [kind, command], at, isKill) {
    const index = this.environments.indexOf(machine.environment)
    const [disk, before] = [machine.contents, await this.vault(machine.environment)]
    const listeners = process.listeners('exit')
    Object.assign(fault, { at, isKill, steps: 0 })
    const result = await command(machine.with({ keyFiles: this.keyFiles })).catch((error) => ({ error }))
    const wasReached = at > 0 && fault.steps >= at
    fault.at = 0
    fs.rmSync(join(machine.home, 'state', 'lock'), { force: true })
    for (const listener of process.listeners('exit')) if (!listeners.includes(listener)) process.off('exit', listener)
    if (result.error && !wasReached && result.error.code !== 'not-found') throw result.error
    for (const name of ['foreign', 'withheld', 'backup']) if (result[name]?.length > 0) this.seen.add(name)

    const vaults = await Promise.all(this.environments.map((each) => this.vault(each)))
    const [first, second] = vaults.map(({ hashes }) => [...hashes].map((hash) => this.secrets.get(hash)))
    expect(
      first.filter((secret) => second.includes(secret)),
      'secrets in both environments',
    ).toEqual([])

    const { hashes, items } = vaults[index]
    const now = Object.entries(machine.contents)
    const kept = new Set([
      ...hashes,
      ...this.backedUp(machine),
      ...now.flatMap(([path, text]) => (isStaged(path) ? [] : sha256(text))),
    ])
    expect(
      Object.keys(disk).filter((path) => !isStaged(path) && !kept.has(sha256(disk[path]))),
      'lost files',
    ).toEqual([])
    expect(contentsOf(this.places[1].root)['d/key'], 'the key').toBe(this.key)
    expect(items.has('d/x') && items.has('d/x/y'), 'a file and a folder').toBe(false)
    for (const [path] of now.filter(([each]) => isStaged(each))) {
      expect(machine.mode(path) & 0o077, 'access to an unfinished file').toBe(0)
      this.seen.add('unfinished')
    }
    if (kind === 'push') {
      const present = new Set([...items.values()].map((item) => item.sha256))
      const deleted = [...before.items.values()].filter((item) => !items.has(item.path) && !present.has(item.sha256))
      expect(deleted.length, 'deleted files').toBeLessThanOrEqual(items.size)
    }
    return wasReached
  }

  async turn() {
    const place = this.pick(this.places)
    const environment = this.pick(this.environments)
    for (let left = this.below(4); left > 0; left--)
      await this.meddle(place, new Machine(this.person, environment, place))
    const machine = new Machine(this.person, environment, place)
    const force = this.below(3) === 0
    const version = String(this.pick((await this.vault(environment)).versions).number)
    const push = ['push', (files) => files.push({ force, mayDeleteMost: () => false })]
    const pull = ['pull', (files) => files.pull({ force })]
    const rollback = ['rollback', (files) => files.rollback(version, ['d/x']).then(() => files.pull())]
    const command = this.pick([push, push, pull, pull, rollback, ['restore', (files) => files.restore()]])
    // A full disk or a lost connection, then a kill at each step in turn. Some commands are left unfinished.
    const lastStep = this.below(3) === 0 ? 1 + this.below(12) : Number.POSITIVE_INFINITY
    if (this.below(3) === 0) await this.attempt(machine, command, 1 + this.below(12), false)
    for (let at = 1; at <= lastStep && (await this.attempt(machine, command, at, true)); ) at++
  }
}

const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 2)

it('two machines and two environments keep the invariants, with a fault at every step', async () => {
  const seen = new Set()
  for (let seed = 1; seed <= SEEDS; seed++) {
    const world = new World(Math.imul(seed, 0x9e3779b1))
    await world.start()
    for (let turn = 0; turn < 24; turn++) {
      await world.turn().catch((error) => {
        throw Object.assign(error, { message: `seed ${seed}, turn ${turn}: ${error.message}` })
      })
    }
    for (const environment of world.environments) {
      expect((await new Machine(world.person, environment).pull()).conflicts).toEqual([])
    }
    for (const name of world.seen) seen.add(name)
  }
  expect([...seen].sort()).toEqual(['backup', 'foreign', 'unfinished', 'withheld'])
})
