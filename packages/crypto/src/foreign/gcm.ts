import { createCipheriv, createDecipheriv } from 'node:crypto'
import { randomBytes } from '../bytes.js'
import { requiredCipher } from '../ciphers.js'

const TAG_BYTES = 16

/** Each tool puts the nonce first, and differs in its length and in where the tag goes. */
export interface Layout {
  nonceBytes: number
  tag: 'before' | 'after'
}

export const TAG_FIRST: Layout = { nonceBytes: 12, tag: 'before' }

export function sealGcm(key: Buffer, plaintext: Uint8Array, layout: Layout, associated = ''): Buffer {
  const nonce = randomBytes(layout.nonceBytes)
  const cipher = requiredCipher('aes-256-gcm', (name) => createCipheriv(name, key, nonce)).setAAD(
    Buffer.from(associated),
  )
  const body = Buffer.concat([cipher.update(plaintext), cipher.final()])
  const tag = cipher.getAuthTag()
  return Buffer.concat(layout.tag === 'before' ? [nonce, tag, body] : [nonce, body, tag])
}

/** Undefined for a wrong key and for damage, which cannot be told apart. */
export function openGcm(key: Buffer, sealed: Buffer, layout: Layout, associated = ''): Buffer | undefined {
  const rest = sealed.subarray(layout.nonceBytes)
  if (key.length !== 32 || rest.length < TAG_BYTES) return undefined
  const [tag, body] =
    layout.tag === 'before'
      ? [rest.subarray(0, TAG_BYTES), rest.subarray(TAG_BYTES)]
      : [rest.subarray(-TAG_BYTES), rest.subarray(0, -TAG_BYTES)]
  const nonce = sealed.subarray(0, layout.nonceBytes)
  const decipher = requiredCipher('aes-256-gcm', (name) =>
    createDecipheriv(name, key, nonce, { authTagLength: TAG_BYTES }),
  )
  const plaintext = decipher.setAAD(Buffer.from(associated)).setAuthTag(tag).update(body)
  try {
    decipher.final()
    return plaintext
  } catch {
    return undefined
  }
}
