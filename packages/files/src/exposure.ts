import {
  type Environment,
  exposuresInHistory,
  keptVersions,
  readEnvironment,
  runTask,
  type Session,
  type Snapshot,
} from '@coffret/vault/internal'
import { objectsOf } from './job.js'
import { type Item, sidesOf } from './store/format.js'
import { Manifest } from './store/manifest.js'

export interface ExposedFile {
  path: string
  /** The former readers who may know its present content. */
  knownTo: { name: string; fingerprint: string }[]
}

const hashesOf = (item: Item | undefined): string[] =>
  sidesOf(item).flatMap((side) => (side && 'sha256' in side && side.size > 0 ? side.sha256 : []))

/** Each former reader's fingerprint, with the number of the last version that they could open. */
async function formerReaders(snapshot: Snapshot): Promise<[string, number][]> {
  const { view, environment } = snapshot
  return [...(await runTask(exposuresInHistory(snapshot)))]
    .filter(([member]) => !view.log.may(member, 'read', environment))
    .map(([member, { through }]) => [member, through])
}

/**
 * The files that still have content which a former reader could see, under any name. Where all the versions that they
 * could open are pruned, the oldest one left stands in for them.
 */
export async function exposedFiles(session: Session, environment: Environment): Promise<ExposedFile[]> {
  const snapshot = await readEnvironment(session, environment)
  const readers = snapshot.files?.state ? await formerReaders(snapshot) : []
  if (readers.length === 0) return []
  const objects = objectsOf(session, environment)
  const latest = Math.max(...readers.map(([, through]) => through))
  const storedSince = new Map<string, number>()
  let previous = await Manifest.open(objects, null)
  for (const [index, version] of (await keptVersions(snapshot)).toReversed().entries()) {
    const number = index === 0 ? 0 : version.header.number
    if (number > latest) break
    const manifest = await Manifest.open(objects, (await runTask(snapshot.opener.open(version))).files?.state)
    for (const hash of (await manifest.differencesFrom(previous)).flatMap(({ after }) => hashesOf(after))) {
      if (!storedSince.has(hash)) storedSince.set(hash, number)
    }
    previous = manifest
  }
  const items = await (await Manifest.open(objects, snapshot.files?.state)).all()
  return [...items.keys()].sort().flatMap((path) => {
    const since = Math.min(...hashesOf(items.get(path)).flatMap((hash) => storedSince.get(hash) ?? []))
    const knownTo = readers
      .filter(([, through]) => since <= through)
      .map(([fingerprint]) => ({ name: snapshot.view.log.nameOf(fingerprint), fingerprint }))
    return knownTo.length > 0 ? { path, knownTo } : []
  })
}
