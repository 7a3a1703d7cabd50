import { rmSync, writeFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { filesBelow, newProject, User } from '../../../../test/support/cli'
import { scratch } from '../../../../test/support/index'

it('keeps the values of twenty writers at once', async () => {
  const alice = newProject()
  const names = Array.from({ length: 20 }, (_, index) => `KEY_${index}`)
  const results = await Promise.all(names.map((name) => alice.start('set', name, `value of ${name}`)))
  expect(results.map(({ code }) => code)).toEqual(names.map(() => 0))
  expect(alice.values()).toEqual(Object.fromEntries(names.map((name) => [name, `value of ${name}`])))
  expect(alice.json('verify')).toMatchObject({ valid: true, versions: 24, unreferenced: 0 })
})

it('reads on when a writer who was overtaken leaves its edges late, or never', () => {
  const alice = newProject()
  const edges = () => filesBelow(alice.path('.coffret/graph'))
  alice.ok('set', 'A', '1')
  const [late] = ['B', 'C'].map((name) => {
    const before = edges()
    alice.ok('set', name, '1')
    const added = edges().filter((path) => !before.includes(path))
    for (const path of added) rmSync(path)
    return added
  })
  alice.ok('set', 'D', '1')
  for (const path of late) writeFileSync(path, '')
  expect(alice.values()).toEqual({ A: '1', B: '1', C: '1', D: '1' })
})

// Counts the calls that change the disk, and at the chosen one kills the process or reports a full disk.
const SABOTEUR = `
const fs = require('fs')
let left = Number(process.env.FAULT_AT)
const sabotage = (owner, name) => {
  const real = owner[name]
  owner[name] = function (...args) {
    const isWrite = !name.startsWith('open') || /[wa]/.test(args[1])
    if (isWrite && args[0] !== 1 && args[0] !== 2 && --left === 0) {
      fs.writeSync(2, 'FAULT\\n')
      if (process.env.FAULT === 'kill') process.kill(process.pid, 'SIGKILL')
      throw Object.assign(new Error('no space'), { code: 'ENOSPC', syscall: name })
    }
    return real.apply(this, args)
  }
}
for (const name of ['open', 'writeFile', 'rename', 'link', 'unlink', 'rm', 'rmdir']) {
  sabotage(fs, name + 'Sync')
  sabotage(fs.promises, name)
}
`

/** Runs a command with a fault at its first write, then its second, and so on until it gets through. */
function atEveryWrite(fault, userFor, argsFor, check) {
  const preload = new User('x', scratch()).write('saboteur.cjs', SABOTEUR)
  for (let at = 1; ; at++) {
    const user = userFor()
    const faulty = user.with({
      NODE_OPTIONS: `--require ${JSON.stringify(preload)}`,
      FAULT: fault,
      FAULT_AT: String(at),
    })
    const result = faulty.try(...argsFor(at))
    check(user, at, result)
    if (!result.stderr.includes('FAULT')) return expect(at).toBeGreaterThan(3)
  }
}

describe.skipIf(process.platform === 'win32').each(['kill', 'full disk'])('a %s at each write in turn', (fault) => {
  it('leaves the old or the new value of `set`, and nothing in the way', () => {
    const alice = newProject()
    alice.ok('set', 'A', 'start')
    let before = 'start'
    atEveryWrite(
      fault,
      () => alice,
      (at) => ['set', 'A', `try ${at}`],
      (_, at, { code }) => {
        const now = alice.childEnv().get('A')
        expect(code === 0 ? [`try ${at}`] : [before, `try ${at}`]).toContain(now)
        before = now
      },
    )
    alice.ok('verify')
  })

  it('leaves an environment whole or absent', () => {
    const alice = newProject()
    atEveryWrite(
      fault,
      () => alice,
      (at) => ['env', 'create', `new-${at}`],
      (_, at) => {
        const { code, stderr } = alice.try('run', '-e', `new-${at}`, 'true')
        if (code === 0) return
        expect(stderr).toContain('there is no environment')
        alice.ok('env', 'create', `new-${at}`)
        alice.ok('run', '-e', `new-${at}`, 'true')
      },
    )
    alice.ok('verify')
  })
})

it.skipIf(process.platform === 'win32')('lets `init` be repeated after a kill at any write', () => {
  atEveryWrite(
    'kill',
    () => new User(),
    () => ['init'],
    (user) => {
      if (!filesBelow(user.cwd).includes(user.path('coffret.json'))) user.ok('init')
      user.ok('run', '-e', 'development,production', 'true')
    },
  )
})
