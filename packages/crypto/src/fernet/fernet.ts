import { createCipheriv, createDecipheriv, createHmac, timingSafeEqual } from 'node:crypto'
import { CoffretError } from '@coffret/base'
import { asBuffer, fromBase64, randomBytes } from '../bytes.js'
import { requiredCipher } from '../ciphers.js'
import { type PasswordKdf, stretch } from './password.js'

const VERSION = 0x80
const IV_START = 9
const HEADER_BYTES = 25
const BLOCK_BYTES = 16
const MAC_BYTES = 32
const CLOCK_SKEW_SECONDS = 60

type Data = string | Uint8Array

/** A Date, or Unix time in seconds. */
type Time = Date | number

export interface EncryptOptions {
  /** The time to put in the token. Default: the present. */
  now?: Time | undefined
  /** Only for reproducing test vectors: an IV must never be predictable. */
  iv?: Uint8Array | undefined
}

export interface DecryptOptions {
  /** Refuse a token older than this many seconds, or more than a minute ahead. Default: any age. */
  ttl?: number | undefined
  /** The time to judge by. Default: the present. */
  now?: Time | undefined
}

/** A token that is malformed, altered, expired, or made with another key. */
export class InvalidToken extends CoffretError {
  override name = 'InvalidToken'

  constructor(readonly problem: 'malformed' | 'signature' | 'expired' | 'future' = 'malformed') {
    const [reason, hint] = {
      malformed: ['is malformed or cut short', 'Copy the whole token, with its = padding.'],
      signature: ['was made with another key, or has been altered', 'Check the key.'],
      expired: ['has expired', 'Get a new one.'],
      future: ['is dated in the future', 'Check the clocks.'],
    }[problem]
    super('integrity', `the Fernet token ${reason}`, hint)
  }

  /** Bundles carry their own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof CoffretError && value.name === 'InvalidToken'
  }
}

const paddedBase64Url = (bytes: Buffer): string => bytes.toString('base64').replaceAll('+', '-').replaceAll('/', '_')

function decode(data: Data): Buffer | undefined {
  if (typeof data !== 'string' && !(data instanceof Uint8Array)) return undefined
  const text = typeof data === 'string' ? data : asBuffer(data).toString('latin1')
  return fromBase64(text.trim().replaceAll('-', '+').replaceAll('_', '/'))
}

function secondsOf(time: Time = new Date()): number {
  const seconds = Math.floor(time instanceof Date ? time.getTime() / 1000 : time)
  if (typeof time !== 'string' && Number.isSafeInteger(seconds) && seconds >= 0) return seconds
  throw new CoffretError('usage', 'that is not a time', 'Give a Date, or Unix time in seconds.')
}

/** Authenticated encryption as in the Fernet specification: AES-128-CBC, then HMAC-SHA256, with a timestamp. */
export class Fernet {
  readonly #signingKey: Buffer
  readonly #encryptionKey: Buffer

  /** `key` is 32 bytes in base64url, as text or as the bytes of that text; or the 32 bytes themselves. */
  constructor(key: Data) {
    const bytes = key instanceof Uint8Array && key.length === 32 ? Buffer.from(key) : decode(key)
    if (bytes?.length !== 32) {
      const hint = 'Make one with Fernet.generateKey(), or from a password with Fernet.deriveKey().'
      throw new CoffretError('invalid', 'a Fernet key is 32 bytes in padded base64url', hint)
    }
    this.#signingKey = bytes.subarray(0, 16)
    this.#encryptionKey = bytes.subarray(16)
  }

  static generateKey(): string {
    return paddedBase64Url(randomBytes(32))
  }

  /** A key from a password. Store the settings, which are not secret: the same ones give the same key. */
  static deriveKey(password: Data, settings: PasswordKdf): string {
    return paddedBase64Url(stretch(password, settings))
  }

