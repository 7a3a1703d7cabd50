import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs'
import { request } from 'node:http'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { describeWith, repository, scratch } from '../../../test/support'
import { bin, newProject, User } from '../../../test/support/cli'
import { startProxy } from '../../../test/support/proxy'
import { inTerminal } from '../../cli/test/support/terminal'
import { spawnServer } from './support/process'

const PRINT_A = ['--', process.execPath, '-p', 'process.env.A']
const PHRASE = 'orbit velvet canyon mitten pebble walnut harbor'

let server
let alice
let id
beforeAll(async () => {
  server = await spawnServer(['--open'])
  alice = newProject('alice', '--backend', server.url)
  alice.ok('set', 'A', 'one')
  id = JSON.parse(alice.read('coffret.json')).project
})

/** Someone with a checkout of alice's project. */
function colleague(name) {
  const user = new User(name)
  user.write('coffret.json', alice.read('coffret.json'))
  return user
}

function sshKey(user, name, passphrase = '') {
  mkdirSync(join(user.home, '.ssh'), { recursive: true })
  const path = join(user.home, '.ssh', name)
  expect(user.exec('ssh-keygen', ['-q', '-t', 'ed25519', '-a', '1', '-f', path, '-N', passphrase]).code).toBe(0)
  return `${path}.pub`
}

function admit(name, publicKey) {
  alice.ok('key', 'add', name, '--from-file', publicKey)
  alice.ok('auth', 'grant', 'development', name)
}

describe('a team on an HTTP vault', () => {
  it('takes a newcomer in, audits them, and shuts them out with their offline copy', () => {
    const bob = new User('bob')
    expect(bob.try('init', '--link', server.url)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--project'),
    })
    expect(bob.ok('init', '--link', server.url, '--project', id.slice(0, 12)).stderr).toContain(
      'You cannot read it yet',
    )
    const fingerprint = bob.ok('device', 'register', '--name', 'bob').stdout.trim()
    expect(bob.try('run', ...PRINT_A)).toMatchObject({ code: 3, stdout: '' })
    alice.ok('device', 'approve', 'bob', '-e', 'development', '--fingerprint', fingerprint)
    expect(bob.ok('run', ...PRINT_A)).toMatchObject({ stdout: 'one\n', stderr: '' })
    bob.ok('set', 'A', 'two')
    bob.ok('rollback', '--version', '2')

    expect(bob.try('get', 'A', '-e', 'production')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('Ask alice'),
    })
    expect(
      bob
        .json('status')
        .environments.map(({ state }) => state)
        .sort(),
    ).toEqual(['closed', 'closed', 'closed', 'ok'])
    expect(bob.ok('verify').stderr).toContain('not checked')
    expect(bob.ok('run', '--offline', ...PRINT_A).stdout).toBe('one\n')
    expect(bob.ok('docker-init', '--path', 'copy').stderr).toContain('left out')
    expect(bob.ok('get', 'A', '--vault', 'copy').stdout).toBe('one\n')

    alice.ok('device', 'revoke', 'bob', '--yes')
    expect(bob.try('run', ...PRINT_A)).toMatchObject({
      code: 3,
      stdout: '',
      stderr: expect.stringContaining('bob has been removed'),
    })
    expect(bob.try('run', '--offline', ...PRINT_A)).toMatchObject({ code: 6, stdout: '' })

    const { entries } = alice.json('audit', '--member', 'bob', '--since', '1h')
    expect(new Set(entries.map(({ action }) => action))).toEqual(
      new Set(['register', 'read', 'write', 'rollback', 'denied']),
    )
    expect(alice.ok('audit', '--action', 'rollback').stdout).toMatch(
      /^\S+Z\tbob\trollback\tdevelopment\t127.0.0.1\tversion 4, with the variables of 2\n$/,
    )
  })

  it('gives the library its values from a token alone', () => {
    const token = alice.ok('token', 'create', 'ci', '-e', 'development').stdout.trim()
    const script = `require(${JSON.stringify(join(repository, 'packages/env/dist/config.cjs'))}); process.env.A`
    expect(new User('ci').with({ COFFRET_KEY: token }).exec(process.execPath, ['-p', script])).toMatchObject({
      stdout: 'one\n',
      stderr: '',
    })
  })

  it('opens a personal vault on a new machine with its passphrase and no key', () => {
    const carol = new User('carol')
    carol.ok('init', '-g', '--backend', server.url)
    carol.ok('set', '-g', 'MINE', 'kept')
    carol.ok('key', 'add', '-g', 'recovery', '--from-passphrase', { input: PHRASE })
    const laptop = new User('carol').with({ COFFRET_PASSPHRASE: PHRASE })
    expect(laptop.ok('init', '-g', '--link', server.url).stderr).toContain('You are the member recovery')
    expect(laptop.ok('get', '-g', 'MINE').stdout).toBe('kept\n')
  })

  it("moves from a repository and back with another member's files, and is destroyed", () => {
    const dana = newProject('dana')
    const erin = new User('erin', dana.cwd)
    const fingerprint = erin.ok('device', 'register', '--name', 'erin').stdout.trim()
    dana.ok('device', 'approve', 'erin', '--fingerprint', fingerprint)
    erin.ok('env', 'create', 'erin')
    expect(dana.try('audit')).toMatchObject({ code: 1, stderr: expect.stringContaining('only an HTTP vault') })

    dana.ok('backend', 'move', server.url)
    erin.write('key.pem', 'on the server')
    erin.ok('files', 'add', 'key.pem', '-e', 'erin')
    erin.ok('files', 'push', '-e', 'erin')
    for (const command of ['verify', 'doctor', 'prune']) dana.ok(command)
    dana.ok('backend', 'move', 'file:.coffret')
    expect(erin.json('verify')).toMatchObject({ valid: true, files: 1 })
    dana.ok('backend', 'move', server.url)
    const checkout = new User('erin', scratch(), erin.home)
    checkout.ok('init', '--link', server.url)
    checkout.ok('files', 'pull', '-e', 'erin')
    expect(checkout.read('key.pem')).toBe('on the server')

    dana.ok('destroy', '--yes')
    expect(checkout.try('list')).toMatchObject({ code: 4 })
  })

  it('runs from its copy while the server is down, and puts back what a lost database held', async () => {
    const first = await spawnServer(['--open'])
    const frank = newProject('frank', '--backend', first.url)
    frank.ok('set', 'A', 'kept')
    frank.ok('status')
    await first.stop()
    expect(frank.ok('run', ...PRINT_A)).toMatchObject({
      stdout: 'kept\n',
      stderr: expect.stringContaining('offline copy'),
    })
    expect(frank.try('set', 'A', 'lost').code).toBe(6)

    const empty = await spawnServer(['--open', '--port', first.port])
    expect(frank.try('run', ...PRINT_A)).toMatchObject({ code: 4, stdout: '' })
    frank.ok('trust', '--restore')
    expect(frank.ok('get', 'A').stdout).toBe('kept\n')
    frank.ok('verify')
    await empty.stop()
  })
})

