import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { newerFormat } from '@coffret/base'
import { invalid } from '../input.js'

const FORMAT = 1
const [SHORTEST, LONGEST] = [12, 1024]

// OWASP's scrypt setting for 16 MiB. Workers have scrypt, but neither Argon2 nor a PBKDF2 of enough rounds.
const COST = { N: 2 ** 14, r: 8, p: 5 }

const derive = (password: string, salt: Buffer) =>
  new Promise<Buffer>((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key))),
  )

export async function hashPassword(password: unknown): Promise<string> {
  if (typeof password !== 'string' || [...password].length < SHORTEST || password.length > LONGEST) {
    throw invalid(`Choose a password of ${SHORTEST} to ${LONGEST} characters.`)
  }
  const salt = randomBytes(16)
  return ['scrypt', FORMAT, salt.toString('hex'), (await derive(password, salt)).toString('hex')].join('$')
}

/** Without a stored hash it takes as long, so the time does not tell which accounts exist. */
export async function matchesPassword(password: unknown, stored = ''): Promise<boolean> {
  const [, format, salt = '', hash = ''] = stored.split('$')
  if (Number(format) > FORMAT) throw newerFormat('a password hash', Number(format), FORMAT)
  if (typeof password !== 'string' || password.length > LONGEST) return false
  const [derived, expected] = [await derive(password, Buffer.from(salt, 'hex')), Buffer.from(hash, 'hex')]
  return derived.length === expected.length && timingSafeEqual(derived, expected)
}
