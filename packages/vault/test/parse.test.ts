import { createHash } from 'node:crypto'
import { expect, it } from 'vitest'
import { canonicalKey, isKeyOf, parseRecord, signedRecord } from '../src/access/parse'
import { Branch } from './branches'

it('reads an access record and a key the quick way exactly as the general way does', async () => {
  const main = await Branch.start()
  const [stored] = await main.backend.getObjects([`access/${main.id}`])
  const outcome = (read) => {
    try {
      return read()
    } catch (error) {
      return error.reason
    }
  }
  const damage = (text, at, character) => text.slice(0, at) + character + text.slice(at + 1)
  const text = Buffer.from(stored).toString()
  const { line, fingerprint } = main.alice.key.publicKey
  for (const character of ['', 'A', 'B', '=', '\n', ' ', '\n\n', '/']) {
    for (let at = 0; at <= text.length; at++) {
      const bytes = Buffer.from(damage(text, at, character))
      const expected = outcome(() => ({ id: main.id, ...signedRecord(main.id, bytes).header }))
      expect(outcome(() => parseRecord(main.id, bytes))).toEqual(expected)
    }
    for (let at = 0; at <= line.length; at++) {
      const other = damage(line, at, character)
      const own = `SHA256:${createHash('sha256').update(other.slice(12), 'base64').digest('base64').slice(0, 43)}`
      for (const claimed of [own, fingerprint])
        expect(isKeyOf(claimed, other)).toBe(canonicalKey(other)?.fingerprint === claimed)
    }
  }
})
