import { expect, it } from 'vitest'
import { describeWith, scratch } from '../../../../test/support'
import { User } from '../../../../test/support/cli'
import { commit, diverge, followHint, newRepository, teammate, withToken } from './support'

const setApart = (alice) =>
  diverge(alice, { side: () => alice.ok('set', 'A', 'side'), main: () => alice.ok('set', 'B', 'main') })

describeWith('git', 'branches', () => {
  it.each([
    ['merge', [['merge', '-q', '--no-edit', 'side']]],
    ['squash', [['merge', '-q', '--squash', 'side']]],
    ['rebase', [['rebase', '-q', 'main', 'side']]],
  ])('sees both sides after a %s, with no further step and no write', (_, commands) => {
    const alice = newRepository()
    const ci = withToken(alice)
    diverge(alice, {
      side() {
        alice.ok('set', 'A', 'first')
        commit(alice)
        alice.ok('set', 'A', 'side')
      },
      main: () => alice.ok('set', 'B', 'main'),
    })
    for (const command of commands) alice.git(...command)
    const before = alice.git('status', '--porcelain')
    expect(Object.fromEntries(ci.childEnv())).toMatchObject({ A: 'side', B: 'main' })
    expect(alice.git('status', '--porcelain')).toBe(before)
    alice.ok('set', 'C', 'after')
    expect(alice.values()).toEqual({ A: 'side', B: 'main', C: 'after' })
    alice.ok('verify')
  })

  it('reads a shallow clone, a clone with autocrlf, an old commit and a revert', () => {
    const alice = newRepository()
    const first = alice.git('rev-parse', 'HEAD')
    setApart(alice)
    alice.git('merge', '-q', '--no-edit', 'side')
    for (const flags of [['--depth=1'], ['-c', 'core.autocrlf=true']]) {
      const clone = alice.in(scratch())
      clone.git('clone', '-q', ...flags, `file://${alice.cwd}`, '.')
      expect(clone.values()).toEqual({ A: 'side', B: 'main' })
      clone.ok('verify')
    }
    alice.ok('set', 'A', 'mistake')
    alice.git('revert', '--no-edit', commit(alice))
    expect(alice.values()).toEqual({ A: 'side', B: 'main' })
    alice.git('checkout', '-q', first)
    expect(alice.values()).toEqual({ A: 'base', B: 'base' })
  })

  it('names a variable that both sides changed, and lets resolve or set settle it', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    diverge(alice, {
      side: () => bob.ok('import', '-', { input: 'A=from-bob\nB=from-bob' }),
      main: () => alice.ok('import', '-', { input: 'A=from-alice\nB=from-alice' }),
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    for (const args of [['run', 'echo', 'started'], ['verify']]) {
      const { code, stdout, stderr } = alice.try(...args)
      expect([code, stdout + stderr]).toEqual([5, expect.stringContaining('A, B changed differently')])
      expect(stdout + stderr).not.toMatch(/started|from-/)
    }
    const { stdout } = alice.try('resolve', '--reveal')
    expect(stdout).toMatch(/alice.*from-alice/)
    const [, id] = /([0-9a-f]{12}).*bob.*from-bob/.exec(stdout)
    alice.ok('resolve', 'A', '--version', id)
    expect(alice.try('get', 'A').stderr).toContain('B changed differently')
    bob.ok('set', 'B', 'agreed')
    expect(alice.values()).toEqual({ A: 'from-bob', B: 'agreed' })
    alice.ok('verify')
  })

  it('keeps members added on both sides, and status names the command that finishes their grants', () => {
    const alice = newRepository()
    const added = []
    diverge(alice, {
      side: () => added.push(teammate(alice, 'bob', 'read')),
      main: () => added.push(teammate(alice, 'carol', 'read'), alice.ok('set', 'B', 'main')),
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    const [bob, carol] = added
    expect(bob.try('get', 'B')).toMatchObject({ code: 3, stdout: '', stderr: expect.stringContaining('env rotate') })
    followHint(alice, alice.ok('status').stderr, /rotate/)
    for (const user of [bob, carol]) expect(user.values()).toEqual({ A: 'base', B: 'main' })
    expect(alice.ok('status').stderr).not.toContain('rotate')
  })

  it('finishes a removal that met an edit, and lists the edit as known', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    diverge(alice, {
      side: () => alice.ok('set', 'NEW', 'side'),
      main: () => alice.ok('auth', 'purge', 'bob', '--yes'),
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    expect(bob.try('get', 'NEW').code).toBe(3)
    expect(alice.values().NEW).toBe('side')
    followHint(alice, alice.ok('status').stderr, /env rotate/)
    expect(alice.ok('rotation', 'list').stdout).toMatch(/NEW.*bob/)
  })

  it.each([
    ['adopt', 'bob'],
    ['drop', 'base'],
  ])("refuses a removed member's unmerged version until a writer runs --%s", (action, value) => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    diverge(alice, { side: () => bob.ok('set', 'A', 'bob'), main: () => alice.ok('auth', 'purge', 'bob', '--yes') })
    alice.git('merge', '-q', '--no-edit', 'side')
    const { code, stderr } = alice.try('run', 'true')
    expect([code, stderr]).toEqual([4, expect.stringContaining('holds work by bob')])
    followHint(alice, stderr, new RegExp(action))
    expect(alice.values().A).toBe(value)
    alice.ok('verify')
  })

  it('stops readers when two admins remove each other, until one removal is dropped', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'owner', '--admin')
    diverge(alice, {
      side: () => bob.try('auth', 'purge', 'alice', '--yes', '--allow-ownerless'),
      main: () => alice.ok('auth', 'purge', 'bob', '--yes'),
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    const { code, stderr } = alice.try('run', 'true')
    expect(code).toBe(5)
    alice.ok('resolve', '--drop', /bob removed alice \((\w+)\)/.exec(stderr)[1])
    followHint(alice, alice.try('run', 'true').stderr, /--drop/)
    expect(alice.values().A).toBe('base')
    expect(bob.try('get', 'A').code).toBe(3)
  })

  it('compares with a git ref, masked unless asked', () => {
    const alice = newRepository()
    alice.ok('set', 'A', 'changed')
    expect(alice.ok('diff', 'main').stdout).toMatch(/A\s/)
    expect(alice.ok('diff', 'main').stdout).not.toContain('changed')
    expect(alice.json('diff', 'HEAD', '--reveal').changes).toMatchObject([
      { name: 'A', before: 'base', after: 'changed' },
    ])
  })

  it('refuses another project in the same place until it is trusted', () => {
    const alice = newRepository()
    const ci = withToken(alice)
    const mallory = new User('mallory', alice.cwd)
    alice.git('clean', '-fdq')
    alice.git('rm', '-rqf', '.coffret', 'coffret.json')
    mallory.ok('init')
    mallory.ok('key', 'add', 'alice', '--from-file', `${alice.home}/.config/coffret/id_ed25519`)
    mallory.ok('auth', 'grant', 'development', 'alice')
    for (const user of [alice, ci]) expect(user.try('run', 'true').code).toBe(4)
    alice.ok('trust')
    expect(alice.values()).toEqual({})
  })
})
