import { expect } from 'vitest'
import { commit } from './support'

/** Sets a value in a commit of its own. */
export function set(user, name, value) {
  user.ok('set', name, value)
  return commit(user, `Set ${name}`)
}

export function expectStopped(user, code = 4) {
  const stderr = expect.stringContaining('`coffret resolve --replay`')
  expect(user.try('run', process.execPath, '-p', '"started"')).toMatchObject({ code, stdout: '', stderr })
}

/** Squashes what `side` does on a branch into main. Then `main` and `later` go on from there, each on its own branch. */
export function afterSquash(alice, { side, main, later }) {
  alice.git('checkout', '-qb', 'side')
  side()
  commit(alice)
  alice.git('checkout', '-q', 'main')
  alice.git('merge', '-q', '--squash', 'side')
  commit(alice, 'Squash')
  main()
  commit(alice)
  if (!later) return
  alice.git('checkout', '-q', 'side')
  later()
  commit(alice)
  alice.git('checkout', '-q', 'main')
}

/** The first release leaves the graph alone. */
export function withFirstRelease(alice, ...args) {
  alice.ok(...args)
  alice.git('add', '-A')
  alice.git('restore', '--source=HEAD', '--staged', '--worktree', '.coffret/graph')
}

/** Leaves main at a merge that readers take for an ordinary one: they give A=base, and git A=1. */
export function mergeUnnoticed(alice) {
  afterSquash(alice, {
    side: () => withFirstRelease(alice, 'set', 'A', '1'),
    main: () => alice.ok('set', 'A', 'base'),
    later: () => alice.ok('set', 'B', '2'),
  })
  alice.git('merge', '-q', '--no-edit', 'side')
}

export function mergeAndRevertOwn(alice) {
  const own = alice.git('rev-parse', 'HEAD')
  alice.git('merge', '-q', '--no-edit', 'side')
  alice.git('revert', '--no-edit', own)
}

export function expectReplayed(alice, values) {
  alice.ok('resolve', '--replay', '--yes')
  expect(alice.values()).toEqual(values)
}
