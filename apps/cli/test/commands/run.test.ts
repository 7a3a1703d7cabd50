import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { describe, expect, it, vi } from 'vitest'
import { cli, filesBelow, newProject, User } from '../../../../test/support/cli'
import { describeWith } from '../../../../test/support/index'
import { inTerminal } from '../support/terminal'

const node = (script) => [process.execPath, '-e', script]
const onPosix = process.platform !== 'win32'

describe('run', () => {
  const alice = newProject()
  alice.ok('set', 'SECRET', 'from-the-vault')

  it('prints nothing, and passes stdin, flags and the exit code', () => {
    const script = alice.write(
      'app.js',
      'console.log(process.argv.slice(2).join(), require("fs").readFileSync(0, "utf8")); process.exit(7)',
    )
    const result = alice.try('run', process.execPath, script, '-e', 'x', '--help', '--', { input: 'typed' })
    expect(result).toMatchObject({ code: 7, stdout: '-e,x,--help,-- typed\n', stderr: '' })
  })

  it("lets the vault win over the caller's variables, unless --no-override", () => {
    const caller = alice.with({ SECRET: 'from-the-shell' })
    expect(caller.childEnv().get('SECRET')).toBe('from-the-vault')
    expect(caller.childEnv('--no-override').get('SECRET')).toBe('from-the-shell')
  })

  it('keeps keys and passphrases from the child', () => {
    const keys = {
      COFFRET_KEY: readFileSync(alice.json('whoami').key, 'utf8'),
      COFFRET_PASSPHRASE: 'x',
      DOTENC_PRIVATE_KEY: 'x',
      EFORGE_SECRET: 'x',
      VAULT_KEY: 'x',
    }
    const child = alice.with({ ...keys, OTHER: 'kept' }).childEnv()
    expect(Object.keys(keys).filter((name) => child.has(name))).toEqual([])
    expect(child.get('OTHER')).toBe('kept')
  })

  it('takes --vault before or after its name', () => {
    const elsewhere = new User('alice', alice.home, alice.home)
    const print = node('console.log(process.env.SECRET)')
    expect(elsewhere.ok('--vault', alice.cwd, 'run', ...print).stdout).toBe('from-the-vault\n')
    expect(elsewhere.ok('run', '--vault', alice.cwd, ...print).stdout).toBe('from-the-vault\n')
  })

  it('ends with 127 for a command that is not there', () => {
    expect(alice.try('run', '--', 'no-such-program').code).toBe(127)
  })

  it.runIf(onPosix)('dies of the signal that killed the child', () => {
    expect(alice.try('run', ...node('process.kill(process.pid, "SIGKILL")')).signal).toBe('SIGKILL')
  })

  it.runIf(onPosix).each(['SIGTERM', 'SIGHUP'])('passes %s on, and waits', async (signal) => {
    const run = alice.start(
      'run',
      ...node(`process.on('${signal}', () => process.exit(9)); console.log('up'); setInterval(() => {}, 1e3)`),
    )
    await vi.waitUntil(() => run.output.stdout, { timeout: 60_000 })
    run.child.kill(signal)
    expect((await run).code).toBe(9)
  })

  it('says that an environment is empty, unless it has a base, a folder or files', () => {
    const user = newProject()
    const stderr = (name) => user.ok('run', '-e', name, ...node('0')).stderr
    expect(stderr('staging')).toMatch(/^[^\n]*`coffret set KEY -e staging`[^\n]*\n$/)
    user.ok('set', 'A', '1', '-e', 'staging')
    user.ok('env', 'create', 'preview', '--extends', 'staging')
    user.in('api').ok('env', 'create', 'development')
    user.ok('files', 'add', user.write('tls.key', 'key'), '-e', 'production')
    expect(['preview', 'development', 'production'].map(stderr)).toEqual(['', '', ''])
  })

  it.runIf(onPosix).each(['/dev/null', '/proc/none'])('works with the home %s, which cannot be written', (HOME) => {
    const server = alice.with({ COFFRET_IDENTITY: alice.json('whoami').key, HOME })
    expect(server.ok('run', ...node('console.log(process.env.SECRET)'))).toMatchObject({
      stdout: 'from-the-vault\n',
      stderr: '',
    })
  })

  it.runIf(process.platform === 'linux')('names a value that is too large for the system', () => {
    alice.ok('set', 'HUGE', '-e', 'staging', { input: 'x'.repeat(200_000) })
    expect(alice.try('run', '-e', 'staging', 'true')).toMatchObject({
      code: 126,
      stderr: expect.stringContaining('HUGE'),
    })
  })

  it('hides secrets in the output with --redact, and keeps the exit code', () => {
    const script = 'console.log("a", process.env.SECRET); console.error(btoa(process.env.SECRET)); process.exitCode = 3'
    expect(alice.try('run', '--redact', ...node(script))).toMatchObject({
      code: 3,
      stdout: 'a [redacted]\n',
      stderr: '[redacted]\n',
    })
  })
})

