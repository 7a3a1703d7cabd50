import type { StoredObject } from '@coffret/backend'
import { readAge } from '@coffret/crypto'
import type { Environment } from '../access/log.js'
import { filesFolderOf } from '../files.js'
import { refOf } from '../names.js'
import { exposuresOf } from '../readers.js'
import type { Session, Store } from '../store.js'
import { runTask } from '../task.js'
import type { Variables } from '../variables.js'
import { checkSignature } from '../versions/acceptance.js'
import { signBase } from '../versions/base.js'
import type { Payload } from '../versions/payload.js'
import type { Snapshot } from '../versions/snapshot.js'
import { type Draft, readVersion, sealVersion, type Version } from '../versions/version.js'

const BATCH_BYTES = 4 * 2 ** 20
const FILES_AT_ONCE = 8
/** How the note of a carried version starts. The mover signs it, so this is their word for who wrote it. */
const CREDIT = /^by \S+ at \d{4}-\S+Z(: |$)/

/** File objects are named by their content, and belong to a layer only by the folder that they are in. */
export async function copyFiles({ backend }: Store, from: Environment, to: Environment): Promise<void> {
  const [source, target] = [filesFolderOf(refOf(from)), filesFolderOf(refOf(to))]
  const keys = await backend.listObjects(source)
  for (let start = 0; start < keys.length; start += FILES_AT_ONCE) {
    const batch = keys.slice(start, start + FILES_AT_ONCE)
    const found = await backend.getObjects(batch)
    await backend.putObjects(
      batch.flatMap((key, index) =>
        found[index] ? { key: target + key.slice(source.length), bytes: found[index] } : [],
      ),
    )
  }
}

/** An unsettled conflict names the versions that its sides came from. */
function withSidesOf(variables: Variables, copies: ReadonlyMap<string, Version>): Variables {
  for (const { sides } of variables.conflicts()) {
    for (const side of sides) side.version = copies.get(side.version)?.id ?? side.version
  }
  return variables
}

/**
 * Writes a layer's history again in a new, empty one, under the same numbers, and ends it with a version that has the
 * base. Nothing counts until the one swap at the end, whose outcome is returned.
 */
export async function carryVersions({ store, key }: Session, source: Snapshot, target: Snapshot): Promise<boolean> {
  const { log } = target.view
  const { environment } = target
  const first = target.heads[0] as Version
  await runTask(source.history.preload())
  const dropped = await runTask(source.history.dropped(source.heads))
  const ancestors = await runTask(source.history.ancestors(source.heads))
  const kept = ancestors.filter(({ id }) => !dropped.has(id))
  // Newest first, as each holds the key to its parents.
  for (const version of kept) {
    checkSignature(log, source.environment, version)
    await runTask(source.opener.open(version))
  }
  const keptIds = new Set(kept.map(({ id }) => id))
  const gone = new Set(kept.flatMap(({ header }) => header.parents.filter((id) => !keptIds.has(id))))
  const list = gone.size > 0 ? target.history.droppedList(gone) : undefined

  const copies = new Map<string, Version>()
  const fileKeys = new Map([[first.id, target.opener.fileKeyOf(first)]])
  let unsent: (StoredObject & { bytes: Buffer })[] = list ? [list.object] : []
  async function write(parents: Version[], payload: Omit<Payload, 'parentKeys'>, bases?: Draft['bases']) {
    const parentKeys = Object.fromEntries([...fileKeys].filter(([id]) => parents.some((each) => each.id === id)))
    const draft = { environment, parents, payload: { ...payload, parentKeys }, dropped: list && [list.id], bases }
    const { object } = sealVersion(key, log, draft)
    const copy = readVersion(object.key, object.bytes)
    fileKeys.set(copy.id, Buffer.from(readAge(copy.body).unwrap(key) ?? []).toString('hex'))
    unsent.push(object)
    if (unsent.reduce((sum, { bytes }) => sum + bytes.length, 0) > BATCH_BYTES) {
      await store.backend.putObjects(unsent)
      unsent = []
    }
    return copy
  }

  for (const version of kept.toReversed()) {
    const { number, parents, author, time } = version.header
    if (parents.length === 0) {
      copies.set(version.id, first)
      continue
    }
    // A parent that was pruned is named still, which keeps the number.
    const standIn = (id: string) => ({ ...first, id, header: { ...first.header, number: number - 1 } })
    const carried = parents.map((id) => copies.get(id) ?? standIn(id))
    const { variables, changes, note, exposures, files } = await runTask(source.opener.open(version))
    const credit = `by ${log.nameOf(author)} at ${time.slice(0, 19)}Z`
    const payload = {
      variables: withSidesOf(variables, copies),
      changes,
      note: CREDIT.test(note ?? '') ? note : note ? `${credit}: ${note}` : credit,
      exposures,
      files,
    }
    copies.set(version.id, await write(parents.some((id) => copies.has(id)) ? carried : [...carried, first], payload))
  }

  const { variables, files } = source
  const note = `moved from ${source.environment.layer}`
  const base = log.environments.find(({ family }) => family === source.bases[0]?.family)
  const { id } = await write(
    source.heads.map((head) => copies.get(head.id) as Version),
    { variables, files, note, changes: [], exposures: exposuresOf(source) },
    base && [signBase(key, log, environment, base)],
  )
  await store.backend.putObjects(unsent)
  if (files) await copyFiles(store, source.environment, environment)
  return store.backend.swapRef(target.history.ref, target.view.refs.get(target.history.ref) ?? [], [id])
}