describeWith('ssh-keygen', 'a user with several keys', () => {
  async function through(user) {
    const proxy = await startProxy(Number(server.port))
    onTestFinished(() => proxy.close())
    const run = () => user.with({ COFFRET_BACKEND: `http://127.0.0.1:${proxy.port}` }).start('run', ...PRINT_A)
    const trips = () =>
      proxy.countRoundTrips(async () => expect(await run()).toMatchObject({ stdout: 'one\n', stderr: '' }))
    return { proxy, run, trips }
  }

  it('needs three round trips cold and one after that, though the first key is no member', async () => {
    const gina = colleague('gina')
    admit('gina', sshKey(gina, 'work'))
    expect(await (await through(gina)).trips()).toBeLessThanOrEqual(3)
    sshKey(gina, 'id_ed25519')
    const { trips } = await through(gina)
    expect([await trips(), await trips()]).toEqual([2, 1])
  })

  it('gets no offline copy when a refusal is followed by an outage', async () => {
    const hugo = colleague('hugo')
    admit('hugo', sshKey(hugo, 'id_ed25519'))
    const other = sshKey(hugo, 'other')
    hugo.ok('get', 'A')
    alice.ok('key', 'remove', 'hugo', '--yes')
    const { proxy, run } = await through(hugo)
    proxy.failNext('drop', 99, {
      request: new RegExp(readFileSync(other, 'utf8').split(' ')[1].replaceAll('+', '\\+')),
    })
    expect(await run()).toMatchObject({ code: 3, stdout: '' })
    expect(proxy.stats.faults).toBeGreaterThan(0)
  })

  it('is asked for a passphrase once, and only if an open key will not do', async () => {
    const ivy = colleague('ivy')
    sshKey(ivy, 'id_ed25519', 'another passphrase')
    admit('ivy', sshKey(ivy, 'work', 'right passphrase'))
    expect(ivy.try('get', 'A')).toMatchObject({ code: 3, stderr: expect.stringContaining('protected by a passphrase') })
    const terminal = inTerminal([process.execPath, bin, 'set', 'B', 'two'], ivy)
    await terminal.waitFor('Passphrase for')
    terminal.type('right passphrase\r')
    expect(await terminal.exited).toMatchObject({ code: 0 })
    expect(terminal.output().match(/Passphrase for/g)).toHaveLength(1)

    admit('ivy-open', sshKey(ivy, 'zz'))
    renameSync(join(ivy.home, '.ssh/work'), join(ivy.home, 'work'))
    expect(ivy.ok('get', 'B').stdout).toBe('two\n')
  })
})

describeWith('openssl', 'behind a proxy with TLS', () => {
  it('works below a path, and only with a certificate that is trusted', async () => {
    const user = new User()
    const [key, cert] = [user.path('key.pem'), user.path('cert.pem')]
    const options = [
      '-x509',
      '-newkey',
      'ed25519',
      '-nodes',
      '-subj',
      '/CN=vault',
      '-addext',
      'subjectAltName=IP:127.0.0.1',
    ]
    expect(user.exec('openssl', ['req', ...options, '-keyout', key, '-out', cert]).code).toBe(0)
    const proxy = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (incoming, outgoing) => {
      const { method, headers, url } = incoming
      const pass = (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers))
      incoming.pipe(request(server.url + url.replace('/vault', ''), { method, headers }, pass))
    }).listen(0, '127.0.0.1')
    await once(proxy, 'listening')
    onTestFinished(() => void proxy.close())

    const init = (who) => who.start('init', '--backend', `https://127.0.0.1:${proxy.address().port}/vault`)
    expect(await init(user)).toMatchObject({ code: 6, stderr: expect.stringContaining('is not trusted') })
    expect(existsSync(user.path('coffret.json'))).toBe(false)
    expect(await init(user.with({ NODE_EXTRA_CA_CERTS: cert }))).toMatchObject({ code: 0 })
  })
})
