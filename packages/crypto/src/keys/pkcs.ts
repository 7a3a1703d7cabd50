import { createPrivateKey, type KeyObject } from 'node:crypto'
import { CoffretError } from '@coffret/base'
import { formatPem, type PemBlock } from './pem.js'
import { isAffordable } from './pkcs8-cost.js'
import { type KeyFile, keyFromSeed, type PrivateKey, privateKeyOfObject } from './private-key.js'
import { ed25519Point } from './public-key.js'
import { damagedKey, missingPassphrase, unsupportedType, wrongPassphrase } from './refusals.js'

/** RFC 8410, version 1 or 2. OpenSSL 3.0 cannot read version 2, which adds the public key. */
const ED25519_PKCS8 = /^30[0-7].02010[01]300506032b657004220420(.{64})(?:.*2100(.{64}))?$/

/** PKCS#8 and PKCS#1 files. */
export function readPkcs(block: PemBlock): KeyFile {
  if (block.label === 'EC PRIVATE KEY') throw unsupportedType('ec')
  if (block.label === 'DSA PRIVATE KEY') throw unsupportedType('dsa')
  if (!['PRIVATE KEY', 'ENCRYPTED PRIVATE KEY', 'RSA PRIVATE KEY'].includes(block.label)) throw unsupportedType('')
  if (block.label === 'ENCRYPTED PRIVATE KEY' || block.dekInfo) {
    return { publicKey: undefined, locked: true, open: (passphrase) => openProtected(block, passphrase) }
  }
  const key = openPlain(block)
  return { publicKey: key.publicKey, locked: false, open: () => key }
}

function openPlain(block: PemBlock): PrivateKey {
  const [, seed, point] = ED25519_PKCS8.exec(block.bytes.toString('hex')) ?? []
  if (seed) {
    const key = keyFromSeed(Buffer.from(seed, 'hex'))
    if (point && ed25519Point(key.publicKey).toString('hex') !== point) throw damagedKey()
    return key
  }
  let keyObject: KeyObject
  try {
    keyObject = createPrivateKey(formatPem(block))
  } catch {
    throw damagedKey()
  }
  return privateKeyOfObject(keyObject)
}

function openProtected(block: PemBlock, passphrase: string | undefined): PrivateKey {
  if (block.dekInfo && block.label !== 'RSA PRIVATE KEY') throw damagedKey()
  if (!block.dekInfo && !isAffordable(block.bytes)) throw needsNewProtection('settings that take too long to open')
  if (passphrase === undefined) throw missingPassphrase()
  let keyObject: KeyObject
  try {
    keyObject = createPrivateKey({ key: formatPem(block), passphrase })
  } catch (error) {
    // The second is BoringSSL's, in Bun and Electron.
    const unsupported = /^ERR_OSSL_(EVP_UNSUPPORTED|.*UNSUPPORTED_(CIPHER|ENCRYPTION))$/.test(Object(error).code)
    throw unsupported ? needsNewProtection('a cipher that is not supported') : wrongPassphrase()
  }
  return privateKeyOfObject(keyObject)
}

function needsNewProtection(problem: string): CoffretError {
  return new CoffretError(
    'invalid',
    `the key is protected with ${problem}`,
    'Protect it afresh with `openssl pkey -provider default -provider legacy -aes256 -in FILE -out NEW`.',
  )
}
