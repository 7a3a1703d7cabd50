import { createCipheriv, createDecipheriv, createHmac } from 'node:crypto'
import { loadChaCha } from '../../lazy/index.cjs'
import { nativeCipher } from '../ciphers.js'

export const TAG_BYTES = 16

/** HKDF-SHA-256 (RFC 5869) with one block of output. `hkdfSync` gives the same, and is slower on its first call. */
export function hkdf(secret: Uint8Array, salt: Uint8Array | '', info: string): Buffer {
  const extracted = createHmac('sha256', salt).update(secret).digest()
  return createHmac('sha256', extracted).update(`${info}\x01`).digest()
}

export const nativeSealer = (key: Buffer, nonce: Buffer) =>
  nativeCipher('chacha20-poly1305', (name) => createCipheriv(name, key, nonce, { authTagLength: TAG_BYTES }))

export const nativeOpener = (key: Buffer, nonce: Buffer) =>
  nativeCipher('chacha20-poly1305', (name) => createDecipheriv(name, key, nonce, { authTagLength: TAG_BYTES }))

export function seal(key: Buffer, nonce: Buffer, plaintext: Uint8Array): Buffer {
  const cipher = nativeSealer(key, nonce)
  if (!cipher) return Buffer.from(loadChaCha().chacha20poly1305(key, nonce).encrypt(plaintext))
  return Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()])
}

/** Undefined if the tag is wrong or missing. */
export function unseal(key: Buffer, nonce: Buffer, sealed: Buffer): Buffer | undefined {
  if (sealed.length < TAG_BYTES) return undefined
  const decipher = nativeOpener(key, nonce)
  if (!decipher) {
    const standIn = loadChaCha().chacha20poly1305(key, nonce)
    return ifAuthentic(() => Buffer.from(standIn.decrypt(sealed)))
  }
  decipher.setAuthTag(sealed.subarray(-TAG_BYTES))
  const plaintext = decipher.update(sealed.subarray(0, -TAG_BYTES))
  return ifAuthentic(() => decipher.final()) && plaintext
}

function ifAuthentic(finish: () => Buffer): Buffer | undefined {
  try {
    return finish()
  } catch {
    return undefined
  }
}
