import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { copyOf } from '../../../../packages/compat/test/support'
import { unlockFolder } from '../../../../packages/project/src/keys/unlocked'
import { describeWith, scratch } from '../../../../test/support'
import { bin, newProject, User } from '../../../../test/support/cli'
import { withoutCommands } from '../../src/ui/text'
import { teammate } from '../switching/people'

function repository(files, ...flags) {
  const alice = newProject('alice', ...flags)
  alice.git('init', '-q', '-b', 'main')
  for (const [name, content] of Object.entries(files)) alice.write(name, content)
  return alice
}

function staged(user) {
  user.git('add', '-A')
  return user.git('ls-files').split('\n')
}

const besideVault = (paths) =>
  paths.filter((path) => !/^\.coffret\/|\/vault\/|^(\.gitignore|coffret\.json)$/.test(path))

describeWith('git', 'what git is told to ignore', () => {
  it.each([
    [['secrets'], []],
    [['secr*'], []],
    [['secrets', '-x', '*.md'], ['secrets/deep/README.md']],
  ])('never includes a vault inside %j', (args, visible) => {
    const files = { 'secrets/a.pem': 'a', 'secrets/deep/b.pem': 'b', 'secrets/deep/README.md': 'c' }
    const alice = repository(files, '--backend', 'file:secrets/deep/vault')
    alice.ok('files', 'add', ...args)
    alice.ok('files', 'push')
    expect(besideVault(staged(alice))).toEqual(visible)
    alice.git('commit', '-qm', 'work')
    const clone = alice.in(scratch())
    alice.git('clone', '-q', '.', clone.cwd)
    clone.ok('files', 'pull')
    expect(clone.read('secrets/deep/b.pem')).toBe('b')
    // As on a branch without the lines.
    clone.write('.gitignore', '')
    clone.ok('set', 'A', '1')
    expect(besideVault(staged(clone))).toEqual(visible)
    expect(clone.git('ls-files', '--others', 'secrets/deep/vault/objects')).toBe('')
  })

  it('leaves excluded files to git, unless it ignored them before or they are tracked later', () => {
    const names = ['k.pem', 'app.js', 'sub/k.pem', 'sub/b.js', 'docs/a.txt', 'debug.log']
    const alice = repository({
      '.gitignore': '\ufeff*.log\r\n*.secret.js',
      ...Object.fromEntries(names.map((name) => [`config/${name}`, name])),
    })
    const add = () => alice.ok('files', 'add', 'config', '-x', '*.js', '-x', 'docs', '-x', '*.log').stderr
    expect(add()).toContain('Added to .gitignore')
    expect(add()).not.toMatch(/gitignore|warning/)
    expect(alice.read('.gitignore')).toMatch(/^\ufeff# .*\r\n\*\.log\r\n\*\.secret\.js\r\n$/s)
    for (const name of ['later.js', 'later.pem', 'later.secret.js']) alice.write(`config/${name}`, name)
    alice.ok('files', 'add', 'config/sub/b.js', '-e', 'production')
    expect(besideVault(staged(alice))).toEqual(['config/app.js', 'config/docs/a.txt', 'config/later.js'])
  })
})

describeWith('git', 'writing plaintext through a link', () => {
  it('is refused where that leaves the project or enters .git, and names the target', () => {
    const alice = repository({ 'sub/own.env': '' })
    const outside = alice.in(scratch())
    const victim = outside.write('victim', 'original')
    alice.ok('set', 'K', 'v')
    const config = alice.read('.git/config')
    const links = { '.env': victim, folder: outside.cwd, 'git.env': '.git/config', 'own.env': 'sub/own.env' }
    for (const [name, target] of Object.entries(links)) symlinkSync(target, alice.path(name))
    for (const [args, target] of [
      [['pull', '-f', '-o', '.env'], victim],
      [['export', '-o', 'folder/new'], outside.path('new')],
      [['export', '-o', 'sub/../git.env'], alice.path('.git/config')],
    ]) {
      expect(alice.try(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining(`link to ${target},`) })
    }
    expect([outside.read('victim'), alice.read('.git/config')]).toEqual(['original', config])

    mkdirSync(outside.path('real'))
    symlinkSync('real', outside.path('link'))
    for (const path of ['own.env', victim, outside.path('link/a')]) alice.ok('export', '-o', path)
    expect([alice.read('sub/own.env'), outside.read('victim'), outside.read('real/a')]).toEqual(Array(3).fill('K=v\n'))
    const piped = alice.exec('sh', ['-c', '"$0" "$1" export -o /dev/stdout | cat', process.execPath, bin])
    expect(piped.stdout).toBe('K=v\n')
  })
})

it('prints no name that a CI runner would take for a command, but for data asked for exactly', () => {
  const alice = newProject()
  const names = ['##vso[task.complete]x', 'a ##[error]x', '::warning::x']
  for (const name of names) alice.write(`d/${name}`, '')
  alice.ok('files', 'add', 'd')
  alice.ok('set', '::error::x', '##[error]value')
  for (const args of [['files', 'push'], ['files', 'list'], ['list'], ['pull']]) {
    const { stdout, stderr } = alice.ok(...args)
    expect(stdout + stderr).toMatch(/\\u00(23|3a)/)
    expect(stdout + stderr).not.toMatch(/##(vso)?\[|^\s*::/m)
  }
  expect(alice.ok('files', 'list', '--json').stdout).toContain(names[0])
  expect(alice.ok('get', '::error::x').stdout).toBe('##[error]value\n')
  expect(['###[a]', '  ::group x=1::y', '::1', '::ffff:1', 'a::b::c'].map(withoutCommands)).toEqual([
    '##\\u0023[a]',
    '  :\\u003agroup x=1::y',
    '::1',
    '::ffff:1',
    'a::b::c',
  ])
})

it('takes a flag to let a file cross environments, and one to delete most files', () => {
  const alice = newProject()
  alice.write('d/live.key', 'live')
  for (const name of ['production', 'staging']) alice.ok('files', 'add', 'd', '-e', name)
  alice.ok('files', 'push', '-e', 'production')
  const refused = alice.try('files', 'push', 'd/live.key', '-e', 'staging')
  expect(refused).toMatchObject({ code: 5, stderr: expect.stringContaining('PATH --allow-from production -e staging') })
  const afterAdd = alice.try('files', 'push', '-e', 'staging')
  expect(afterAdd).toMatchObject({ code: 5, stderr: expect.stringContaining('files that you added') })
  expect(alice.ok('files', 'push', '-e', 'staging').stderr).toMatch(/Pushed no file to .*: 1 left out/)
  expect(alice.json('files', 'push', '-e', 'staging', '--allow-from', 'production').changes).toHaveLength(1)
  rmSync(alice.path('d/live.key'))
  expect(alice.try('files', 'push', '-e', 'staging')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--yes'),
  })
  expect(alice.json('files', 'push', '-e', 'staging', '--yes').changes).toHaveLength(1)
})

it('never tracks the notes of unlocked keys, wherever other state is kept', () => {
  const alice = new User().with({ COFFRET_HOME: undefined, XDG_STATE_HOME: scratch() })
  alice.ok('init', '-g', '--backend', `file:${join(scratch(), 'vault')}`)
  const folder = unlockFolder(alice.env)
  mkdirSync(folder, { recursive: true })
  expect(alice.try('files', 'add', '-g', folder).stderr).toContain('cannot be tracked')
})

it("names -g in a personal vault's hints", () => {
  const alice = new User()
  const url = `file:${join(scratch(), 'vault')}`
  alice.ok('init', '-g', '--backend', url)
  expect(alice.try('files', 'rollback', '-g', '--version', '9').stderr).toContain('versions -e development -g`')
  const commands = new User().ok('init', '-g', '--link', url).stderr.match(/`coffret [^`]+`/g)
  expect(commands).toContain('`coffret device register -g`')
  expect(commands.filter((command) => !command.includes(' -g'))).toEqual([])
})

it('needs --yes to give a migrated team an environment in use, and lists the files that a removed member knows', () => {
  const alice = teammate('alice', copyOf('dotenc/v2'))
  const bob = teammate('bob', alice.cwd)
  alice.ok('init')
  for (const name of ['kept', 'replaced']) alice.write(`d/${name}`, name)
  alice.ok('files', 'add', 'd')
  alice.ok('files', 'push')
  expect(alice.ok('migrate', 'dotenc').stderr).toMatch(/the access of .*bob \(SHA256:.* add --yes/)
  expect(bob.try('files', 'list').code).toBe(3)
  alice.ok('migrate', 'dotenc', '--yes')
  bob.ok('files', 'list')

  const { stdout } = alice.try('auth', 'purge', 'bob', '--yes', '--allow-ownerless')
  expect(stdout).toContain('development\t./d/kept\ndevelopment\t./d/replaced\n')
  for (const name of ['replaced', 'new']) alice.write(`d/${name}`, `later ${name}`)
  alice.write('d/copy', 'replaced')
  alice.ok('files', 'push')
  expect(alice.json('rotation', 'list').files).toEqual(
    ['d/copy', 'd/kept'].map((path) => ({ environment: 'development', layer: '', path, knownTo: ['bob'] })),
  )
  alice.ok('prune', '-e', 'development', '--keep', '1', '--yes')
  expect(alice.ok('rotation', 'list').stdout).toContain('development\t./d/kept\tbob\n')
})