  /** A string is encrypted as UTF-8. */
  encrypt(data: Data, { now, iv = randomBytes(BLOCK_BYTES) }: EncryptOptions = {}): string {
    if (typeof data !== 'string' && !(data instanceof Uint8Array)) {
      throw new CoffretError('usage', 'Fernet encrypts a string or bytes', 'Convert the data first.')
    }
    const header = Buffer.alloc(IV_START, VERSION)
    header.writeBigUInt64BE(BigInt(secondsOf(now)), 1)
    const cipher = requiredCipher('aes-128-cbc', (name) => createCipheriv(name, this.#encryptionKey, iv))
    const body = Buffer.concat([header, iv, cipher.update(data), cipher.final()])
    return paddedBase64Url(Buffer.concat([body, this.#mac(body)]))
  }

  encryptAtTime(data: Data, now: Time): string {
    return this.encrypt(data, { now })
  }

  /** A number stands for `{ ttl }`. Throws `InvalidToken`. */
  decrypt(token: Data, options?: number | DecryptOptions): Buffer {
    const { ttl, now }: DecryptOptions = typeof options === 'object' ? (options ?? {}) : { ttl: options }
    if (ttl !== undefined && !(typeof ttl === 'number' && ttl >= 0)) {
      throw new CoffretError('usage', 'the TTL is not a number of seconds', 'Give 0 or more, or leave it out.')
    }
    const body = this.#verified(token)
    if (ttl !== undefined) {
      const age = secondsOf(now) - timestampOf(body)
      if (age > ttl) throw new InvalidToken('expired')
      if (age < -CLOCK_SKEW_SECONDS) throw new InvalidToken('future')
    }
    const iv = body.subarray(IV_START, HEADER_BYTES)
    const decipher = requiredCipher('aes-128-cbc', (name) => createDecipheriv(name, this.#encryptionKey, iv))
    try {
      return Buffer.concat([decipher.update(body.subarray(HEADER_BYTES)), decipher.final()])
    } catch {
      throw new InvalidToken('malformed')
    }
  }

  decryptAtTime(token: Data, ttl: number, now: Time): Buffer {
    // A missing TTL must not turn the check off.
    return this.decrypt(token, { ttl: ttl ?? Number.NaN, now })
  }

  /** When the token was made, in Unix seconds, once its signature is verified. Throws `InvalidToken`. */
  extractTimestamp(token: Data): number {
    return timestampOf(this.#verified(token))
  }

  #mac(body: Buffer): Buffer {
    return createHmac('sha256', this.#signingKey).update(body).digest()
  }

  #verified(token: Data): Buffer {
    const bytes = decode(token)
    const length = (bytes?.length ?? 0) - HEADER_BYTES - MAC_BYTES
    if (bytes?.[0] !== VERSION || length < BLOCK_BYTES || length % BLOCK_BYTES !== 0) throw new InvalidToken()
    const body = bytes.subarray(0, -MAC_BYTES)
    if (!timingSafeEqual(this.#mac(body), bytes.subarray(-MAC_BYTES))) throw new InvalidToken('signature')
    return body
  }
}

const timestampOf = (body: Buffer) => Number(body.readBigUInt64BE(1))

/** Several keys, for rotation: it encrypts with the first, and decrypts with any. */
export class MultiFernet {
  readonly #first: Fernet
  readonly #all: readonly Fernet[]

  constructor(keys: readonly (Fernet | Data)[]) {
    this.#all = keys.map((key) => (typeof key === 'string' || key instanceof Uint8Array ? new Fernet(key) : key))
    if (!this.#all[0]) throw new CoffretError('usage', 'MultiFernet has no key', 'Give at least one.')
    this.#first = this.#all[0]
  }

  encrypt(data: Data, options?: EncryptOptions): string {
    return this.#first.encrypt(data, options)
  }

  encryptAtTime(data: Data, now: Time): string {
    return this.#first.encryptAtTime(data, now)
  }

  decrypt(token: Data, options?: number | DecryptOptions): Buffer {
    return this.#withAny((fernet) => fernet.decrypt(token, options))
  }

  decryptAtTime(token: Data, ttl: number, now: Time): Buffer {
    return this.#withAny((fernet) => fernet.decryptAtTime(token, ttl, now))
  }

  extractTimestamp(token: Data): number {
    return this.#withAny((fernet) => fernet.extractTimestamp(token))
  }

  /** The same message and timestamp, under the first key. */
  rotate(token: Data): string {
    return this.#withAny((fernet) => this.encryptAtTime(fernet.decrypt(token), fernet.extractTimestamp(token)))
  }

  #withAny<T>(use: (fernet: Fernet) => T): T {
    for (const fernet of this.#all) {
      try {
        return use(fernet)
      } catch (error) {
        if (!(error instanceof InvalidToken) || error.problem !== 'signature') throw error
      }
    }
    throw new InvalidToken('signature')
  }
}
