import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { describeWith } from '../../../test/support/index.js'
import { type RedisServer, startRedis } from '../../../test/support/redis.js'
import {
  A,
  admin,
  B,
  conforms,
  documentedUsers,
  expectFailure,
  makeCertificates,
  object,
  open,
  serverWith,
  tlsConfig,
} from './support.js'

describeWith('redis-server', 'the ACL users in the docs', () => {
  let server: RedisServer
  const as = (user, password = 'hunter2') => `redis://${user}:${password}@127.0.0.1:${server.port}/1`
  beforeAll(async () => {
    server = await startRedis({ config: ['requirepass p@ss/word', 'appendonly yes', ...documentedUsers('*')] })
  })
  afterAll(() => server.stop())

  describe('conformance as the writer', () => conforms(() => as('coffret-writer')))

  it('the reader reads everything and changes nothing', async () => {
    const own = await serverWith('user default off', 'appendonly yes', ...documentedUsers())
    const [writer, reader] = ['writer', 'reader'].map((role) =>
      open(`redis://coffret-${role}:hunter2@127.0.0.1:${own.port}`),
    )
    await writer.putObjects([object('a')])
    await writer.swapRef('r', [], [A])
    await expectFailure(reader.putObjects([object('b')]), 'no-access', /ACL/)
    await expectFailure(reader.deleteObjects(['a']), 'no-access', /ACL/)
    await expectFailure(reader.swapRef('r', [A], [B]), 'no-access', /ACL/)
    expect([await reader.getObjects(['a']), await reader.getRefs(['r'])]).toEqual([[Buffer.from('a')], [[A]]])
    expect([await reader.listObjects(''), await reader.listRefs('')]).toEqual([['a'], ['r']])
    expect(await writer.check()).toEqual([expect.stringMatching(/does not show.*appendfsync/)])
    expect(await reader.check()).toContain('this Redis user can read but not write')
    const elsewhere = open(`redis://coffret-reader:hunter2@127.0.0.1:${own.port}?prefix=other:`)
    await expectFailure(elsewhere.getRefs(['r']), 'no-access', /prefix/)
  })

  it('a command that is denied inside a script is a refusal too', async () => {
    const own = await serverWith('user me on >hunter2 ~* +@read +eval')
    await expectFailure(open(`redis://me:hunter2@127.0.0.1:${own.port}`).swapRef('r', [], [A]), 'no-access', /ACL/)
  })

  it('takes an escaped password without a user', async () => {
    expect(await open(as('', 'p%40ss%2Fword')).swapRef('r', [], [A])).toBe(true)
  })

  it('a missing or wrong password is a refusal', async () => {
    await expectFailure(open(server.url).getRefs(['a']), 'no-access', /requires a password/)
    await expectFailure(open(server.url).swapRef('a', [], [A]), 'no-access', /requires a password/)
    await expectFailure(
      open(server.url).putObjects([object('a', 'x'.repeat(1 << 20))]),
      'no-access',
      /requires a password/,
    )
    await expectFailure(open(as('')).getRefs(['a', 'b']), 'no-access', /refused the user name or password/)
    await expectFailure(open(as('nobody')).putObjects([object('a')]), 'no-access', /refused the user name/)
  })

  it('a refused login does not carry on as the default user', async () => {
    const own = await serverWith()
    const backend = open(`redis://nobody:hunter2@127.0.0.1:${own.port}`)
    await expectFailure(backend.getRefs(['a']), 'no-access', /refused/)
    await expectFailure(backend.putObjects([object('a')]), 'no-access', /refused/)
    await expectFailure(open(`redis://:hunter2@127.0.0.1:${own.port}`).getRefs(['a']), 'no-access', /has no password/)
    expect(await admin(own, 'DBSIZE')).toBe(0)
  })
})

describeWith(['redis-server', 'openssl'], 'TLS', () => {
  let file: (name: string) => string
  let server: RedisServer
  const url = (files, host = 'localhost') =>
    `rediss://${host}:${server.port}?${new URLSearchParams(Object.entries(files).map(([option, name]) => [option, file(name)]))}`
  const all = { ca: 'ca.pem', cert: 'client.pem', key: 'client.key' }
  beforeAll(async () => {
    file = makeCertificates()
    server = await startRedis({ config: tlsConfig(file) })
  })
  afterAll(() => server.stop())

  describe('conformance with a client certificate', () => conforms(() => url(all)))

  it.each([
    ['an unknown authority', { ...all, ca: 'stranger.pem' }, 'unreachable', /not trusted.*\n.*ca=FILE/],
    ['no authority', { cert: 'client.pem', key: 'client.key' }, 'unreachable', /not trusted/],
    ['no client certificate', { ca: 'ca.pem' }, 'no-access', /requires a client certificate/],
    [
      "a stranger's certificate",
      { ...all, cert: 'stranger.pem', key: 'stranger.key' },
      'no-access',
      /refused the client/,
    ],
    ["another certificate's key", { ...all, key: 'stranger.key' }, 'failure', /cannot use the client certificate/],
    ['a missing file', { ca: 'absent.pem' }, 'failure', /cannot read .*absent.pem/],
    ['a file that is not PEM', { ca: 'names' }, 'failure', /not a PEM file/],
  ])('%s is named as the cause', async (_, files, code, message) => {
    // The server's alert races with the end of the connection.
    for (let round = 0; round < 20; round++) await expectFailure(open(url(files)).getRefs(['a', 'b']), code, message)
  })

  it('refuses a certificate for another name', async () => {
    await expectFailure(open(url(all, '127.0.0.1')).getRefs(['a']), 'unreachable', /not trusted.*\n.*host name/)
  })

  it('suggests rediss when the port takes only TLS', async () => {
    await expectFailure(open(server.url).getRefs(['a']), 'unreachable', /rediss/)
  })
})
