import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import {
  appendFileSync,
  cpSync,
  createReadStream,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { openFiles } from '../../packages/project/dist/checkout/index.js'
import { Project } from '../../packages/project/dist/index.js'
import { coffret, project } from '../projects.mjs'

const FILE_BYTES = 2048
const PER_FOLDER = 100
const GIB = 2 ** 30

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]
const fileAt = (cwd, index) => join(cwd, 'data', `folder-${Math.floor(index / PER_FOLDER)}`, `file-${index}.conf`)
const edit = ({ cwd }, index) => writeFileSync(fileAt(cwd, index), randomBytes(FILE_BYTES))

/** A project that tracks `count` files and has pushed none. `reset` takes it back to that state. */
function tracked(folder, count) {
  const made = project(folder, { count: 1 })
  mkdirSync(join(made.cwd, 'data'))
  for (let index = 0; index < count; index++) {
    if (index % PER_FOLDER === 0) mkdirSync(join(fileAt(made.cwd, index), '..'))
    edit(made, index)
  }
  made.call('files', 'add', 'data')
  const kept = [join(made.cwd, '.coffret'), join(folder, 'home')].map((path, index) => [path, join(folder, `${index}`)])
  for (const [path, copy] of kept) cpSync(path, copy, { recursive: true })
  const reset = () => {
    for (const [path, copy] of kept) {
      rmSync(path, { recursive: true })
      cpSync(copy, path, { recursive: true })
    }
  }
  return { ...made, reset }
}

function pushed(folder, count) {
  const made = tracked(folder, count)
  made.call('files', 'push')
  return made
}

const PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))'

/** One command's time, peak memory and JSON. `expected` guards against measuring something else. */
function timed({ cwd, env }, command, expected = {}) {
  const [program, ...args] = coffret('files', command, '--json')
  const start = performance.now()
  const options = { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 }
  const { status, stdout, stderr } = spawnSync(program, ['--import', PEAK, ...args], options)
  const ms = performance.now() - start
  if (status !== 0) throw new Error(`files ${command} failed: ${stderr}`)
  const json = JSON.parse(stdout)
  for (const [name, value] of Object.entries(expected)) {
    if (json[name] !== value) throw new Error(`files ${command} gave ${name} ${json[name]}, not ${value}`)
  }
  return { ms, megabytes: (Number(/peak (\d+)/.exec(stderr)[1]) * 1024) / 1e6, ...json }
}

const atMost = (name, value, most, unit, digits = 0) => ({
  name,
  value: `${value.toFixed(digits)} ${unit}`,
  target: `at most ${most} ${unit}`,
  isMet: value <= most,
})

async function insideLibrary({ cwd, env }) {
  const opened = Project.open({ cwd, env, warn: console.error })
  const files = await openFiles(opened, await opened.session())
  const samples = []
  for (let round = 0; round < 41; round++) {
    const start = performance.now()
    const { unchanged } = await files.push()
    samples.push(performance.now() - start)
    if (unchanged !== 200) throw new Error(`only ${unchanged} files were unchanged`)
  }
  return atMost('200 files, no change, inside the library', median(samples), 10, 'ms', 1)
}

function writtenForOne(large) {
  const store = join(large.cwd, '.coffret')
  const names = () => readdirSync(store, { recursive: true }).filter((name) => statSync(join(store, name)).isFile())
  const before = new Set(names())
  edit(large, 5000)
  timed(large, 'push', { encrypted: 1 })
  const added = names().filter((name) => !before.has(name))
  const bytes = added.reduce((sum, name) => sum + statSync(join(store, name)).size, 0)
  return atMost('Written to the store for one changed file of 10,000', bytes / 1000, 64, 'KB', 1)
}

