import { createHash, diffieHellman, type KeyObject, privateDecrypt, publicEncrypt } from 'node:crypto'
import { CoffretError } from '@coffret/base'
import { randomBytes, unpaddedBase64 } from '../bytes.js'
import { throwIfMissing } from '../ciphers.js'
import { importPoint, importSecret, pointOf, toMontgomery } from '../curve25519.js'
import { holderOf } from '../keys/held.js'
import { type PrivateKey, secretOf, seedOf } from '../keys/private-key.js'
import { blobOf, digestOf, ed25519Point, importPublicKey, type PublicKey } from '../keys/public-key.js'
import { decodeUnpadded, type Stanza } from './header.js'
import { hkdf, seal, TAG_BYTES, unseal } from './primitives.js'

// The two SSH stanzas are not in the age specification; they are defined by age's `agessh` package.
const ED25519_LABEL = 'age-encryption.org/v1/ssh-ed25519'
const RSA_LABEL = 'age-encryption.org/v1/ssh-rsa'
const NONCE_BYTES = 12
export const FILE_KEY_BYTES = 16

/** The short hash by which a stanza names its recipient. */
export function tagOf(key: PublicKey): string {
  return unpaddedBase64(digestOf(key).subarray(0, 4))
}

export function wrap(fileKey: Buffer, recipient: PublicKey): Stanza {
  try {
    return recipient.type === 'ssh-rsa' ? wrapRsa(fileKey, recipient) : wrapEd25519(fileKey, recipient)
  } catch (error) {
    throwIfMissing(error, recipient.type === 'ssh-rsa' ? 'RSA-OAEP' : 'X25519')
    const hint = 'Replace it with a key made by `ssh-keygen -t ed25519`.'
    throw new CoffretError('invalid', `the key ${recipient.fingerprint} is not safe to encrypt to`, hint)
  }
}

/** Undefined if the stanza is malformed or was not made for this key. */
export function unwrap(stanza: Stanza, key: PrivateKey): Buffer | undefined {
  const holder = holderOf(key)
  if (holder) return holder({ do: 'unwrap', args: stanza.args, data: stanza.body.toString('base64') })
  return key.publicKey.type === 'ssh-rsa' ? unwrapRsa(stanza, key) : unwrapEd25519(stanza, key)
}

const oaep = (key: KeyObject) => ({ key, oaepHash: 'sha256', oaepLabel: Buffer.from(RSA_LABEL) })

function wrapRsa(fileKey: Buffer, recipient: PublicKey): Stanza {
  return { args: ['ssh-rsa', tagOf(recipient)], body: publicEncrypt(oaep(importPublicKey(recipient)), fileKey) }
}

function unwrapRsa({ args, body }: Stanza, key: PrivateKey): Buffer | undefined {
  const { keyObject } = secretOf(key)
  try {
    const fileKey = privateDecrypt(oaep(keyObject), body)
    return args.length === 2 && fileKey.length === FILE_KEY_BYTES ? fileKey : undefined
  } catch (error) {
    throwIfMissing(error, 'RSA-OAEP')
    return undefined
  }
}

/** Throws where the result would be zero, as it is for a point of small order. */
function exchange(privateKey: KeyObject, point: Buffer): Buffer {
  return diffieHellman({ privateKey, publicKey: importPoint('X25519', point) })
}

function wrappingKey(shared: Buffer, share: Buffer, recipientPoint: Buffer, recipient: PublicKey): Buffer {
  // The tweak ties the stanza to the SSH form of the key.
  const tweak = importSecret('X25519', hkdf(Buffer.alloc(0), blobOf(recipient), ED25519_LABEL))
  return hkdf(exchange(tweak, shared), Buffer.concat([share, recipientPoint]), ED25519_LABEL)
}

function wrapEd25519(fileKey: Buffer, recipient: PublicKey): Stanza {
  const point = toMontgomery(ed25519Point(recipient))
  const ephemeral = importSecret('X25519', randomBytes(32))
  const share = pointOf(ephemeral)
  const key = wrappingKey(exchange(ephemeral, point), share, point, recipient)
  return {
    args: ['ssh-ed25519', tagOf(recipient), unpaddedBase64(share)],
    body: seal(key, Buffer.alloc(NONCE_BYTES), fileKey),
  }
}

function unwrapEd25519({ args, body }: Stanza, key: PrivateKey): Buffer | undefined {
  const share = decodeUnpadded(args[2] ?? '')
  if (args.length !== 3 || share?.length !== 32 || body.length !== FILE_KEY_BYTES + TAG_BYTES) return undefined
  // RFC 8032, section 5.1.5: the Ed25519 scalar, which X25519 clamps in the same way.
  const secret = importSecret('X25519', createHash('sha512').update(seedOf(key)).digest().subarray(0, 32))
  let wrapping: Buffer
  try {
    wrapping = wrappingKey(exchange(secret, share), share, pointOf(secret), key.publicKey)
  } catch (error) {
    throwIfMissing(error, 'X25519')
    return undefined
  }
  return unseal(wrapping, Buffer.alloc(NONCE_BYTES), body)
}
