import { rmSync } from 'node:fs'
import { expect, it } from 'vitest'
import { describeWith } from '../../../../test/support'
import { expectReplayed, mergeUnnoticed, set } from './replay-support'
import { commit, newRepository, teammate } from './support'

/** A repository where bob has set a value on his branch, and has been removed on main. */
function afterRemoval() {
  const alice = newRepository()
  const bob = teammate(alice, 'bob', 'write')
  commit(alice)
  alice.git('checkout', '-qb', 'bobs')
  set(bob, 'LATE', 'bob')
  alice.git('checkout', '-q', 'main')
  alice.ok('auth', 'purge', 'bob', '--yes')
  commit(alice)
  return alice
}

const decide = (alice, how) => alice.ok('resolve', how, /--drop (\w+)/.exec(alice.try('get', 'A').stderr)[1], '--yes')

function loseTreeOf(alice, revision) {
  const tree = alice.git('rev-parse', `${revision}:.coffret`)
  rmSync(alice.path(`.git/objects/${tree.slice(0, 2)}/${tree.slice(2)}`))
}

describeWith('git', 'what a replay takes from git', () => {
  it("asks before it takes in a leaver's value that only another branch has adopted", () => {
    const alice = afterRemoval()
    alice.git('checkout', '-qb', 'trial')
    alice.git('merge', '-q', '--no-edit', 'bobs')
    decide(alice, '--adopt')
    commit(alice, 'Adopt')
    const later = set(alice, 'C', '3')
    alice.git('checkout', '-q', 'main')
    alice.git('cherry-pick', later, 'bobs')
    expect(alice.try('resolve', '--replay', '--yes')).toMatchObject({
      code: 4,
      stderr: expect.stringMatching(/by bob.*--replay --adopt/s),
    })
  })

  it('leaves out a version that was dropped inside its merge, and does not ask for it again', () => {
    const alice = afterRemoval()
    alice.git('checkout', '-qb', 'other')
    set(alice, 'X', '1')
    alice.git('checkout', '-q', 'main')
    set(alice, 'Y', '1')
    alice.git('merge', '-q', '--no-edit', 'other')
    alice.git('merge', '-q', '--no-commit', 'bobs')
    decide(alice, '--drop')
    commit(alice, 'Merge')
    alice.ok('verify')
    mergeUnnoticed(alice)
    expectReplayed(alice, { A: '1', B: '2', X: '1', Y: '1' })
  })

  it("is not misled by other bytes under a version's name on another branch, or by git's settings", () => {
    const alice = newRepository()
    alice.git('branch', 'release')
    const before = set(alice, 'B', 'rotated')
    const hotfix = set(alice, 'A', 'fixed')
    const [path] = alice.git('show', '--name-only', '--format=', before).match(/^.*\/objects\/.*$/m)
    alice.git('checkout', '-qb', 'junk', 'release')
    for (const each of [path, path.slice(0, -48) + 'f'.repeat(48)]) alice.write(each, 'junk')
    commit(alice.with({ GIT_COMMITTER_DATE: '2001-01-01T00:00:00' }))
    alice.git('checkout', '-q', 'release')
    alice.git('cherry-pick', hotfix)
    alice.git('config', 'i18n.logOutputEncoding', 'UTF-16')
    expectReplayed(alice, { A: 'fixed', B: 'base' })
  })

  it("checks against git's history though another branch has names like its versions', and says when it cannot", () => {
    const alice = newRepository()
    mergeUnnoticed(alice)
    alice.git('checkout', '-qb', 'junk')
    for (const path of alice.git('ls-files', '.coffret/objects/versions').split('\n'))
      alice.write(path.slice(0, -48) + 'f'.repeat(48), 'junk')
    commit(alice)
    alice.git('checkout', '-q', 'main')
    expect(alice.try('verify').stderr).toContain('gives for A\n')
    loseTreeOf(alice, 'HEAD~2')
    expect(alice.ok('verify').stderr).toContain('not checked against it')
  })

  it('stores nothing where git cannot read its own history', () => {
    const alice = newRepository()
    alice.git('branch', 'release')
    const before = set(alice, 'B', 'rotated')
    const hotfix = set(alice, 'A', 'fixed')
    alice.git('checkout', '-q', 'release')
    alice.git('cherry-pick', hotfix)
    loseTreeOf(alice, before)
    expect(alice.try('resolve', '--replay', '--yes')).toMatchObject({
      code: 6,
      stderr: expect.stringContaining('git fsck'),
    })
    expect(alice.git('status', '--porcelain')).toBe('')
  })
})
