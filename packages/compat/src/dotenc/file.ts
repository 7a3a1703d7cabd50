import { CoffretError, decodeText, newerFormat, parseJson } from '@coffret/base'
import { openDotenc, unwrapDotencKey } from '@coffret/crypto/other-tools'
import { damaged, either, fromBase64, isRecord, RESTORE } from '../input.js'
import { type Keyring, LockedKey, type OwnKey } from './keyring.js'

const NEWEST_VERSION = 2

export const isDotencName = (name: string): boolean =>
  /^[A-Za-z0-9._-]+$/.test(name) && !/^(\.\.?|CON|PRN|AUX|NUL|COM\d|LPT\d)$/i.test(name)

export const fileNameOf = (environment: string): string => `.env.${environment}.enc`

export const environmentOf = (fileName: string): string | undefined => /^\.env\.(.+)\.enc$/.exec(fileName)?.[1]

export interface Recipient {
  name: string
  fingerprint: string
  wrappedKey: Buffer | undefined
}

/** A file of version 1 or 2. */
export interface Envelope {
  path: string
  version: number
  recipients: Recipient[]
  content: Buffer | undefined
}

export function parseEnvelope(bytes: Buffer, path: string): Envelope {
  const text = decodeText(bytes, path)
  if (!text.trim()) throw damaged(path, 'it is empty')
  if (/^<{7} /m.test(text)) {
    throw damaged(path, 'it has merge conflict markers', "Take one side with git, and make the other's change again.")
  }
  const json = parseJson(text, path)
  if (!isRecord(json) || !Array.isArray(json.keys)) throw damaged(path, 'it has no list of "keys"')
  const { version = 1 } = json
  if (typeof version !== 'number' || !(version >= 1)) throw damaged(path, 'its "version" is not 1 or more')
  const recipients = json.keys.map((entry: unknown): Recipient => {
    const { name, fingerprint, encryptedDataKey, algorithm } = isRecord(entry) ? entry : ({} as Record<string, unknown>)
    if (typeof name !== 'string' || typeof fingerprint !== 'string')
      throw damaged(path, 'a key has no name or fingerprint')
    if (algorithm !== 'ed25519' && algorithm !== 'rsa') throw damaged(path, 'a key is neither "ed25519" nor "rsa"')
    return { name, fingerprint, wrappedKey: fromBase64(encryptedDataKey) }
  })
  return { path, version, recipients, content: fromBase64(json.encryptedContent) }
}

/** The text, and the key that opened it. Throws `no-access` where the caller has none of the file's keys. */
export function openEnvelope(envelope: Envelope, environment: string, keyring: Keyring): { text: string; by: OwnKey } {
  const { path, version, recipients, content } = envelope
  if (!content) throw damaged(path, 'its "encryptedContent" is missing or is not base64')
  let shut: CoffretError | undefined
  for (const by of keyring.among(recipients.map(({ fingerprint }) => fingerprint))) {
    if (by instanceof CoffretError) {
      shut ??= by
      continue
    }
    const { name, wrappedKey } = recipients.find(({ fingerprint }) => fingerprint === by.fingerprint) as Recipient
    const dataKey = wrappedKey && unwrapDotencKey(wrappedKey, by.key)
    const plaintext = dataKey && openDotenc(dataKey, content, version >= 2 ? environment : undefined)
    if (plaintext) return { text: plaintext.toString(), by }
    // dotenc reads every later version as 2, so one is refused only once that has failed.
    if (version > NEWEST_VERSION) throw newerFormat(path, version, NEWEST_VERSION)
    if (!dataKey) throw damaged(path, `the data key for ${name} does not decrypt`)
    if (version < 2) throw damaged(path, 'its content does not decrypt')
    throw damaged(
      path,
      'its content does not decrypt, or it was written under another name',
      `If the file was renamed or copied, give it its first name back. Otherwise: ${RESTORE.toLowerCase()}`,
    )
  }
  if (shut instanceof LockedKey) throw new LockedKey(`cannot open ${path}: ${shut.reason}`, shut.wasTried)
  if (shut) throw new CoffretError('no-access', `cannot open ${path}: ${shut.reason}`, shut.hint)
  const tried = keyring.sources().slice(0, 6).join(', ')
  throw new CoffretError(
    'no-access',
    tried
      ? `${path} is not encrypted for any of your keys (tried ${tried})`
      : `cannot open ${path}: found no key in DOTENC_PRIVATE_KEY or ~/.ssh`,
    `It opens with the key of ${either(recipients.map(({ name }) => name)) || 'nobody'}.`,
  )
}
