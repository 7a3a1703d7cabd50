import { sign as signBytes } from 'node:crypto'
import { expect, it } from 'vitest'
import { generateKey, keyFromSeed, sign } from '../src/index.js'
import { heldKey, readSealedKey, sealWithAgent } from '../src/internal.js'
import { secretOf } from '../src/keys/private-key.js'
import { fields, WireReader } from '../src/keys/wire.js'

const agentKey = keyFromSeed(Buffer.alloc(32, 1))
const key = keyFromSeed(Buffer.alloc(32, 2))

/** Answers every request for a signature with this key. */
const agentWith = (signer) => (message) => {
  const reader = new WireReader(message.subarray(1))
  reader.field()
  const signature = signBytes(null, reader.field(), secretOf(signer).keyObject)
  return Buffer.concat([Buffer.of(14), fields(fields('ssh-ed25519', signature))])
}

const FORMAT_1 = `coffret agent-key 1
{
  "publicKey": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIIE5dw6ofRdfVqNUZsNMfszLjYqRtO43ol32D1uPybOU",
  "agentKey": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIIqI4910CfGV/VLbLTy6XXLKZwm/HZQSG/N0iAG0D29c",
  "challenge": "eQxrfMcTw/EZXMmqRR3tzySMBwLgXWOSq4yND0/nAAs=",
  "sealed": "/s6yRZsYApXd/mL4Qpkr0mGdVVQRZQo2Vv6325quQ9mySIUUzSDiyuX/ITXwWx0n"
}
`

it('opens a key that was sealed in format 1, also with CRLF', () => {
  for (const text of [FORMAT_1, FORMAT_1.replaceAll('\n', '\r\n')]) {
    expect(sign(readSealedKey(text, 'it').open(agentWith(agentKey)), 'c', Buffer.of(1))).toEqual(
      sign(key, 'c', Buffer.of(1)),
    )
  }
})

it('refuses a sealed key of which any field was changed', () => {
  const bodyOf = (text) => JSON.parse(text.slice(text.indexOf('{')))
  const other = generateKey()
  for (const [name, value] of Object.entries(bodyOf(sealWithAgent(generateKey(), agentWith(other), other.publicKey)))) {
    const text = `coffret agent-key 1\n${JSON.stringify({ ...bodyOf(FORMAT_1), [name]: value })}`
    expect(() => readSealedKey(text, 'it').open(agentWith(name === 'agentKey' ? other : agentKey))).toThrow('damaged')
  }
  expect(() => readSealedKey(FORMAT_1.slice(0, -20), 'it')).toThrow('damaged')
})

it.each([
  ['declines', () => Buffer.of(5), 'did not sign'],
  ['is cut short', () => Buffer.of(14, 0, 0, 1), 'did not sign'],
  ['signs with another key', agentWith(key), 'not valid'],
])('seals nothing with an agent that %s', (_, agent, reason) => {
  expect(() => sealWithAgent(key, agent, agentKey.publicKey)).toThrow(reason)
})

it('does not pass on a wrong signature from a held key', () => {
  const held = heldKey(key.publicKey, () => Buffer.alloc(64))
  expect(() => sign(held, 'coffret-version-v1', Buffer.of(1))).toThrow('wrong signature')
})
