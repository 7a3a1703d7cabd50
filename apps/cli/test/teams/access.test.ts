import { createPublicKey, generateKeyPairSync } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { describeWith, scratch } from '../../../../test/support'
import { filesBelow, newProject, User } from '../../../../test/support/cli'
import { diverge, followHint, newRepository, teammate, withSshKey, withToken } from './support'

describeWith('ssh-keygen', 'key add', () => {
  it('takes an SSH line, a PEM public key or a private key, with the fingerprints of ssh-keygen', () => {
    const alice = newProject()
    const keygen = (...args) => alice.exec('ssh-keygen', args).stdout
    keygen('-q', '-t', 'ed25519', '-N', '', '-f', 'line')
    keygen('-q', '-t', 'ed25519', '-N', 'locked', '-f', 'private')
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })
    writeFileSync(alice.path('rsa'), privateKey.export({ type: 'pkcs1', format: 'pem' }), { mode: 0o600 })
    alice.write('rsa.pem', createPublicKey(privateKey).export({ type: 'spki', format: 'pem' }))
    for (const [name, file] of Object.entries({ line: 'line.pub', private: 'private', rsa: 'rsa.pem' })) {
      const [, fingerprint] = keygen('-l', '-f', name).split(' ')
      expect(alice.ok('key', 'add', name, '--from-file', file).stderr).toContain(fingerprint)
    }
    alice.ok('set', 'A', '1')
    alice.ok('auth', 'grant', 'development', 'rsa')
    const rsa = new User('rsa', alice.cwd).with({ COFFRET_IDENTITY: alice.path('rsa') })
    rsa.ok('set', 'B', '2')
    expect(alice.values()).toEqual({ A: '1', B: '2' })
    expect(rsa.json('whoami')).toMatchObject({ name: 'rsa', environments: [{ name: 'development', role: 'write' }] })
  })
})

it('holds readers and writers to their roles, with exit 3', () => {
  const alice = newProject()
  const [reader, writer] = [teammate(alice, 'reader', 'read'), teammate(alice, 'writer', 'write')]
  expect(reader.try('set', 'A', '1').code).toBe(3)
  expect(writer.try('auth', 'grant', 'development', 'reader').code).toBe(3)
  expect(writer.try('get', 'A', '-e', 'production').code).toBe(3)
  expect(alice.ok('auth', 'list', 'development').stdout).toMatch(/reader\s+read/)
  alice.ok('auth', 'revoke', 'development', 'reader')
  expect(reader.try('list').code).toBe(3)
  expect(alice.try('key', 'remove', 'alice', '--yes').stderr).toContain('last admin')
})

it('recovers everything with a passphrase, and warns until there is one', () => {
  const alice = newProject()
  alice.ok('set', 'A', '1', '-e', 'production')
  expect(alice.ok('status').stderr).toContain('one lost key')
  expect(alice.try('key', 'add', 'recovery', '--from-passphrase', { input: 'password123' }).code).not.toBe(0)
  const phrase = alice.ok('key', 'add', 'recovery', '--from-passphrase').stdout.trim()
  expect(alice.ok('status').stderr).not.toContain('one lost key')

  const laptop = withSshKey('laptop', alice)
  expect(laptop.with({ COFFRET_PASSPHRASE: 'not the phrase' }).try('get', 'A', '-e', 'production').code).toBe(3)
  const recovering = laptop.with({ COFFRET_PASSPHRASE: phrase })
  recovering.ok('key', 'add', 'laptop', '--from-string', laptop.publicKey.line, '--admin', '--owner')
  expect(laptop.values('-e', 'production')).toEqual({ A: '1' })
})

it('runs on a token alone, which only reads what it was made for', () => {
  const alice = newProject()
  alice.ok('set', 'A', '1', '-e', 'production')
  const ci = withToken(alice, '-e', 'production').with({ HOME: '/dev/null/none', COFFRET_ENV: 'production' })
  const seen = ci.childEnv()
  expect([seen.get('A'), seen.has('COFFRET_KEY')]).toEqual(['1', false])
  expect(ci.try('set', 'A', '2').code).toBe(3)
  expect(ci.try('list', '-e', 'staging').code).toBe(3)
  alice.ok('auth', 'purge', 'ci', '--yes')
  expect(ci.try('run', 'true')).toMatchObject({ code: 3, stderr: expect.stringContaining('removed') })
})