function scaling(small, folder) {
  const costs = (each, count) => {
    const sample = (rounds, run) => median(Array.from({ length: rounds }, (_, round) => run(round).ms))
    return {
      'first push': sample(3, () => {
        each.reset()
        return timed(each, 'push', { encrypted: count })
      }),
      'no change': sample(7, () => timed(each, 'push', { unchanged: count })),
      'one changed': sample(7, (round) => {
        edit(each, round)
        return timed(each, 'push', { encrypted: 1 })
      }),
    }
  }
  const [few, many] = [costs(small, 10_000), costs(tracked(folder, 100_000), 100_000)]
  rmSync(folder, { recursive: true })
  return Object.keys(few).map((name) =>
    atMost(`100,000 files against 10,000, ${name}`, many[name] / few[name], 12, 'times', 1),
  )
}

/** The ratio of a push with no change to the same push before half the files were removed by name. */
function removals(folder) {
  const made = pushed(folder, 5000)
  const sample = (unchanged) => median(Array.from({ length: 7 }, () => timed(made, 'push', { unchanged }).ms))
  const before = sample(5000)
  made.call('files', 'remove', ...Array.from({ length: 2500 }, (_, index) => fileAt('', index * 2)))
  const after = sample(2500)
  rmSync(folder, { recursive: true })
  return atMost(
    'No change, after removing 2,500 of 5,000 files by name, against before',
    after / before,
    1.5,
    'times',
    1,
  )
}

async function insertByte(path, position) {
  const copy = `${path}.new`
  for await (const bytes of createReadStream(path, { end: position - 1 })) appendFileSync(copy, bytes)
  appendFileSync(copy, 'x')
  for await (const bytes of createReadStream(path, { start: position, highWaterMark: 2 ** 24 }))
    appendFileSync(copy, bytes)
  renameSync(copy, path)
}

async function hugeFile(folder) {
  const huge = tracked(folder, 0)
  const path = join(huge.cwd, 'data', 'disk.img')
  // Not a whole number of chunks, which would make the append too easy.
  const size = GIB + 1_234_567
  for (let left = size; left > 0; left -= 2 ** 24) appendFileSync(path, randomBytes(Math.min(left, 2 ** 24)))
  spawnSync('sync')
  const up = timed(huge, 'push', { encrypted: 1 })
  rmSync(path)
  const down = timed(huge, 'pull')
  if (statSync(path).size !== size) throw new Error('the pull did not bring the file back')
  appendFileSync(path, randomBytes(100_000))
  const appended = timed(huge, 'push', { encrypted: 1 })
  await insertByte(path, 1000)
  const inserted = timed(huge, 'push', { encrypted: 1 })
  rmSync(folder, { recursive: true })
  return [
    ...Object.entries({ push: up, pull: down }).flatMap(([name, { ms, megabytes }]) => {
      const speed = size / 1000 / ms
      return [
        { name: `1 GiB, ${name}`, value: `${speed.toFixed(0)} MB/s`, target: '300 MB/s or more', isMet: speed >= 300 },
        atMost(`1 GiB, ${name}, peak memory`, megabytes, 200, 'MB'),
      ]
    }),
    atMost('1 GiB, uploaded after appending 100 KB', appended.uploadedBytes / 1000, 500, 'KB'),
    atMost('1 GiB, uploaded after inserting a byte near the start', inserted.uploadedBytes / 2 ** 20, 8, 'MiB', 1),
  ]
}

export default function files(scratch) {
  const [still, edited] = ['still', 'edited'].map((name) => pushed(join(scratch, name), 200))
  const large = pushed(join(scratch, 'large'), 10_000)
  const fresh = tracked(join(scratch, 'fresh'), 10_000)
  const argv = coffret('files', 'push')
  return {
    cases: [
      { name: '`files push`, 200 files, no change', target: 3.3, ...still, argv },
      { name: '`files push`, 200 files, one changed', target: 3.8, ...edited, argv, before: () => edit(edited, 7) },
      { name: '`files push`, 10,000 files, no change', target: 6, ...large, argv },
      { name: '`files push`, 10,000 files, first push', target: 25, ...fresh, argv, before: fresh.reset },
    ],
    figures: async () => [
      await insideLibrary(still),
      writtenForOne(large),
      ...scaling(fresh, join(scratch, 'many')),
      removals(join(scratch, 'removals')),
      ...(await hugeFile(join(scratch, 'huge'))),
    ],
  }
}
