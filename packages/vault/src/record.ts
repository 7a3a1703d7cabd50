import { CoffretError, newerFormat } from '@coffret/base'
import { type PrivateKey, type PublicKey, sha256, sign, verify } from '@coffret/crypto'
import { LIMITS } from './limits.js'
import { parseAs, type Shape } from './shape.js'

/** A record is in format 2 only if it uses something that format 1 lacks, so that earlier releases read all others. */
const newestFormat = (kind: string) => (kind === 'version' || kind === 'access' ? 2 : 1)
const SIGNATURE = '\nsignature '

export type RecordKind = 'access' | 'version' | 'request'

/** A stored record: a line with its kind and format, a JSON header, a signature over both, then an optional body. */
export interface SignedRecord<Header> {
  id: string
  format: number
  header: Header
  body: Buffer
  isSignedBy(key: PublicKey): boolean
}

const contextOf = (kind: RecordKind, format: number) => `coffret-${kind}-v${format}`

export function writeRecord(kind: RecordKind, header: object, key: PrivateKey, body = '', format = 1) {
  const signed = `coffret ${kind} ${format}\n${JSON.stringify(header, null, 1)}`
  const signature = Buffer.from(sign(key, contextOf(kind, format), Buffer.from(signed))).toString('base64')
  const bytes = Buffer.from(`${signed}${SIGNATURE}${signature}\n${body}`)
  return { id: sha256(bytes), bytes }
}

export const REPAIR_HINT = 'Restore it from git or a backup; `coffret verify` lists the damage and the ways out.'

export const damaged = (key: string, problem: string): CoffretError =>
  new CoffretError('integrity', `the record ${key} ${problem}`, REPAIR_HINT)

/** A record that is not in the store. Unlike a damaged one, it may only have been pruned behind a reader. */
export class MissingRecord extends CoffretError {
  constructor(
    readonly what: string,
    hint = REPAIR_HINT,
  ) {
    super('integrity', `${what} is missing`, hint)
  }
}

/** Checks the first line of a stored text, and says where the rest begins. */
export function checkFormat(kind: string, key: string, bytes: Buffer): { format: number; start: number } {
  const [line, found, format] = /^coffret ([a-z]+) ([1-9]\d{0,5})\n/.exec(bytes.toString('latin1', 0, 32)) ?? []
  if (!line || found !== kind) throw damaged(key, `is not a Coffret ${kind} record`)
  if (Number(format) > newestFormat(kind)) throw newerFormat(`the record ${key}`, Number(format), newestFormat(kind))
  return { format: Number(format), start: line.length }
}

/** Parses bytes whose hash is known to be the last part of `key`. The signature is the caller's to check. */
export function readRecord<Header>(
  kind: RecordKind,
  shape: Shape<Header>,
  key: string,
  bytes: Buffer,
): SignedRecord<Header> {
  const { format, start: headerStart } = checkFormat(kind, key, bytes)
  const headerEnd = bytes.subarray(0, LIMITS.headerBytes).indexOf(SIGNATURE)
  const bodyStart = headerEnd < 0 ? 0 : bytes.indexOf('\n', headerEnd + 1) + 1
  const header = bodyStart > 0 ? parseAs(shape, bytes.toString('utf8', headerStart, headerEnd)) : undefined
  if (header === undefined) throw damaged(key, 'is malformed')
  const encoded = bytes.toString('latin1', headerEnd + SIGNATURE.length, bodyStart - 1)
  const signature = Buffer.from(encoded, 'base64')
  const body = bytes.subarray(bodyStart)
  // Anything the signature does not cover would let a stranger make a second record out of a good one.
  if (signature.toString('base64') !== encoded || (kind !== 'version' && body.length > 0)) {
    throw damaged(key, 'is malformed')
  }
  return {
    id: key.slice(-64),
    format,
    header,
    body,
    isSignedBy: (signer) => verify(signer, contextOf(kind, format), bytes.subarray(0, headerEnd), signature),
  }
}