it('takes a device from request to revocation, under either set of names', () => {
  const alice = newProject()
  alice.ok('set', 'A', '1')
  const [laptop, server] = [new User('bob', alice.cwd), new User('bob', alice.cwd)]
  const asked = laptop.ok('device', 'register', '--name', 'laptop')
  const [fingerprint] = /SHA256:\S{43}/.exec(asked.stdout + asked.stderr)
  expect(laptop.try('get', 'A').code).toBe(3)
  expect(alice.try('device', 'approve', 'laptop').code).toBe(2)
  expect(alice.try('device', 'approve', 'laptop', '--fingerprint', `SHA256:${'A'.repeat(43)}`).code).toBe(4)
  alice.ok('device', 'approve', 'laptop', '-e', 'development', '--fingerprint', fingerprint)
  expect(laptop.values()).toEqual({ A: '1' })
  expect(laptop.try('list', '-e', 'production').code).toBe(3)

  server.ok('register-device', '--name', 'server')
  const { id } = alice.json('list-devices').devices.find(({ status }) => status === 'pending')
  alice.ok('approve-device', '--id', id)
  expect(server.values()).toEqual({ A: '1' })
  alice.ok('revoke-device', '--id', id, '--yes')
  expect(server.try('get', 'A').code).toBe(3)
})

it('purges a member from every layer, and lists what they knew until it changes', () => {
  const alice = newProject()
  const bob = teammate(alice, 'bob', 'write')
  const api = alice.in('apps/api')
  alice.ok('set', 'ROOT_SECRET', 'hunter2')
  api.ok('env', 'create', 'development')
  api.ok('set', 'API_SECRET', 'hunter2')
  alice.ok('set', 'UNSEEN', '1', '-e', 'production')
  alice.ok('set', 'SEEN_EARLIER', '1', '-e', 'staging')
  alice.ok('auth', 'grant', 'staging', 'bob')
  alice.ok('auth', 'revoke', 'staging', 'bob')
  expect(alice.try('auth', 'purge', 'bob').code).toBe(2)
  const { stdout } = alice.ok('auth', 'purge', 'bob', '--yes')
  expect(stdout).toMatch(/ROOT_SECRET.*API_SECRET.*SEEN_EARLIER/s)
  expect(stdout).not.toMatch(/UNSEEN|hunter2/)
  expect(bob.in('apps/api').try('list', '--local-only').code).toBe(3)
  api.ok('set', 'API_SECRET', 'new')
  alice.ok('env', 'rotate', '--all')
  expect(alice.ok('rotation', 'list').stdout.match(/\w+_SECRET/g)).toEqual(['ROOT_SECRET'])

  // Anyone can edit the schema, so it takes nothing off the list.
  alice.ok('schema', 'add', 'ROOT_SECRET', '--no-sensitive')
  const listed = expect.stringContaining('ROOT_SECRET')
  expect(alice.ok('rotation', 'list')).toMatchObject({ stdout: listed, stderr: listed })
  expect(alice.json('rotation', 'list', '-e', 'development').variables).toMatchObject([
    { name: 'ROOT_SECRET', sensitive: false },
  ])
})

it('lists what a lost key read before its person was revoked', () => {
  const alice = newProject()
  alice.ok('set', 'SEEN_EARLIER', '1')
  const bob = teammate(alice, 'bob', 'write')
  bob.ok('key', 'add', 'laptop', '--for', 'bob', '--from-string', withSshKey('laptop', alice).publicKey.line)
  alice.ok('auth', 'revoke', 'development', 'bob')
  alice.ok('set', 'UNSEEN', '1')
  expect(alice.ok('key', 'remove', 'laptop', '--yes').stdout).toBe('development\tSEEN_EARLIER\n')
})

it('fails a purge that it cannot finish, and names who can', () => {
  const alice = newProject()
  teammate(alice, 'bob', 'write')
  const { code, stderr } = teammate(alice, 'admin', undefined, '--admin').try('auth', 'purge', 'bob', '--yes')
  expect([code, stderr]).toEqual([3, expect.stringContaining('Ask alice')])
  followHint(alice, stderr, /rotate/)
  expect(alice.ok('status').stderr).not.toContain('still encrypted')
})

it("names a command that works for a removed member's personal environment", () => {
  const alice = newProject()
  teammate(alice, 'bob', 'write').ok('set', 'A', '1', '-e', 'bob')
  alice.ok('auth', 'purge', 'bob', '--yes')
  expect(alice.ok('status').stderr).toContain('an admin can run `coffret env delete bob`')
  alice.ok('env', 'delete', 'bob', '--yes')
  expect(alice.ok('status').stderr).not.toContain('still encrypted')
})

