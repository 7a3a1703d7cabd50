import { createHash, diffieHellman, privateDecrypt, publicEncrypt } from 'node:crypto'
import { hkdf } from '../age/primitives.js'
import { randomBytes, sha256 } from '../bytes.js'
import { throwIfMissing } from '../ciphers.js'
import { importPoint, importSecret, pointOf, toEdwards, toMontgomery } from '../curve25519.js'
import { holderOf } from '../keys/held.js'
import { type PrivateKey, secretOf, seedOf } from '../keys/private-key.js'
import { ed25519Point, importPublicKey, type PublicKey } from '../keys/public-key.js'
import { loadSodium } from '../sodium.js'
import { type Layout, openGcm, sealGcm } from './gcm.js'

const CONTENT: Layout = { nonceBytes: 12, tag: 'after' }
const WRAPPED: Layout = { nonceBytes: 16, tag: 'before' }
const ED25519_SPKI = '302a300506032b6570032100'

/** How dotenc names a key: the SHA-256 of its SPKI encoding. */
export function dotencFingerprint(key: PublicKey): string {
  return sha256(
    key.type === 'ssh-ed25519'
      ? Buffer.concat([Buffer.from(ED25519_SPKI, 'hex'), ed25519Point(key)])
      : importPublicKey(key).export({ type: 'spki', format: 'der' }),
  )
}

export function formatPublicPem(key: PublicKey): string {
  return importPublicKey(key).export({ type: 'spki', format: 'pem' }).toString()
}

const scalarOf = (seed: Buffer) => createHash('sha512').update(seed).digest().subarray(0, 32)
const wrappingKey = (share: Buffer, shared: Uint8Array) => hkdf(Buffer.concat([share, shared]), '', '')

/** RSA-OAEP, or ECIES on the Edwards curve as npm's eciesjs does it. */
async function wrap(dataKey: Buffer, recipient: PublicKey): Promise<Buffer> {
  if (recipient.type === 'ssh-rsa')
    return publicEncrypt({ key: importPublicKey(recipient), oaepHash: 'sha256' }, dataKey)
  const seed = randomBytes(32)
  const share = pointOf(importSecret('Ed25519', seed))
  const shared = (await loadSodium()).crypto_scalarmult_ed25519(scalarOf(seed), ed25519Point(recipient))
  return Buffer.concat([share, sealGcm(wrappingKey(share, shared), dataKey, WRAPPED)])
}

/** The data key; undefined if it is damaged or was wrapped for another key. */
export function unwrapDotencKey(wrapped: Buffer, key: PrivateKey): Buffer | undefined {
  const holder = holderOf(key)
  if (holder) return holder({ do: 'unwrap-dotenc', data: wrapped.toString('base64') })
  const { keyObject } = secretOf(key)
  try {
    if (key.publicKey.type === 'ssh-rsa') return privateDecrypt({ key: keyObject, oaepHash: 'sha256' }, wrapped)
    // X25519 gives the shared point but for its sign, which the tag then settles. That spares a reader libsodium.
    const share = wrapped.subarray(0, 32)
    const privateKey = importSecret('X25519', scalarOf(seedOf(key)))
    const shared = toEdwards(diffieHellman({ privateKey, publicKey: importPoint('X25519', toMontgomery(share)) }))
    const negated = Buffer.from(shared)
    negated.writeUInt8(shared.readUInt8(31) | 0x80, 31)
    const [one, other] = [shared, negated].map((each) =>
      openGcm(wrappingKey(share, each), wrapped.subarray(32), WRAPPED),
    )
    return one ?? other
  } catch (error) {
    throwIfMissing(error, key.publicKey.type === 'ssh-rsa' ? 'RSA-OAEP' : 'X25519')
    return undefined
  }
}

/** `environment` is bound to the content from file version 2 on. Undefined for a wrong key, name or content. */
export function openDotenc(dataKey: Buffer, content: Buffer, environment?: string): Buffer | undefined {
  return openGcm(dataKey, content, CONTENT, environment)
}

/** Encrypts as file version 2 does, under a fresh data key that is wrapped for each recipient in turn. */
export async function sealDotenc(text: string, environment: string, recipients: readonly PublicKey[]) {
  const dataKey = randomBytes(32)
  return {
    wrappedKeys: await Promise.all(recipients.map((recipient) => wrap(dataKey, recipient))),
    content: sealGcm(dataKey, Buffer.from(text), CONTENT, environment),
  }
}
