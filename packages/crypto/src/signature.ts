import { createHash, sign as signBytes, verify as verifyBytes } from 'node:crypto'
import { CoffretError } from '@coffret/base'
import { asBuffer } from './bytes.js'
import { throwIfMissing } from './ciphers.js'
import { hasSmallOrder } from './curve25519.js'
import { holderOf } from './keys/held.js'
import { type PrivateKey, secretOf } from './keys/private-key.js'
import { ed25519Point, importPublicKey, type PublicKey } from './keys/public-key.js'
import { damagedKey } from './keys/refusals.js'
import { fields } from './keys/wire.js'

// OpenSSH's PROTOCOL.sshsig. An SSH login signs data that starts with a length, so neither can pass for the other.
export function signedData(context: string, message: Uint8Array): Buffer {
  if (!context) throw new TypeError('a signature needs a context')
  const digest = createHash('sha512').update(message).digest()
  return Buffer.concat([Buffer.from('SSHSIG'), fields(context, '', 'sha512', digest)])
}

const hashFor = (key: PublicKey) => (key.type === 'ssh-rsa' ? 'sha512' : null)

/** The raw signature that `ssh-keygen -Y sign -n context` makes. Give each kind of message its own context. */
export function sign(key: PrivateKey, context: string, message: Uint8Array): Uint8Array {
  const holder = holderOf(key)
  if (holder) {
    // A record with a bad signature would stop every reader.
    const signature = holder({ do: 'sign', context, data: asBuffer(message).toString('base64') })
    if (signature && verify(key.publicKey, context, message, signature)) return signature
    throw new CoffretError('failure', 'the unlocked key gave a wrong signature', 'Run `coffret lock`, and try again.')
  }
  const data = signedData(context, message)
  const { keyObject } = secretOf(key)
  try {
    return signBytes(hashFor(key.publicKey), data, keyObject)
  } catch (error) {
    throwIfMissing(error, `${key.publicKey.type} signatures`)
    throw damagedKey()
  }
}

/** Whether the key's holder signed this message in this context. Junk is `false`, never an error. */
export function verify(publicKey: PublicKey, context: string, message: Uint8Array, signature: Uint8Array): boolean {
  try {
    if (publicKey.type === 'ssh-ed25519' && hasSmallOrder(ed25519Point(publicKey))) return false
    return verifyBytes(hashFor(publicKey), signedData(context, message), importPublicKey(publicKey), signature)
  } catch (error) {
    throwIfMissing(error, `${publicKey.type} signatures`)
    return false
  }
}
