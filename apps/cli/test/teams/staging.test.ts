import { chmodSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { describeWith, repository, scratch } from '../../../../test/support'
import { User } from '../../../../test/support/cli'
import { commit, followHint, newRepository, teammate } from './support'

function cloneOf(user) {
  const clone = user.in(scratch())
  clone.git('clone', '-q', user.cwd, '.')
  return clone
}

describeWith('git', 'half a commit', () => {
  it('is prevented, for the CLI and the library, and stash and reset take a write whole', () => {
    const alice = newRepository()
    alice.write('.coffret/notes.txt', 'no record')
    expect(alice.ok('set', 'A', 'one').stderr).toContain('Staged .coffret')
    alice.git('stash', '-q')
    expect(alice.values().A).toBe('base')
    alice.git('stash', 'pop', '-q')
    const library = JSON.stringify(join(repository, 'packages/env/dist/index.cjs'))
    const program = `require(${library}).openVault().then((vault) => vault.set('B', 'two'))`
    expect(alice.exec(process.execPath, ['-e', program])).toMatchObject({ code: 0, stderr: '' })
    alice.git('commit', '-qam', 'Change')
    expect(alice.git('status', '--porcelain')).toBe('?? .coffret/notes.txt')
    expect(cloneOf(alice).values()).toEqual({ A: 'one', B: 'two' })
    alice.ok('set', 'A', 'three')
    alice.git('restore', '--staged', '--worktree', '.coffret')
    expect(alice.values().A).toBe('one')
  })

  it('is warned of where the index is locked or left alone, and refused by the hook without a key', () => {
    const alice = newRepository()
    const lock = alice.write('.git/index.lock', '')
    expect(alice.ok('set', 'A', 'one').stderr).toContain('`git add .coffret`')
    rmSync(lock)
    alice.ok('doctor')
    alice.git('config', 'coffret.stage', 'false')
    expect(alice.in('sub').ok('set', 'A', 'two').stderr).toContain('`git add ../.coffret`')
    expect(alice.git('diff', '--cached', '--name-only')).toBe('')
    expect(alice.ok('status').stderr).toContain('`git commit -a` would leave them out')

    alice.ok('scan', '--install-hook')
    const refused = new User('nobody', alice.path('sub')).exec('git', ['commit', '-am', 'Half'])
    expect([refused.code, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/only part of a change.*`git add \.\.\/\.coffret`/s),
    ])
    alice.git('add', '.coffret')
    alice.git('commit', '-qm', 'Whole')
    expect(cloneOf(alice).values().A).toBe('two')
  })

  it.skipIf(process.platform === 'win32')('stages in a linked worktree, and gives git no key', () => {
    const alice = newRepository()
    const token = alice.ok('token', 'create', 'ci', '-e', 'staging').stdout.trim()
    commit(alice)
    const other = alice.in(scratch())
    alice.git('worktree', 'add', '-q', other.cwd, '-b', 'other')
    const seen = alice.write('seen', '')
    chmodSync(alice.write('.git/hooks/post-index-change', `#!/bin/sh\nenv >> '${seen}'\n`), 0o755)
    const GIT_DIR = other.git('rev-parse', '--absolute-git-dir')
    other.in('sub').with({ GIT_DIR, COFFRET_PASSPHRASE: token }).ok('set', 'A', 'one')
    expect(alice.read('seen')).toContain('HOME=')
    expect(alice.read('seen')).not.toContain(token)
    expect(other.git('status', '--porcelain', '--no-renames')).toMatch(/^([AD] {2}\.coffret\/.*\n?)+$/)
  })

  it('says which rule ignores the project, and how to let it in', () => {
    const alice = new User()
    alice.git('init', '-q')
    alice.write('.gitignore', '.*\n!.gitignore\n')
    alice.git('config', 'core.excludesFile', alice.in(scratch()).write('ignore', '*.json\nobjects\nrefs\n'))
    const { stderr } = alice.ok('init')
    expect(stderr).toMatch(/coffret\.json is ignored by git, through the rule "\*\.json"/)
    expect(alice.ok('set', 'A', 'one').stderr).toContain('".*" (.gitignore:1)')
    const lines = [...stderr.matchAll(/`(![^`]+)`/g)].map(([, line]) => `${line}\n`)
    alice.write('.gitignore', alice.read('.gitignore') + lines.join(''))
    expect(alice.ok('status').stderr).not.toContain('ignored')
    commit(alice)
    expect(cloneOf(alice).values()).toEqual({ A: 'one' })
  })

  it('marks the records of an older store as generated, once', () => {
    const alice = newRepository()
    const marked = alice.read('.coffret/.gitattributes')
    alice.write('.coffret/.gitattributes', marked.replace(/\n.*linguist-generated/g, '').trimEnd())
    alice.ok('set', 'A', 'one')
    expect(alice.read('.coffret/.gitattributes')).toBe(marked)
    expect(alice.git('check-attr', 'linguist-generated', '.coffret/objects/access/id')).toMatch(/: set$/)
  })
})

describeWith('git', 'a removal that is reverted', () => {
  it.each([
    ['purge', ['auth', 'purge', 'bob', '--yes']],
    ['revoke', ['auth', 'revoke', 'development', 'bob']],
  ])('is found in the history until the %s is made again, or the role confirmed', (verb, removal) => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'write')
    commit(alice)
    alice.ok(...removal)
    const removed = commit(alice)
    alice.git('revert', '--no-commit', 'HEAD')
    expect(alice.ok('status').stderr).toContain('a change that is not committed undid that')
    const reverted = commit(alice)
    const { code, stderr } = new User('nobody', alice.cwd).try('verify')
    expect([code, stderr]).toEqual([5, expect.stringContaining(`commit ${reverted.slice(0, 12)} undid that`)])
    expect(alice.try('review', removed)).toMatchObject({ code: 5, stdout: expect.stringContaining('+ role of bob') })

    followHint(alice, stderr, /grant/)
    alice.ok('verify')
    alice.git('reset', '-q', '--hard')
    expect(stderr).toContain(`\`coffret ${removal.slice(0, verb === 'purge' ? 3 : 4).join(' ')}\``)
    alice.ok(...removal)
    alice.ok('verify')
    expect(bob.try('get', 'A').code).toBe(3)
  })
})
