import { createDecipheriv, type DecipherGCM } from 'node:crypto'
import { loadBcrypt, loadChaCha } from '../../lazy/index.cjs'
import { nativeCipher, requiredCipher } from '../ciphers.js'
import { damagedKey, missingPassphrase, unsupportedProtection, wrongPassphrase } from './refusals.js'
import { WireReader } from './wire.js'

export interface Protection {
  cipher: string
  kdf: string
  kdfOptions: Buffer
}

interface Cipher {
  algorithm: string
  keyLength: number
  ivLength: number
  tagLength: number
}

/** ssh-keygen's default is 16 or 24, and guides suggest 100. */
const MAX_ROUNDS = 1024

function cipherNamed(name: string): Cipher | undefined {
  if (name === '3des-cbc') return { algorithm: 'des-ede3-cbc', keyLength: 24, ivLength: 8, tagLength: 0 }
  if (name === 'chacha20-poly1305@openssh.com') {
    return { algorithm: 'chacha20', keyLength: 64, ivLength: 0, tagLength: 16 }
  }
  const [, bits, mode] = /^aes(128|192|256)-(ctr|cbc|gcm@openssh\.com)$/.exec(name) ?? []
  if (!bits || !mode) return undefined
  const keyLength = Number(bits) / 8
  return mode.startsWith('gcm')
    ? { algorithm: `aes-${bits}-gcm`, keyLength, ivLength: 12, tagLength: 16 }
    : { algorithm: `aes-${bits}-${mode}`, keyLength, ivLength: 16, tagLength: 0 }
}

/** The private section of a protected OpenSSH key. With most ciphers a wrong passphrase gives noise, not an error. */
export function decryptSection(protection: Protection, section: Buffer, tag: Buffer, passphrase?: string): Buffer {
  const cipher = cipherNamed(protection.cipher)
  if (!cipher || protection.kdf !== 'bcrypt') throw unsupportedProtection('a cipher that is not supported')
  const options = new WireReader(protection.kdfOptions)
  const salt = options.field()
  const rounds = options.uint32()
  if (rounds > MAX_ROUNDS) throw unsupportedProtection(`${rounds} rounds of bcrypt, and the limit is ${MAX_ROUNDS}`)
  if (tag.length !== cipher.tagLength) throw damagedKey()
  if (!passphrase) throw missingPassphrase()

  const secret = Buffer.from(passphrase)
  const derived = Buffer.alloc(cipher.keyLength + cipher.ivLength)
  if (loadBcrypt().pbkdf(secret, secret.length, salt, salt.length, derived, derived.length, rounds)) throw damagedKey()
  if (cipher.algorithm === 'chacha20') {
    // PROTOCOL.chacha20poly1305: the first half of the key, block counter 1, nonce 0. Node has no bare Poly1305 for
    // the tag; the caller checks the secret against the public key instead, as it must for CTR and CBC.
    const counterAndNonce = Buffer.alloc(16).fill(1, 0, 1)
    const half = derived.subarray(0, 32)
    const stream = nativeCipher('chacha20', (name) => createDecipheriv(name, half, counterAndNonce))
    return stream?.update(section) ?? Buffer.from(loadChaCha().chacha20(half, Buffer.alloc(12), section, undefined, 1))
  }
  const key = derived.subarray(0, cipher.keyLength)
  const iv = derived.subarray(cipher.keyLength)
  const decipher = requiredCipher(cipher.algorithm, (name) => createDecipheriv(name, key, iv)).setAutoPadding(false)
  if (tag.length > 0) (decipher as DecipherGCM).setAuthTag(tag)
  try {
    return Buffer.concat([decipher.update(section), decipher.final()])
  } catch {
    throw tag.length > 0 ? wrongPassphrase() : damagedKey()
  }
}
