// A machine with no cache reads every record of the log at each start. What Coffret itself writes is therefore
// recognised here with few allocations; anything else goes the general way, which also words each refusal.
import { type PublicKey, parsePublicKey, sha256 } from '@coffret/crypto'
import { LIMITS } from '../limits.js'
import { ACCESS } from '../names.js'
import { damaged, readRecord } from '../record.js'
import { parseAs } from '../shape.js'
import { type AccessRecord, accessHeader, formatOf } from './changes.js'

export const accessKey = (id: string): string => `${ACCESS}/${id}`

const FIRST_LINE = 'coffret access 1\n'
/** The one encoding of an Ed25519 signature, and nothing after it. */
const LAST_LINE = /\nsignature [A-Za-z0-9+/]{85}[AQgw]==\n$/y

export function signedRecord(id: string, bytes: Buffer) {
  const record = readRecord('access', accessHeader, accessKey(id), bytes)
  if (record.format !== formatOf(record.header.changes)) throw damaged(accessKey(id), 'is malformed')
  return record
}

/** The record in bytes that hash to `id`. Its signature is the caller's to check. */
export function parseRecord(id: string, bytes: Buffer): AccessRecord {
  const text = bytes.length < LIMITS.headerBytes ? bytes.toString() : ''
  const end = text.indexOf('\nsignature ')
  LAST_LINE.lastIndex = end
  const isUsual = text.startsWith(FIRST_LINE) && LAST_LINE.test(text)
  const usual = isUsual && parseAs(accessHeader, text.slice(FIRST_LINE.length, end))
  return Object.assign(usual && formatOf(usual.changes) === 1 ? usual : signedRecord(id, bytes).header, { id })
}

export function canonicalKey(line: string): PublicKey | undefined {
  try {
    const key = line.startsWith('ssh-') ? parsePublicKey(line) : undefined
    return key?.line === line ? key : undefined
  } catch {
    return undefined
  }
}

const ED25519 = /^ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI[A-P][A-Za-z0-9+/]{42}$/
const blob = Buffer.alloc(51)
const digest = Buffer.alloc(32)

/** Whether a line is the one encoding of a usable key, and has this fingerprint. */
export function isKeyOf(fingerprint: string, line: string): boolean {
  // Only a point whose second byte is 0x00 or 0xff can be another's second encoding.
  const isUsual = ED25519.test(line) && blob.write(line.slice(12), 'base64') && blob[20] !== 0 && blob[20] !== 0xff
  if (!isUsual) return canonicalKey(line)?.fingerprint === fingerprint
  digest.write(sha256(blob), 'hex')
  return `SHA256:${digest.toString('base64')}` === `${fingerprint}=`
}
