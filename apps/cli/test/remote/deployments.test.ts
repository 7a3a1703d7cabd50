import { expect, it } from 'vitest'
import {
  documentedUsers,
  makeCertificates,
  serverWith,
  tlsConfig,
} from '../../../../packages/backend-redis/test/support'
import { User } from '../../../../test/support/cli'
import { describeWith } from '../../../../test/support/index'
import { fails, json, ok, onEachBackend, printingA } from './support'

/** The adapters and SDKs that a `run` loads, by their files in the CLI's build. */
async function loadedByRun(user) {
  const script =
    "process.on('exit', () => require('fs').writeFileSync('loaded', Object.keys(require.cache).join('\\n')))"
  await ok(user, 'get', 'A')
  const preload = user.write('preload.cjs', script)
  await ok(user.with({ NODE_OPTIONS: `--require ${JSON.stringify(preload)}` }), ...printingA())
  const files = user.read('loaded').match(/(?<=dist.)[\w-]+(?=\.cjs$)/gm)
  return files.filter((name) => /^backend-(http|redis|s3)$|sdk|aws|client/.test(name))
}

it('a run on a folder loads no adapter of another backend', async () => {
  const alice = new User()
  await ok(alice, 'init')
  await ok(alice, 'set', 'A', 'one')
  expect(await loadedByRun(alice)).toEqual([])
})

onEachBackend((setUp, kind) => {
  it('a run loads its own adapter, and no SDK', async () => {
    expect(await loadedByRun((await setUp()).alice)).toEqual([`backend-${kind.toLowerCase()}`])
  })
})

describeWith(['redis-server', 'openssl'], 'Redis with TLS and the ACL users of the docs', () => {
  it('a writer sets a project up, and a token with the reader loads it and can change nothing', async () => {
    const file = makeCertificates()
    const settings = ['tls-auth-clients no', 'user default off', 'maxmemory-policy allkeys-lru']
    const { port } = await serverWith(...tlsConfig(file), ...documentedUsers(), ...settings)
    const urlOf = (role) => `rediss://coffret-${role}:hunter2@localhost:${port}/0?ca=${file('ca.pem')}`
    const alice = new User().with({ COFFRET_BACKEND: urlOf('writer') })
    expect((await ok(alice, 'init')).stderr).toMatch(/may evict.*append-only/s)
    expect(alice.read('coffret.json')).not.toContain('hunter2')
    await ok(alice, 'set', 'A', 'one')
    await ok(alice, 'prune', '--keep', '1', '--yes')
    expect(await fails(3, alice.with({ COFFRET_BACKEND: urlOf('reader') }), 'set', 'A', 'two')).toContain('ACL')

    const { stdout } = await ok(alice, 'token', 'create', 'web', '--backend', urlOf('reader'))
    const server = new User('web').with({ COFFRET_KEY: stdout.trim() })
    expect(await ok(server, ...printingA())).toMatchObject({ stdout: 'one\n', stderr: '' })
    expect(await json(server, 'doctor')).toMatchObject({ healthy: true })
  })
})
