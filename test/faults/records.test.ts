import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { localBackend } from '@coffret/backend-local'
import { CoffretError } from '@coffret/base'
import { generateKey, sha256 } from '@coffret/crypto'
import * as vault from '@coffret/vault/internal'
import { describe, expect, it } from 'vitest'
import * as redis from '../../packages/backend-redis/src/refs'
import * as s3 from '../../packages/backend-s3/src/ref-format'
import { formatToken, parseToken } from '../../packages/project/src/keys/token'
import { listRequests } from '../../packages/vault/src/members/requests'
import { writeRecord } from '../../packages/vault/src/record'
import { scratch } from '../support'
import { expectRightOrRefused, showing } from './alterations'
import { accessIn, newWorld, PLACINGS, readProduction, VALUES } from './world'

const { team, backend, alice, bob, environment, ref, bytesOf } = await newWorld()
await vault.pruneEnvironment(alice.session, environment, 2)
await vault.leaveRequest({ ...alice.session, key: generateKey() }, 'laptop')
const log = await alice.log()
const [head] = (await alice.snapshot()).heads
const READERS = [
  ['Ed25519', alice],
  ['RSA', bob],
]

/** A machine that has never seen the project. Where the log is not what is altered, it is not verified each time. */
const storeShowing = (lies, verifiedLog) =>
  Object.assign(new vault.Store(showing(backend, lies), team.id), { log: verifiedLog })

describe.each(Object.entries(PLACINGS))('each byte altered, %s', (placing, place) => {
  it.each([
    ['the first access record', team.id],
    ['the latest access record', log.heads[0]],
  ])('of %s', async (title, id) => {
    const key = `access/${id}`
    const read = async (bytes) => accessIn((await vault.look(storeShowing(place(key, bytes, id !== team.id)))).log)
    const { right, result } = await expectRightOrRefused(`${title}, ${placing}`, await bytesOf(key), read)
    expect([right, result.members.map(({ name }) => name)]).toEqual([0, ['alice', 'bob']])
  })

  it.each(READERS)('of a version, for an %s reader', async (type, reader) => {
    const key = `${ref}/${head.id}`
    const read = (bytes) => readProduction(storeShowing(place(key, bytes, true), log), reader.key)
    const outcome = await expectRightOrRefused(`version, ${type}, ${placing}`, await bytesOf(key), read)
    expect(outcome).toMatchObject({ right: 0, result: VALUES })
  })

  it('of the list of dropped versions', async () => {
    const key = `${ref}/${head.header.dropped[0]}`
    const read = async (bytes) => {
      const session = { key: alice.key, store: storeShowing(place(key, bytes), log) }
      return (await vault.listVersions(await vault.readEnvironment(session, environment))).map(({ number }) => number)
    }
    const outcome = await expectRightOrRefused(`dropped list, ${placing}`, await bytesOf(key), read)
    expect(outcome).toMatchObject({ right: 0, result: [4, 3] })
  })

  it('of a request to join', async () => {
    const [key] = await backend.listObjects('requests/')
    const read = async (bytes) => {
      const requests = await listRequests(storeShowing(place(key, bytes)))
      if (requests.length === 0) throw new CoffretError('not-found', 'the request is not offered for approval')
      return requests.map(({ name, key, time }) => [name, key.line, time])
    }
    const { right, result } = await expectRightOrRefused(`request, ${placing}`, await bytesOf(key), read)
    expect([right, result[0][0]]).toEqual([0, 'laptop'])
  })
})

// The hash and the signature stop the alterations above. These get past both, to the age file's own checks.
it.each(READERS)(
  'each byte of a payload altered and signed again by a writer, for an %s reader',
  async (type, reader) => {
    const read = (body) => {
      const { id, bytes } = writeRecord('version', { ...head.header, payload: sha256(body) }, alice.key)
      const record = Buffer.concat([bytes, body])
      return readProduction(storeShowing(PLACINGS['re-addressed'](`${ref}/${id}`, record, true), log), reader.key)
    }
    expect((await expectRightOrRefused(`payload, ${type}, signed again`, head.body, read)).result).toEqual(VALUES)
  },
)

describe.each([
  ['the access log', 'access', log.heads],
  ['an environment', ref, [head.id]],
])('each byte altered of the ref of %s', (title, name, heads) => {
  const readWith = (found) => readProduction(storeShowing({ refs: { [name]: found } }), alice.key)
  const check = async (kind, bytes, read) =>
    expect((await expectRightOrRefused(`ref of ${title}, ${kind}`, bytes, read)).result).toEqual(VALUES)

  it('in Redis', () =>
    check('Redis', Buffer.from(redis.encodeRef(heads)), (bytes) => readWith(redis.decodeRef(`${bytes}`, name, 'x'))))

  it('in S3', () => {
    const stored = s3.encodeRef({ nonce: '1'.repeat(32), store: '2'.repeat(16), form: 'quoted', heads })
    return check('S3', stored, (bytes) => readWith(s3.decodeRef(bytes, name, 'x').heads))
  })

  it("in a folder, where it is a file's name", () => {
    const folder = scratch()
    const markers = join(folder, 'refs', name)
    mkdirSync(markers, { recursive: true })
    writeFileSync(join(markers, heads[0]), '')
    return check('folder', Buffer.from(heads[0]), async (bytes) => {
      const portable = bytes.toString('latin1').replace(/[^\w-]/g, '~') || '~'
      renameSync(join(markers, readdirSync(markers)[0]), join(markers, portable))
      return readWith((await localBackend({ folder }).getRefs([name]))[0])
    })
  })
})

it('each byte of a token altered', async () => {
  const token = formatToken({ seed: Buffer.alloc(32, 7), project: team.id, backend: 'file:/srv/vault', folder: 'api' })
  const read = (bytes) => {
    const parsed = parseToken(bytes.toString())
    if (!parsed) throw new CoffretError('no-access', 'it is not taken for a token')
    return parsed
  }
  const outcome = await expectRightOrRefused('token', Buffer.from(token), read)
  expect(outcome).toMatchObject({ right: 0, result: { project: team.id, folder: 'api' } })
})
