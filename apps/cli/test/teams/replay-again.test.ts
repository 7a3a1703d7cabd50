import { join } from 'node:path'
import { expect, it } from 'vitest'
import { describeWith, scratch } from '../../../../test/support'
import {
  afterSquash,
  expectReplayed,
  expectStopped,
  mergeAndRevertOwn,
  mergeUnnoticed,
  set,
  withFirstRelease,
} from './replay-support'
import { commit, diverge, newRepository, teammate } from './support'

describeWith('git', 'a change that git brings again or takes back', () => {
  it('stops at a part of a write that was undone, though its branch has changed another part', () => {
    const alice = newRepository()
    afterSquash(alice, {
      side: () => alice.ok('import', '-', { input: 'A=1\nB=1\n' }),
      main: () => alice.ok('set', 'A', 'base'),
      later: () => alice.ok('set', 'B', 'base'),
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    expectStopped(alice, 5)
    expectReplayed(alice, { A: '1', B: '1' })
  })

  it('stops at the revert of a merge that brought only an undone change, and was replayed in a later commit', () => {
    const alice = newRepository()
    afterSquash(alice, { side: () => alice.ok('set', 'A', '1'), main: () => alice.ok('set', 'A', 'base') })
    alice.git('merge', '-q', '--no-edit', 'side')
    expectReplayed(alice, { A: '1', B: 'base' })
    commit(alice)
    alice.git('revert', '-m', '1', '--no-edit', 'HEAD~1')
    expectStopped(alice, 5)
    expectReplayed(alice, { A: 'base', B: 'base' })
  })

  it('stops however far back the change was, in an environment too large to look through', () => {
    const alice = newRepository()
    alice.ok('set', 'LARGE', { input: 'x'.repeat(400_000) })
    commit(alice)
    afterSquash(alice, {
      side: () => alice.ok('set', 'A', '1'),
      main() {
        for (const name of ['C', 'D']) alice.ok('set', name, '1')
        alice.ok('set', 'A', 'base')
      },
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    expect(alice.try('get', 'A')).toMatchObject({ code: 5, stdout: '' })
    alice.ok('resolve', '--replay', '--yes')
    expect(alice.ok('get', 'A').stdout).toBe('1\n')
  })

  it('stops at a change of the first release', () => {
    const alice = newRepository()
    afterSquash(alice, {
      side: () => withFirstRelease(alice, 'set', 'A', '1'),
      main: () => alice.ok('set', 'A', 'base'),
    })
    alice.git('merge', '-q', '--no-edit', 'side')
    expectStopped(alice, 5)
    expectReplayed(alice, { A: '1', B: 'base' })
  })

  it.each(['merged', 'rebased'])(
    'stops where two branches add the same variable, and one is reverted and %s',
    (how) => {
      const alice = newRepository()
      diverge(alice, {
        side: () => alice.ok('set', 'A', '1') && alice.ok('set', 'NEW', 'same'),
        main: () => alice.ok('set', 'NEW', 'same'),
      })
      const own = alice.git('rev-parse', 'HEAD')
      if (how === 'merged') alice.git('merge', '-q', '--no-edit', 'side')
      alice.git('revert', '--no-edit', own)
      if (how === 'rebased') alice.git('rebase', '-q', 'side')
      expectStopped(alice, 5)
      expectReplayed(alice, { A: '1', B: 'base' })
    },
  )

  it('stops where two branches add the same file, one of them after a grant, and one is reverted', () => {
    const alice = newRepository()
    const add = () => {
      alice.write('tls.pem', 'certificate')
      alice.ok('files', 'add', 'tls.pem')
      alice.ok('files', 'push')
    }
    diverge(alice, { side: () => teammate(alice, 'bob', 'read') && add(), main: add })
    mergeAndRevertOwn(alice)
    expectStopped(alice, 5)
    expectReplayed(alice, { A: 'base', B: 'base' })
    expect(alice.ok('files', 'list').stdout).not.toContain('tls.pem')
  })

  it.each([
    ['granted', 1],
    ['granted and removed', 2],
  ])('names one change on two branches alike only if no former reader could test it: %s', (how, names) => {
    const alice = newRepository()
    const side = () => {
      teammate(alice, 'bob', 'read')
      if (how !== 'granted') alice.ok('auth', 'revoke', 'development', 'bob')
      alice.ok('set', 'NEW', 'same')
    }
    diverge(alice, { side, main: () => alice.ok('set', 'NEW', 'same') })
    const added = ['main', 'side'].map(
      (branch) => alice.git('diff', '--name-only', 'main~1', branch).match(/\w+\.m$/m)[0],
    )
    expect(new Set(added).size).toBe(names)
  })

  it('has review, status and verify ask git where the files are those of an ordinary merge', () => {
    const alice = newRepository()
    afterSquash(alice, {
      side: () => withFirstRelease(alice, 'set', 'A', '1'),
      main: () => alice.ok('set', 'A', 'base'),
      later: () => alice.ok('set', 'B', '2'),
    })
    const disputed = expect.stringContaining("git's history gives for A\n")
    expect(alice.try('review', 'main...side')).toMatchObject({ code: 5, stderr: disputed })
    alice.git('merge', '-q', '--no-edit', 'side')
    set(alice, 'C', '3')
    expect(alice.ok('status').stderr).toContain("git's history gives for A")
    expect(alice.try('verify')).toMatchObject({ code: 5, stderr: disputed })
    expectReplayed(alice, { A: '1', B: '2', C: '3' })
    // Whoever wants the other value after all sets it again.
    set(alice, 'A', 'base')
    alice.ok('verify')
  })

  it.each(['pick', 'revert'])('changes nothing by a %s of the replay that verify asked for', (how) => {
    const alice = newRepository()
    alice.git('branch', 'release')
    mergeUnnoticed(alice)
    expectReplayed(alice, { A: '1', B: '2' })
    const replay = commit(alice, 'Replay')
    if (how === 'pick') alice.git('checkout', '-q', 'release')
    set(alice, 'A', 'own')
    set(alice, 'B', 'own')
    alice.git(how === 'pick' ? 'cherry-pick' : 'revert', '--no-edit', replay)
    expectReplayed(alice, { A: 'own', B: 'own' })
    commit(alice)
    alice.ok('verify')
  })

  it('keeps what verify had put right when the branch is rebased', () => {
    const alice = newRepository()
    diverge(alice, {
      side: () => withFirstRelease(alice, 'set', 'NEW', 'same'),
      main: () => alice.ok('set', 'NEW', 'same'),
    })
    mergeAndRevertOwn(alice)
    expect(alice.try('verify')).toMatchObject({ code: 5, stderr: expect.stringContaining('gives for NEW') })
    alice.ok('resolve', '--replay', '--yes')
    commit(alice, 'Replay')
    alice.git('checkout', '-q', 'side')
    set(alice, 'B', 'later')
    alice.git('rebase', '-q', '--reapply-cherry-picks', 'side', 'main')
    expectReplayed(alice, { A: 'base', B: 'later' })
    alice.ok('verify')
  })

  it('picks what a commit changed in git, though its readers saw no change', () => {
    const alice = newRepository()
    mergeUnnoticed(alice)
    const merge = alice.git('rev-parse', 'HEAD')
    alice.git('checkout', '-qb', 'release', 'HEAD~1')
    set(alice, 'C', '3')
    alice.git('cherry-pick', '-m', '1', merge)
    expectReplayed(alice, { A: '1', B: '2', C: '3' })
  })

  it('does not undo a replay by the squash of a branch that began before it', () => {
    const alice = newRepository()
    mergeUnnoticed(alice)
    alice.git('checkout', '-qb', 'feature')
    set(alice, 'C', '3')
    alice.git('checkout', '-q', 'main')
    expectReplayed(alice, { A: '1', B: '2' })
    commit(alice, 'Replay')
    alice.git('merge', '-q', '--squash', 'feature')
    alice.git('commit', '-q', '--no-edit')
    alice.ok('verify')
    expectReplayed(alice, { A: '1', B: '2', C: '3' })
  })

  it('does not let git take the lists of two prunes for one renamed file', () => {
    const alice = newRepository()
    for (const value of ['1', '2', '3']) set(alice, 'A', value)
    const prune = () => alice.ok('prune', '--keep', '1', '--yes')
    diverge(alice, { side: prune, main: () => alice.ok('set', 'B', '2') && prune() })
    alice.git('checkout', '-q', 'side')
    alice.git('revert', '--no-edit', 'HEAD')
    alice.git('checkout', '-q', 'main')
    alice.git('cherry-pick', 'side')
    expectReplayed(alice, { A: '3', B: '2' })
  })

  it('picks the original of a commit, and not a copy that changed nothing', () => {
    const alice = newRepository()
    for (const name of ['copy', 'release']) alice.git('branch', name)
    set(alice, 'B', 'left behind')
    const original = set(alice, 'A', 'fixed')
    alice.git('checkout', '-q', 'copy')
    alice.ok('set', 'A', 'fixed')
    commit(alice)
    alice.git('cherry-pick', original)
    alice.git('checkout', '-q', 'release')
    alice.git('cherry-pick', original)
    expectReplayed(alice, { A: 'fixed', B: 'base' })
  })

  it('still stops at a version that came with no marker, after another is dropped', () => {
    const alice = newRepository()
    diverge(alice, { side: () => alice.ok('set', 'A', '1'), main: () => alice.ok('set', 'B', '2') })
    alice.git('checkout', '-qb', 'stray', 'main~1')
    set(alice, 'C', '3')
    const [dropped] = /[0-9a-f]{64}/.exec(alice.git('diff', '--name-only', 'main~1', 'side', '.coffret/objects'))
    alice.git('checkout', '-q', 'main')
    alice.git('merge', '-q', '--no-edit', 'side')
    alice.git('checkout', '--overlay', 'stray', '--', '.coffret/objects', '.coffret/graph')
    alice.ok('resolve', '--drop', dropped, '--yes')
    expectStopped(alice, 5)
  })

  it('says that a shallow clone cannot show what git took back', () => {
    const alice = newRepository()
    teammate(alice, 'bob', 'read')
    commit(alice)
    const shallow = alice.in(join(scratch(), 'clone'))
    shallow.git('clone', '-q', '--depth', '1', `file://${alice.cwd}`, '.')
    expect(shallow.ok('verify').stderr).toContain('git fetch --unshallow')
  })
})
