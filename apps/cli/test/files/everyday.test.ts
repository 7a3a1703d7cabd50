import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith, scratch } from '../../../../test/support'
import { newProject, User } from '../../../../test/support/cli'

const PATIENCE = { timeout: 100_000, interval: 5 }

function repository(files) {
  const alice = newProject()
  alice.git('init', '-q', '-b', 'main')
  for (const [name, content] of Object.entries(files)) alice.write(name, content)
  return alice
}

const commit = (user) => {
  user.git('add', '-A')
  user.git('commit', '-qm', 'work')
}

describeWith('git', 'in a repository', () => {
  it('keeps plaintext out of git, and stored bytes safe from its line endings', () => {
    const files = {
      'certs/a [1].pem': 'one\r\ntwo\n',
      'x/key.json': '{}',
      'old.key': 'k',
      '.gitignore': 'dist\r\nlogs',
    }
    const alice = repository(files)
    alice.git('config', 'core.autocrlf', 'true')
    alice.git('add', 'old.key')
    const { stderr } = alice.ok('files', 'add', 'certs/a [1].pem', '**/*.json', 'old.key')
    expect(stderr).toContain('git already tracks old.key')
    expect(stderr).not.toContain('does not ignore')
    expect(alice.read('.gitignore')).toMatch(/^dist\r\nlogs\r\n[^\n]*\r\n/)
    expect(alice.in('x').json('files', 'push', '--changed')).toMatchObject({ unchanged: 0, rehashed: 0, encrypted: 3 })
    commit(alice)
    const committed = alice.git('ls-files').split('\n')
    expect(committed.filter((path) => !path.startsWith('.coffret/'))).toEqual(['.gitignore', 'coffret.json', 'old.key'])
    expect(alice.git('show', '--numstat', '--format=', '--', '.coffret/objects/files')).toMatch(/^(-\t-\t.*\n?)+$/)

    const clone = alice.in(scratch())
    alice.git('clone', '-q', '-c', 'core.autocrlf=true', '.', clone.cwd)
    clone.ok('files', 'pull')
    expect(clone.read('certs/a [1].pem')).toBe('one\r\ntwo\n')
    expect(clone.json('verify')).toMatchObject({ valid: true, files: 3, unreferenced: 0 })
  })

  it('keeps files ignored on other branches, and merges branches that each added some', () => {
    const top = new User('alice')
    top.git('init', '-q', '-b', 'main')
    const alice = top.in('my app')
    alice.ok('init')
    commit(top)
    for (const name of ['one', 'two']) {
      top.git('checkout', '-q', '-b', name, 'main')
      alice.write(`${name}.pem`, name)
      expect(alice.ok('files', 'add', `${name}.pem`).stderr).not.toContain('warning')
      alice.ok('files', 'push')
      commit(top)
    }
    top.git('merge', '-q', '--no-edit', 'one')
    expect(top.git('log', '--all', '--name-only', '--format=')).not.toContain('.pem')
    const clone = top.in(scratch())
    top.git('clone', '-q', '.', clone.cwd)
    clone.in('my app').ok('files', 'pull')
    clone.git('checkout', '-q', 'main')
    expect([clone.read('my app/one.pem'), clone.read('my app/two.pem')]).toEqual(['one', 'two'])
    expect(clone.git('status', '--porcelain')).toBe('')
  })

  it('merges branches per file; a conflict loses neither side, and does not stop `run`', () => {
    const alice = repository({ 'd/a': 'a1', 'd/b': 'b1', 'd/both': 'c1', 'd/gone': 'g1' })
    alice.ok('files', 'add', 'd')
    alice.ok('files', 'push')
    commit(alice)
    const other = alice.in(scratch())
    alice.git('clone', '-q', '.', other.cwd)
    other.ok('files', 'pull')
    fs.rmSync(other.path('d/gone'))
    for (const [user, name] of [
      [alice, 'a'],
      [other, 'b'],
    ]) {
      user.write(`d/${name}`, `${name}2`)
      user.write('d/both', `from ${name}`)
      user.ok('files', 'push')
      commit(user)
    }
    const [theirs] = other.json('files', 'history', 'd/both').versions
    alice.git('pull', '-q', '--no-rebase', '--no-edit', other.cwd, 'main')

    expect(alice.try('files', 'push').code).toBe(5)
    alice.ok('set', 'A', 'one')
    expect(alice.childEnv().get('A')).toBe('one')
    const pulled = alice.try('files', 'pull')
    expect([pulled.code, pulled.stderr]).toEqual([
      5,
      expect.stringContaining('d/both changed differently on two branches'),
    ])
    expect(fs.readdirSync(alice.path('d')).map((name) => alice.read(`d/${name}`))).toEqual(['a2', 'b2', 'from a'])

    alice.write('d/a', 'a3')
    expect(alice.try('files', 'push').code).toBe(5)
    expect(alice.json('status').findings.map(({ code }) => code)).toContain('conflict')
    expect(alice.try('verify').code).toBe(5)
    alice.ok('files', 'rollback', 'd/both', '--version', theirs.id.slice(0, 12))
    expect(alice.read('d/both')).toBe('from b')
    alice.ok('prune', '--keep', '1', '--yes')
    expect(alice.json('verify')).toMatchObject({ valid: true, files: 3, unreferenced: 0 })
  })
})

