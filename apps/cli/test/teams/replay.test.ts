import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { describeWith, scratch } from '../../../../test/support'
import { expectStopped, set } from './replay-support'
import { commit, newRepository, teammate } from './support'

describeWith('git', 'resolve --replay', () => {
  it('takes a hotfix alone, shows names only, and the release merges back with no step', () => {
    const alice = newRepository()
    alice.git('branch', 'release')
    set(alice, 'B', 'rotated')
    alice.write('tls.pem', 'certificate')
    alice.ok('files', 'add', 'tls.pem')
    alice.ok('files', 'push')
    const hotfix = set(alice, 'A', 'fixed')
    const before = alice.git('rev-parse', 'HEAD~1')
    alice.git('checkout', '-q', 'release')
    alice.git('cherry-pick', hotfix)
    expectStopped(alice)

    const shown = alice.try('resolve', '--replay')
    expect(shown).toMatchObject({ code: 2, stderr: expect.stringContaining('--yes') })
    expect(shown.stdout).toMatch(/~\s+A\s+changed\n.*\+\s+tls\.pem\s+file added\n$/)
    expect(alice.git('status', '--porcelain', '.coffret')).toBe('')
    alice.ok('resolve', '--replay', '--yes')
    expect(alice.values()).toEqual({ A: 'fixed', B: 'base' })
    alice.ok('verify')
    commit(alice)

    alice.git('checkout', '-q', 'main')
    alice.git('merge', '-q', '--no-edit', 'release')
    expect(alice.values()).toEqual({ A: 'fixed', B: 'rotated' })
    expect(alice.ok('resolve', '--replay').stderr).toContain('nothing to replay')
    alice.git('checkout', '-q', before)
    expect(alice.values()).toEqual({ A: 'base', B: 'rotated' })
  })

  it.each(['with', 'without'])('takes a reverted pull request out from under later writes, %s the graph', (how) => {
    const alice = newRepository()
    // An earlier release leaves no graph.
    const write = (name, value) => {
      alice.ok('set', name, value)
      if (how === 'without') rmSync(alice.path('.coffret/graph'), { recursive: true })
      commit(alice)
    }
    alice.git('checkout', '-qb', 'request')
    write('BAD', 'yes')
    alice.git('checkout', '-q', 'main')
    write('B', '2')
    alice.git('merge', '-q', '--no-edit', 'request')
    const merge = alice.git('rev-parse', 'HEAD')
    write('C', '3')
    set(alice, 'D', '4')
    alice.git('revert', '-m', '1', '--no-edit', merge)
    expectStopped(alice)

    const shallow = alice.in(join(scratch(), 'clone'))
    shallow.git('clone', '-q', '--depth', '1', `file://${alice.cwd}`, '.')
    expectStopped(shallow)
    expect(shallow.try('resolve', '--replay', '--yes').stderr).toContain('git fetch --unshallow')
    shallow.git('fetch', '-q', '--unshallow')
    shallow.ok('resolve', '--replay', '--yes')
    expect(shallow.values()).toEqual({ A: 'base', B: '2', C: '3', D: '4' })
    shallow.ok('verify')
    commit(shallow)
    shallow.git('revert', '--no-edit', 'HEAD~1')
    expectStopped(shallow, 5)
    shallow.ok('resolve', '--replay', '--yes')
    expect(shallow.values().BAD).toBe('yes')
  })

  it('goes by the versions alone where git no longer has the commit that was picked', () => {
    const alice = newRepository()
    alice.git('checkout', '-qb', 'side')
    set(alice, 'LEFT_BEHIND', '1')
    set(alice, 'A', 'picked')
    alice.git('checkout', '-q', 'main')
    set(alice, 'B', 'main')
    alice.git('cherry-pick', 'side')
    const clone = alice.in(join(scratch(), 'clone'))
    clone.git('clone', '-q', '--single-branch', `file://${alice.cwd}`, '.')
    clone.ok('resolve', '--replay', '--yes')
    expect(clone.values()).toEqual({ A: 'picked', B: 'main' })
  })

  it("lets a removed member's version in only when it is adopted by name", () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    commit(alice)
    alice.git('checkout', '-qb', 'side')
    set(bob, 'FIRST', '1')
    set(bob, 'A', 'from-bob')
    alice.git('checkout', '-q', 'main')
    alice.ok('auth', 'purge', 'bob', '--yes')
    commit(alice)
    alice.git('cherry-pick', 'side')
    const { code, stderr } = alice.try('resolve', '--replay', '--yes')
    expect([code, stderr]).toEqual([4, expect.stringContaining('by bob')])
    expectStopped(alice)
    alice.ok('resolve', '--replay', '--yes', '--adopt', /--adopt ([\w,]+)`/.exec(stderr)[1])
    expect(alice.values()).toEqual({ A: 'from-bob', B: 'base' })
    expect(bob.try('get', 'A').code).toBe(3)
  })

  it('brings the removal along with a value that was changed after it, and shows a change of base', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'read')
    commit(alice)
    alice.git('branch', 'release')
    alice.ok('auth', 'purge', 'bob', '--yes')
    alice.ok('env', 'create', 'preview')
    commit(alice)
    alice.ok('env', 'extend', 'development', 'staging')
    set(alice, 'A', 'rotated')
    alice.git('checkout', '-q', 'release')
    alice.git('cherry-pick', 'main')
    const { stdout, stderr } = alice.ok('resolve', '--replay', '--yes')
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('extends staging'),
      expect.stringContaining('alice removed bob'),
    ])
    expect(alice.values().A).toBe('rotated')
    expect(bob.try('get', 'A').code).toBe(3)
  })

  it('does not let a revert undo a removal that later versions rest on', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    commit(alice)
    alice.ok('auth', 'purge', 'bob', '--yes')
    const purge = commit(alice)
    set(alice, 'A', 'after')
    alice.git('revert', '--no-edit', purge)
    expectStopped(alice)
    expect(alice.ok('resolve', '--replay', '--yes').stderr).toContain('alice removed bob')
    expect(alice.values().A).toBe('after')
    expect(bob.try('get', 'A').code).toBe(3)
  })
})