it('finds damage deep in history without a key, which run does not read, and gives the repair', () => {
  const alice = newProject()
  alice.ok('set', 'A', '1')
  alice.ok('set', 'A', '2')
  const { id } = alice.json('versions').versions[1]
  const path = filesBelow(alice.path('.coffret/objects')).find((each) => each.endsWith(id))
  writeFileSync(path, readFileSync(path, 'utf8').replace('"number": 1', '"number": 3'))
  expect(alice.values()).toEqual({ A: '2' })
  const { code, stdout, stderr } = new User('stranger', alice.cwd, scratch()).try('verify')
  expect([code, stdout + stderr]).toEqual([4, expect.stringContaining(id)])
  alice.ok(.../`coffret (prune[^`]+)`/.exec(stdout + stderr)[1].split(' '), '--yes')
  alice.ok('verify')
})

describe('after a merge', () => {
  const merge = (user, branches) => {
    diverge(user, branches)
    user.git('merge', '-q', '--no-edit', 'side')
  }

  it('shows an environment that fell to a stale purge, keeps it through a prune, and adopts it with its files', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob')
    merge(alice, {
      side: () => alice.ok('auth', 'purge', 'bob', '--yes'),
      main() {
        bob.ok('env', 'create', 'preview')
        bob.ok('auth', 'grant', 'preview', 'alice')
        alice.ok('set', 'DATABASE', 'hunter2-hunter2', '-e', 'preview')
        alice.write('key.pem', 'kept')
        alice.ok('files', 'add', 'key.pem', '-e', 'preview')
        alice.ok('files', 'push', '-e', 'preview')
      },
    })
    expect(alice.ok('prune', '--yes').stderr).toContain('set aside')
    const { stdout, stderr } = followHint(alice, alice.try('list', '-e', 'preview').stderr, /resolve/)
    expect(stdout).toMatch(/\+\tDATABASE.*\+\tfile key.pem.*alice \(owner\)/s)
    expect(stdout).not.toContain('hunter2-hunter2')
    followHint(alice, stderr, /--adopt/)
    expect(alice.values('-e', 'preview')).toEqual({ DATABASE: 'hunter2-hunter2' })
    expect(alice.ok('verify').stderr).toContain('1 current file')
  })

  it('carries an edit, and only that, to an environment that was created again', () => {
    const alice = newRepository()
    merge(alice, {
      side: () => alice.ok('set', 'B', 'side'),
      main() {
        alice.ok('env', 'delete', 'development', '--yes')
        alice.ok('env', 'create', 'development')
      },
    })
    alice.ok('set', 'C', 'main')
    followHint(alice, followHint(alice, alice.ok('status').stderr, /resolve/).stderr, /--adopt/)
    expect(alice.values()).toEqual({ B: 'side', C: 'main' })
    expect(alice.ok('verify').stderr).not.toContain('earlier')
  })

  it('brings back one of two admins who both left', () => {
    const alice = newRepository()
    const bob = teammate(alice, 'bob', 'owner', '--admin')
    const carol = teammate(alice, 'carol', 'owner')
    merge(alice, {
      side: () => bob.try('auth', 'purge', 'bob', '--yes'),
      main: () => alice.try('auth', 'purge', 'alice', '--yes', '--allow-ownerless'),
    })
    expect(bob.try('status').stderr).toContain('No admin is left')
    followHint(bob, /no admin left.*(bob can come back with `.*?`)/s.exec(carol.ok('status').stderr)[1])
    bob.ok('env', 'rotate', 'development')
    expect(bob.json('whoami').admin).toBe(true)
    expect(alice.try('get', 'A').code).toBe(3)
  })

  it('keeps one of two projects that were each started on a branch', () => {
    const alice = new User('alice', scratch())
    alice.git('init', '-qb', 'main')
    alice.git('commit', '-qm', 'Start', '--allow-empty')
    diverge(alice, {
      side: () => new User('bob', alice.cwd).ok('init', '--name', 'bob'),
      main() {
        alice.ok('init', '--name', 'alice')
        alice.ok('set', 'A', '1')
      },
    })
    alice.git('merge', '-q', '--no-edit', '-X', 'ours', 'side')
    followHint(alice, alice.try('get', 'A').stderr, /--drop/)
    expect(alice.values()).toEqual({ A: '1' })
    alice.ok('verify')
  })

  it('has the file objects that a branch went back to, though main was pruned', () => {
    const alice = newRepository()
    const push = (content) => {
      alice.write('key.pem', content)
      alice.ok('files', 'push')
    }
    alice.write('key.pem', 'first')
    alice.ok('files', 'add', 'key.pem')
    push('old')
    const [{ number }] = alice.json('versions').versions
    push('new')
    merge(alice, {
      side: () => alice.ok('files', 'rollback', '--version', String(number), '--yes'),
      main: () => expect(alice.ok('prune', '--keep', '2', '--yes').stderr).toContain('branch side'),
    })
    alice.ok('verify')
  })

  it('fails verify for a token that can no longer load', () => {
    const alice = newRepository()
    let ci
    merge(alice, {
      side: () => alice.ok('env', 'extend', 'development', 'staging', '--yes'),
      main: () => (ci = withToken(alice, '-e', 'development')),
    })
    alice.ok('env', 'rotate', 'development')
    expect(ci.try('verify').code).toBe(3)
    followHint(alice, alice.ok('status').stderr, /auth grant/)
    ci.ok('verify')
  })
})

it('follows a person from key to key, and names what a leaver added', () => {
  const alice = newProject()
  const bob = teammate(alice, 'bob', 'owner', '--admin')
  bob.ok('set', 'PORT', '4000', '-e', 'bob')
  bob.ok('token', 'create', 'deployer', '-e', 'development')
  const [laptop, next] = [withSshKey('laptop', alice), withSshKey('next', alice)]
  const port = (user) => user.ok('dev', process.execPath, '-p', 'process.env.PORT').stdout.trim()

  const added = alice.ok('key', 'add', 'laptop', '--for', 'bob', '--from-string', laptop.publicKey.line)
  expect(added.stderr).toContain('format 2')
  expect(laptop.try('dev', process.execPath, '-v').stderr).toContain('coffret key confirm laptop')
  expect(alice.ok('auth', 'list', 'development').stdout).toContain('bob (unconfirmed key laptop)')
  expect(bob.try('device', 'approve', 'x', '--for', 'bob', '--role', 'read').stderr).toContain('does not go with')
  bob.ok('key', 'confirm', 'laptop', '--yes')
  laptop.ok('key', 'replace', 'laptop', '--from-string', next.publicKey.line, '--yes')
  expect(port(next)).toBe('4000')
  expect(alice.ok('key', 'list').stdout).toMatch(/bob\s+person\s+admin\s+\S+\s+ed25519\s+laptop/)
  expect(alice.try('key', 'remove', 'bob', '--yes').stderr).toContain('coffret auth purge bob')

  expect(alice.ok('auth', 'purge', 'bob', '--yes').stderr).toContain('deployer, a token')
  expect(next.try('list').code).toBe(3)
  expect(alice.json('token', 'list').tokens).toMatchObject([{ name: 'deployer', addedBy: 'bob' }])
  alice.ok('token', 'revoke', 'deployer', '--yes')
  alice.ok('key', 'add', 'bob', '--from-string', next.publicKey.line)
  alice.ok('auth', 'grant', 'development', 'bob')
  expect(port(next)).toBe('4000')
})

it("merges a lone member's open branch after a change of key, with the old key at hand", () => {
  const alice = newRepository()
  const bob = teammate(alice, 'bob', undefined)
  const next = withSshKey('next', alice)
  bob.ok('set', 'A', '1', '-e', 'bob')
  diverge(alice, {
    side: () => bob.ok('set', 'F', '1', '-e', 'bob'),
    main: () => bob.ok('key', 'replace', 'bob', '--from-string', next.publicKey.line, '--yes'),
  })
  alice.git('merge', '--no-edit', 'side')
  expect(next.try('list', '-e', 'bob').stderr).toContain('an earlier key of yours')
  writeFileSync(`${next.home}/.ssh/old`, readFileSync(`${bob.home}/.ssh/id_ed25519`), { mode: 0o600 })
  expect(next.values('-e', 'bob')).toEqual({ A: '1', F: '1' })
})

it('finds a device by the name with spaces that it was given', () => {
  const alice = newProject()
  const laptop = withSshKey('laptop', alice)
  laptop.ok('device', 'register', '--name', 'my laptop')
  alice.ok('device', 'approve', 'my laptop', '-e', 'development', '--yes')
  alice.ok('device', 'revoke', 'my laptop', '--yes')
  expect(laptop.try('list').code).toBe(3)
})
