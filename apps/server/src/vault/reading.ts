import { checkPrefix } from '@coffret/backend'
import { encodeFrames } from '@coffret/backend-http/protocol'
import { idOfKey, MOVED } from '@coffret/vault/server'
import * as v from 'valibot'
import { environmentsAt, folderOf } from './caller.js'
import { count, id, name, names, text } from './fields.js'
import { type Call, operation } from './operation.js'

/** One entry for each environment's versions, and one for its files, among the keys that the caller was given. */
function noteReads({ c, gate, caller }: Call, keys: readonly string[]): Promise<void> {
  const byFolder = new Map<string, string[]>()
  for (const key of keys.filter((each) => environmentsAt(caller.log, each).length > 0)) {
    const folder = `${key.split('/', 1)}/${folderOf(key)}`
    byFolder.set(folder, [...(byFolder.get(folder) ?? []), key])
  }
  const events = [...byFolder].map(([folder, [first = '', ...others]]) => {
    const isFiles = folder.startsWith('files/')
    const detail = isFiles
      ? 'files'
      : others.length > 0
        ? `${others.length + 1} versions`
        : `id ${idOfKey(first).slice(0, 12)}`
    const event = caller.event(caller.holds('read', folder) ? 'read' : 'export', folder, detail)
    // A long history or a tree of files comes in many requests, and is one read.
    return { event, subject: isFiles || others.length > 0 ? folder : first }
  })
  return gate.note(c, events)
}

const GET_REFS = { summary: 'Read refs', request: { names }, reply: { heads: v.array(v.array(id)) } }

/** Every member sees the heads, which are only hashes: a removal pins those of every environment. */
export const getRefs = operation(GET_REFS, async (call, take) => {
  const { gate, caller } = call
  const { storage } = caller
  const names = take('names')
  // The project may arrive at any moment, and its rules have not been applied to this caller.
  if (caller.isAbsent) return { heads: names.map(() => []) }
  const heads = await gate.share(`${storage.project} refs ${names}`, () => storage.refs(names))
  // A client that has the version in its offline copy asks for nothing more, so this is its read.
  const keys = names.flatMap((name, index) =>
    caller.holds('read', name) ? (heads[index] ?? []).filter((id) => id !== MOVED).map((id) => `${name}/${id}`) : [],
  )
  await noteReads(call, keys)
  return { heads }
})

const GET_OBJECTS = {
  summary: 'Fetch objects; ask again for those that the reply leaves out',
  request: { keys: names },
  reply: 'frames' as const,
}

export const getObjects = operation(GET_OBJECTS, async (call, take) => {
  const { gate, caller } = call
  const { storage } = caller
  const keys = take('keys')
  if (caller.isAbsent) return encodeFrames([...new Set(keys)].map((key) => ({ key, bytes: undefined })))
  for (const key of keys) caller.require('read', key)
  const { found, reply } = await gate.share(`${storage.project} objects ${keys}`, async () => {
    const frames = await storage.objects(keys)
    return { found: frames.flatMap(({ key, bytes }) => (bytes ? key : [])), reply: encodeFrames(frames) }
  })
  await noteReads(call, found)
  return reply
})

const optionalText = v.optional(text)
const optionalCount = v.optional(count)

const listing = (kind: string) => ({
  summary: `List ${kind} below a prefix; pass \`next\` as \`after\` for the following page`,
  request: { prefix: optionalText, after: optionalText },
  reply: { names: v.array(name), next: optionalText },
})

export const list = (kind: 'objects' | 'refs') =>
  operation(listing(kind), async ({ caller }, take) => {
    const prefix = take('prefix') ?? ''
    checkPrefix(prefix)
    if (caller.isAbsent) return { names: [] }
    const isClosed = kind === 'objects' && !caller.member?.admin && !caller.isUnowned(prefix) && !caller.seesKey(prefix)
    if (isClosed) caller.require('read', prefix)
    const { names, next } = await caller.storage.list(kind, prefix, take('after'))
    return { names: kind === 'refs' ? names : names.filter((key) => caller.seesKey(key)), next }
  })

const entry = v.object({
  ...{ id: count, time: text, action: text, address: text },
  ...v.entriesFromList(['actor', 'standing', 'fingerprint', 'environment', 'detail'], optionalText),
})

const AUDIT = {
  summary: 'List the audit log, newest first',
  request: {
    ...v.entriesFromList(['action', 'actor', 'environment'], optionalText),
    ...v.entriesFromList(['since', 'before', 'limit'], optionalCount),
  },
  reply: { entries: v.array(entry) },
}

export const listAudit = operation(AUDIT, async ({ services, caller }, take) => {
  // A destroyed project's entries outlive it, and nobody is left to show them to.
  if (!caller.member) return { entries: [] }
  const entries = await services.audit.list({
    project: caller.storage.project,
    fingerprint: caller.member.admin ? undefined : caller.fingerprint,
    action: take('action'),
    actor: take('actor'),
    environment: take('environment'),
    since: take('since'),
    before: take('before'),
    limit: take('limit'),
  })
  return { entries: entries.map(({ project: _, account: __, ...entry }) => entry) }
})