it('brings a home folder to a new laptop that has no key', () => {
  const url = `file:${scratch()}`
  const passphrase = { COFFRET_PASSPHRASE: 'plinth-okapi-varnish-tundra-mellow-quartz' }
  const atHome = (home) => new User('alice', home, home)
  const [old, laptop] = [atHome(scratch()), atHome(scratch())]
  const dotfiles = { '.zshrc': 'my prompt', '.gitconfig': '[user]\n', '.ssh/config': 'Host x', '.config/app/rc': 'rc' }
  for (const [name, content] of Object.entries(dotfiles)) old.write(name, content)
  fs.chmodSync(old.path('.ssh'), 0o700)
  fs.chmodSync(old.path('.ssh/config'), 0o600)
  old.ok('init', '-g', '--backend', url)
  expect(old.ok('files', 'add', '-g', '--preset', 'git,ssh,zsh', '~/.config').stderr).toContain('--from-passphrase')
  old.with(passphrase).ok('key', 'add', 'recovery', '--from-passphrase', '-g')
  const pushed = old.json('files', 'push', '-g').changes.map(({ path }) => path)
  expect(pushed).toEqual(Object.keys(dotfiles).sort())

  laptop.write('.zshrc', 'as shipped')
  laptop.ok('init', '-g', '--link', url)
  expect(laptop.try('files', 'pull', '-g').code).toBe(3)
  const recovering = laptop.with(passphrase)
  expect(recovering.try('files', 'pull', '-g').code).toBe(5)
  expect(laptop.read('.zshrc')).toBe('as shipped')
  expect(recovering.ok('files', 'pull', '-g', '--force').stderr).toContain('coffret files restore -g')
  for (const [name, content] of Object.entries(dotfiles)) expect(laptop.read(name)).toBe(content)
  expect(['.ssh', '.ssh/config'].map((name) => fs.statSync(laptop.path(name)).mode & 0o777)).toEqual([0o700, 0o600])
  recovering.ok('files', 'restore', '-g')
  expect(laptop.read('.zshrc')).toBe('as shipped')
})

/** Makes the process signal itself just before its Nth rename onto a path that matches. */
function stoppedAt(user, signal, pattern, nth) {
  const hook = join(scratch(), 'hook.cjs')
  const source = `const fs = require('node:fs'), { renameSync } = fs
    let seen = 0
    fs.renameSync = (from, to) => {
      if (${pattern}.test(to) && ++seen === ${nth}) process.kill(process.pid, '${signal}')
      return renameSync(from, to)
    }`
  fs.writeFileSync(hook, source)
  return user.with({ NODE_OPTIONS: `--require ${hook}` })
}

it('survives being killed in a push and in a pull', () => {
  const alice = newProject()
  const contents = { a: 'a1', b: 'b1', big: randomBytes(15 * 2 ** 20).toString('hex') }
  for (const [name, content] of Object.entries(contents)) alice.write(`d/${name}`, content)
  alice.ok('files', 'add', 'd')
  expect(stoppedAt(alice, 'SIGKILL', /uploads/, 5).try('files', 'push').signal).toBe('SIGKILL')
  expect(alice.json('verify')).toMatchObject({ valid: true, files: 0 })
  expect(alice.json('files', 'push').uploadedBytes).toBeLessThan(28 * 2 ** 20)
  alice.write('d/a', 'a2')
  expect(stoppedAt(alice, 'SIGKILL', /synced/, 1).try('files', 'push').signal).toBe('SIGKILL')
  expect(alice.json('files', 'push')).toMatchObject({ changes: [], conflicts: [] })

  const copy = alice.in(scratch())
  for (const name of ['.coffret', 'coffret.json']) fs.cpSync(alice.path(name), copy.path(name), { recursive: true })
  const unfinished = () => fs.readdirSync(copy.path('d')).filter((name) => !(name in contents))
  expect(stoppedAt(copy, 'SIGKILL', /.d.big$/, 1).try('files', 'pull').signal).toBe('SIGKILL')
  expect(fs.existsSync(copy.path('d/big'))).toBe(false)
  expect(unfinished()).not.toEqual([])
  expect(copy.json('files', 'push').changes).toEqual([])
  expect(unfinished()).toEqual([])
  copy.ok('files', 'pull')
  expect([copy.read('d/a'), copy.read('d/b'), copy.read('d/big') === contents.big]).toEqual(['a2', 'b1', true])
})

it('leaves no unfinished file when a pull is interrupted', () => {
  const alice = newProject()
  for (let count = 0; count < 100; count++) alice.write(`d/${count}`, `text ${count}`)
  alice.ok('files', 'add', 'd')
  alice.ok('files', 'push')
  fs.rmSync(alice.path('d'), { recursive: true })
  expect(stoppedAt(alice, 'SIGINT', /.d.\d+$/, 1).try('files', 'pull').code).toBe(130)
  const names = fs.readdirSync(alice.path('d'))
  expect(names.length).toBeLessThan(100)
  for (const name of names) expect(alice.read(`d/${name}`)).toBe(`text ${name}`)
  expect(alice.json('files', 'push').changes).toEqual([])
  alice.ok('files', 'pull')
  expect(fs.readdirSync(alice.path('d'))).toHaveLength(100)
})

it('watches until it is told to stop', async () => {
  const alice = newProject()
  alice.write('d/a', 'a1')
  alice.ok('files', 'add', 'd')
  const watching = alice.start('files', 'watch', '--debounce', '20', '--json')
  onTestFinished(() => watching.child.kill('SIGKILL'))
  await expect.poll(() => watching.output.stderr, PATIENCE).toContain('Watching')
  alice.write('d/b', 'b1')
  await expect.poll(() => watching.output.stdout, PATIENCE).toContain('"d/b"')
  watching.child.kill('SIGTERM')
  expect((await watching).code).toBe(0)
  expect(alice.ok('files', 'list').stdout).toMatch(/^d\/a\t\d+\t2\nd\/b\t\d+\t2\n$/)
})