describeWith('python3', 'run on a terminal', () => {
  it('leaves the child its terminal, and gives it Ctrl-C once', async () => {
    const alice = newProject()
    const script = `let n = 0; process.on('SIGINT', () => { n++; setTimeout(() => { console.log('got', n); process.exit(5) }, 300) })
      console.log('tty', process.stdin.isTTY); setInterval(() => {}, 1e3)`
    const terminal = inTerminal([...cli, 'run', ...node(script)], alice.with({ NO_COLOR: '1' }))
    await terminal.waitFor('tty true')
    terminal.type('\x03')
    await terminal.waitFor('got 1')
    expect((await terminal.exited).code).toBe(5)
  })
})

describe('run starts no child', () => {
  const version = (user) =>
    filesBelow(user.path('.coffret/refs'))
      .find((path) => path.includes('development'))
      .replace('refs', 'objects')
  const access = (user) => filesBelow(user.path('.coffret/objects/access'))[0]
  const rewrite = (path, change) => writeFileSync(path, change(readFileSync(path, 'latin1')), 'latin1')

  it.each([
    ['for a missing environment', 1, (user) => user.with({ COFFRET_ENV: 'nope' })],
    ['without a key', 3, (user) => new User('bob', user.cwd)],
    ['with a wrong key', 3, (user) => new User('bob', user.cwd, newProject('bob').home)],
    ['with a key that is not one', 3, (user) => user.with({ COFFRET_KEY: 'hunter2' })],
    [
      'for an altered version',
      4,
      (user) => rewrite(version(user), (text) => text.replace('"number": 1', '"number": 2')),
    ],
    ['for a truncated version', 4, (user) => rewrite(version(user), (text) => text.slice(0, -40))],
    ['for a missing version', 4, (user) => rmSync(version(user))],
    ['for a lost ref', 4, (user) => rmSync(version(user).replace('objects', 'refs'))],
    ['for an altered access record', 4, (user) => rewrite(access(user), (text) => text.replace('alice', 'mallory'))],
    ['for a missing vault', 4, (user) => rmSync(user.path('.coffret'), { recursive: true })],
  ])('%s', (_, code, spoil) => {
    const alice = newProject()
    alice.ok('set', 'A', '1')
    const result = (spoil(alice) ?? alice).try('run', ...node('require("fs").writeFileSync("started", "")'))
    expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(/^coffret: .+\n.+/) })
    expect(result.stderr).not.toMatch(/hunter2|\n\s+at /)
    expect(existsSync(alice.path('started'))).toBe(false)
  })

  it('but does when a tool has turned the records to CRLF', () => {
    const alice = newProject()
    alice.ok('set', 'A', '1')
    for (const path of filesBelow(alice.path('.coffret/objects')))
      rewrite(path, (text) => text.replaceAll('\n', '\r\n'))
    expect(alice.childEnv().get('A')).toBe('1')
  })
})
