import { type Kdf, parseKdf } from '@coffret/crypto'
import { LIMITS } from '../limits.js'
import { isLayer, isName } from '../names.js'
import {
  environmentId,
  fields,
  fingerprint,
  listOf,
  mapOf,
  matching,
  type Of,
  oneOf,
  optional,
  recordId,
  type Shape,
  text,
  time,
} from '../shape.js'

const role = oneOf('read', 'write', 'owner')
export type Role = Of<typeof role>

const memberKind = oneOf('person', 'device', 'token', 'recovery')
export type MemberKind = Of<typeof memberKind>

const heads = listOf(recordId, LIMITS.heads)

function kdf(value: unknown): value is Kdf {
  try {
    parseKdf(value)
    return true
  } catch {
    return false
  }
}

/** A person goes by the fingerprint of their first key, for good. With this field, a change is about one key of theirs. */
const person = optional(fingerprint)

const CHANGES = {
  'add-member': fields({
    do: oneOf('add-member'),
    member: fingerprint,
    name: isName,
    key: text,
    kind: memberKind,
    admin: oneOf(true, false),
    kdf: optional(kdf),
    person,
    // Signed by a key of that person's own, so the new one has all their roles.
    confirmed: optional(oneOf(true)),
  }),
  // `pins` are the heads of that moment: of the member's versions, only those and their ancestors stand.
  'remove-member': fields({
    do: oneOf('remove-member'),
    member: fingerprint,
    pins: mapOf(environmentId, heads),
    person,
    // Not lost, so it cancels nothing that the key signed without having seen this.
    replaced: optional(oneOf(true)),
  }),
  'create-environment': fields({
    do: oneOf('create-environment'),
    name: isName,
    layer: isLayer,
    // Another layer of the same name, which the author must be able to write.
    joins: optional(environmentId),
    grants: optional(mapOf(fingerprint, role)),
    person,
  }),
  'delete-environment': fields({ do: oneOf('delete-environment'), environment: environmentId }),
  grant: fields({
    do: oneOf('grant'),
    environment: environmentId,
    member: fingerprint,
    role,
    person,
    // Needs no owner: it gives a personal environment back to someone who was removed, and has been added again.
    restores: optional(oneOf(true)),
  }),
  revoke: fields({
    do: oneOf('revoke'),
    environment: environmentId,
    member: fingerprint,
    keep: optional(role),
    pins: heads,
  }),
}
export type Change = Of<(typeof CHANGES)[keyof typeof CHANGES]>

const shapeOf = new Map<unknown, Shape<Change>>(Object.entries(CHANGES))

function change(value: unknown): value is Change {
  const shape = shapeOf.get((value as Change | null)?.do)
  if (!shape?.(value)) return false
  if (value.do === 'remove-member') return !value.replaced || !!value.person
  if (value.do === 'grant') return !value.restores || (value.role === 'owner' && !value.person)
  if (value.do !== 'add-member') return true
  if (!value.person) return !value.confirmed
  return value.person !== value.member && isHuman(value.kind) && !value.admin && !value.kdf
}

/** Tokens and recovery passphrases are nobody, so they have no further keys. */
export const isHuman = (kind: MemberKind): boolean => kind === 'person' || kind === 'device'

/** The one format that a record of these changes is in. */
export const formatOf = (changes: readonly Change[]): number =>
  changes.some((each) => 'person' in each || 'restores' in each) ? 2 : 1

export const accessHeader = fields({
  // The first record has a nonce in place of the project id, which is its own hash.
  project: optional(recordId),
  nonce: optional(matching(/^[0-9a-f]{32}$/)),
  parents: heads,
  author: fingerprint,
  time,
  changes: listOf(change, 10_000),
})

export type AccessRecord = Of<typeof accessHeader> & { id: string }

/** An environment's id comes from the record that creates it, so nobody can claim it by backdating. */
export const createdId = (record: string, index: number): string => `${record.slice(0, 40)}-${index}`
