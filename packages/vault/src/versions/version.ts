import { CoffretError } from '@coffret/base'
import { encrypt, type PrivateKey, parsePublicKey, sha256 } from '@coffret/crypto'
import type { AccessLog, Environment } from '../access/log.js'
import { LIMITS } from '../limits.js'
import { isLayer, isName, placeName, refOf } from '../names.js'
import { damaged, readRecord, type SignedRecord, writeRecord } from '../record.js'
import {
  count,
  environmentId,
  fields,
  fingerprint,
  listOf,
  mapOf,
  matching,
  type Of,
  optional,
  recordId,
  time,
} from '../shape.js'
import { encodePayload, hasTemplates, type Payload } from './payload.js'

const ids = listOf(recordId, LIMITS.heads)

const base = fields({
  name: isName,
  /** Tells the base from a later environment of the same name. */
  family: environmentId,
  author: fingerprint,
  access: ids,
  signature: matching(/^[A-Za-z0-9+/]{1,4096}={0,2}$/),
})

/** An owner's signed choice of the environment that loads beneath theirs. */
export type Base = Of<typeof base>

const versionHeader = fields({
  project: recordId,
  environment: environmentId,
  name: isName,
  layer: isLayer,
  /** One more than the highest parent's; the empty version that creates an environment is 0. */
  number: count,
  parents: ids,
  /** Ancestors by number, spaced so that any earlier one is a logarithmic number of steps away. */
  links: mapOf(matching(/^\d{1,15}$/), recordId),
  /** Lists of ancestors that are gone on purpose. */
  dropped: ids,
  /** Format 2. One, or several until a conflict over it is settled. */
  bases: optional(listOf(base, LIMITS.heads)),
  access: ids,
  author: fingerprint,
  time,
  payload: recordId,
})

export type Version = SignedRecord<Of<typeof versionHeader>>

export function readVersion(key: string, bytes: Buffer): Version {
  const version = readRecord('version', versionHeader, key, bytes)
  if (sha256(version.body) !== version.header.payload) throw damaged(key, 'has a payload that its header does not name')
  if (version.format < 2 && version.header.bases) throw damaged(key, 'is malformed')
  return version
}

/** Highest number first; the id breaks ties, so that every machine has the same order. */
export const newestFirst = (a: Version, b: Version): number =>
  b.header.number - a.header.number || (a.id < b.id ? -1 : 1)

/** The links of the version after `parent`: the parent, and its number with the low bits cleared one by one. */
function linksAfter(parent: Version | undefined): Record<string, string> {
  if (!parent) return {}
  const { number, links } = parent.header
  const next = { [number]: parent.id }
  for (let earlier = number & (number - 1); earlier > 0; earlier &= earlier - 1) {
    const id = links[earlier]
    if (id) next[earlier] = id
  }
  return next
}

export interface Draft {
  environment: Environment
  parents: readonly Version[]
  payload: Payload
  /** Default: the parents' lists. */
  dropped?: readonly string[] | undefined
  bases?: Base[] | undefined
}

/** Encrypts a payload for the environment's current readers, and signs it. */
export function sealVersion(key: PrivateKey, log: AccessLog, draft: Draft) {
  const { environment, parents, payload, dropped, bases = [] } = draft
  const project = log.records[0]?.id ?? ''
  const author = key.publicKey.fingerprint
  const plaintext = encodePayload({ project, environment: environment.id, author }, payload)
  if (plaintext.length > LIMITS.payloadBytes) {
    const reason = `${placeName(environment)} would be over the limit of 64 MiB once its values are escaped`
    throw new CoffretError('invalid', reason, 'Store values full of control characters as base64.')
  }
  const readers = log.holders(environment, 'read').map((member) => parsePublicKey(member.key))
  const body = encrypt(plaintext, readers)
  const [newest] = parents.toSorted(newestFirst)
  const header: Version['header'] = {
    project,
    environment: environment.id,
    name: environment.name,
    layer: environment.layer,
    number: newest ? newest.header.number + 1 : 0,
    parents: parents.map(({ id }) => id).sort(),
    links: linksAfter(newest),
    dropped: [...new Set(dropped ?? parents.flatMap((parent) => parent.header.dropped))].sort(),
    ...(bases.length > 0 && { bases }),
    access: [...log.heads],
    author,
    time: new Date().toISOString(),
    payload: sha256(body),
  }
  const format = header.bases || hasTemplates(payload.variables) ? 2 : 1
  const { id, bytes } = writeRecord('version', header, key, body, format)
  return { id, number: header.number, object: { key: `${refOf(environment)}/${id}`, bytes } }
}
