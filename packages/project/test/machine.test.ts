import { mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { filesBelow } from '../../../test/support/cli'
import { scratch } from '../../../test/support/index'
import { userFolder } from '../src/machine/folders'
import { loginToken } from '../src/machine/logins'
import { logCache, seenHeads } from '../src/machine/memory'
import { OfflineCopy } from '../src/machine/offline-copy'
import { Pin } from '../src/machine/pins'

const REF = 'versions/development'
const idOf = (number) => String(number).padStart(64, '0')
const head = (number) => ({ id: idOf(number), number })

describe('the offline copy', () => {
  it('keeps the head and the latest hundred versions, and all of the access log', () => {
    const copy = new OfflineCopy(scratch())
    for (const ref of [REF, 'access']) {
      for (let number = 0; number <= 200; number++) {
        copy.put(`${ref}/${idOf(number)}`, Buffer.from('record'))
        utimesSync(join(copy.folder, 'objects', ref, idOf(number)), number, number)
      }
      copy.confirm(ref, [idOf(0)])
    }
    const latest = Array.from({ length: 100 }, (_, index) => 101 + index)
    expect(copy.keys(`${REF}/`).sort()).toEqual([0, ...latest].map((number) => `${REF}/${idOf(number)}`))
    expect(copy.keys('access/')).toHaveLength(201)
  })

  it.skipIf(process.platform === 'win32')('can be read by its owner alone', () => {
    const copy = new OfflineCopy(join(scratch(), 'copy'))
    copy.put(`${REF}/${idOf(1)}`, Buffer.from('record'))
    copy.confirm(REF, [idOf(1)])
    expect([copy.folder, ...filesBelow(copy.folder)].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0, 0])
  })

  it.each(['', '{"format":1', 'null', '{"format":1,"heads":[]}', '{"format":2}'])('misses on the note %j', (text) => {
    const copy = new OfflineCopy(scratch())
    copy.confirm(REF, [idOf(1)])
    const [path] = filesBelow(copy.folder)
    writeFileSync(path, text)
    expect([copy.confirmed(REF), logCache(path).get([idOf(1)])]).toEqual([undefined, undefined])
  })
})

describe('what a machine has seen', () => {
  it('is not taken back by a slower process', () => {
    const seen = seenHeads(scratch())
    seen.advance('a', [head(5)])
    seen.advance('a', [head(4)])
    expect(seen.get('a')).toEqual([head(5)])
  })

  it.each([
    ['', /is damaged/],
    ['{"format":1,"heads":[null],"project":1}', /is damaged/],
    ['{"format":2}', /format version 2/],
  ])('is not taken for nothing when its note is %j', (text, message) => {
    const folder = scratch()
    const [seen, pin] = [seenHeads(folder), new Pin({ COFFRET_HOME: folder }, scratch())]
    seen.advance('a', [head(5)])
    pin.set(idOf(1))
    for (const path of filesBelow(folder)) writeFileSync(path, text)
    expect(() => seen.get('a')).toThrow(message)
    expect(() => pin.check(idOf(1))).toThrow(message)
  })
})

describe('a file of a newer format', () => {
  const writeNewer = (folder, name) => {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, name), '{"format":2,"heads":[],"time":1}')
  }

  it('is refused by name where it holds logins', () => {
    const env = { COFFRET_HOME: scratch() }
    writeNewer(userFolder(env, 'config'), 'logins.json')
    expect(() => loginToken(env, 'https://vault.test')).toThrow(/logins\.json has format version 2/)
  })

  it('is a miss in the offline copy', () => {
    const copy = new OfflineCopy(scratch())
    writeNewer(join(copy.folder, 'refs'), 'access.json')
    expect(copy.confirmed('access')).toBeUndefined()
  })
})
