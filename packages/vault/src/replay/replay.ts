import type { StoredObject } from '@coffret/backend'
import { CoffretError, hasCode } from '@coffret/base'
import { accessKey, loadLog } from '../access/load.js'
import type { AccessLog, Environment } from '../access/log.js'
import { requireRole } from '../access/lookup.js'
import type { ChangedPath, FileState } from '../files.js'
import { ACCESS, idOfKey, placeName, refOf, shortId } from '../names.js'
import { MissingRecord } from '../record.js'
import { type Session, Store } from '../store.js'
import { runTask, type Task } from '../task.js'
import { tipsOf } from '../versions/heads.js'
import { History } from '../versions/history.js'
import { NeedsReplay } from '../versions/order.js'
import { readSnapshot, type Snapshot } from '../versions/snapshot.js'
import { newestFirst, type Version } from '../versions/version.js'
import type { View } from '../view.js'
import { type Edit, type Written, writeVersion } from '../write.js'
import { Archive } from './archive.js'
import { type Commit, Emulation, holds } from './emulate.js'
import { emptyState, isSame, type State } from './patch.js'
import { asInGit, RECENT, recheck } from './recheck.js'

/** What a replay needs of git. */
export interface Repository {
  workingTree: Commit
  /** The working tree's objects, and behind them those of every commit. */
  archive: Store
  /** Whether an object has ever been on this branch. */
  hasHeld(key: string): boolean
  fileChanges(environment: Environment, before?: FileState, after?: FileState): Promise<ChangedPath[]>
  /** How many of the latest commits that change the vault count as recent. */
  recent: number
  /** Whether the working tree or a recent commit has several heads for a layer, which only git leaves. */
  hasMixed(environment: Environment): boolean
}

async function restore(from: Store, to: Store, keys: readonly string[]): Promise<void> {
  const objects: StoredObject[] = []
  for (const key of keys) {
    const bytes = await runTask(from.find(key))
    if (bytes) objects.push({ key, bytes })
  }
  await to.backend.putObjects(objects)
  to.reset()
}

/**
 * The access log with the records that git has left out or taken away, but that other records or versions rest on.
 * Git does not undo a change of access: that would hand a removed member what is written next.
 */
export async function planLogRepair(store: Store, { archive, hasHeld }: Repository) {
  const [markers = []] = await store.backend.getRefs([ACCESS])
  const load = (heads: string[]) => runTask(loadLog(new Store(archive.backend, store.project), heads))
  let log = await load(markers)
  const stored = new Set((await store.backend.listObjects(`${ACCESS}/`)).map(idOfKey))
  const lacking = new Set<string>()
  // A value that was written after a removal must not be replayed for the removed member, on whichever branch.
  const removalsBelow = async (position: string) =>
    (await load([position])).records
      .filter(
        ({ id, changes }) =>
          !log.contains([id]) && changes.some((each) => each.do === 'remove-member' || each.do === 'revoke'),
      )
      .map(({ id }) => id)
  for (const environment of log.environments) {
    const versions = new History(archive, environment)
    for (const id of (await store.backend.getRefs([refOf(environment)])).flat()) {
      const access = (await runTask(versions.peek(id)))?.header.access ?? []
      for (const each of access.filter((record) => !log.contains([record]) && !stored.has(record))) {
        if (hasHeld(accessKey(each))) lacking.add(each)
        else if (await runTask(archive.has(accessKey(each))))
          for (const removal of await removalsBelow(each)) lacking.add(removal)
      }
    }
  }
  const heads = [...markers, ...lacking].sort()
  if (lacking.size > 0) log = await load(heads)
  const restored = log.records.filter(({ id }) => !stored.has(id))
  return {
    log,
    /** The changes that come back, in words. */
    changes: restored.flatMap((record) =>
      record.changes.map((change, index) => log.describe({ record, change, index })),
    ),
    async apply() {
      await restore(
        archive,
        store,
        restored.map(({ id }) => accessKey(id)),
      )
      await store.backend.swapRef(ACCESS, markers, heads)
    },
  }
}

/** What a replay would make of one layer. */
export interface Replay {
  environment: Environment
  /** Readers do not stop at the layer, so a replay that changes nothing is not needed. */
  isReadable: boolean
  /** The values as they read now, or the last that could be read. */
  before: Omit<State, 'version'>
  after: State
  /** Versions that the log refuses and the result takes in. They count only if the caller adopts them. */
  refused: { id: string; reason: string }[]
  apply(): Promise<Written>
}

/**
 * The versions that the result may name as parents. One that was cherry-picked without its ancestors is not among them:
 * a later merge of its branch would take the changes that were left out for undone.
 */
function* trueParents(emulation: Emulation, { workingTree, hasHeld }: Repository): Task<Version[]> {
  const { history, log } = emulation.archive
  const here = yield* emulation.contentsOf(workingTree)
  const anchors = emulation.anchorsOf(workingTree)
  const wasHere = (id: string) => here.graph.has(id) || here.objects.has(id) || hasHeld(history.keyOf(id))
  const all = yield* history.ancestors([...new Set([...here.heads, ...anchors])])
  const anchored = new Set(yield* history.ancestors([...new Set(anchors)]))
  const foreign = new Set<string>()
  for (const version of all.toReversed()) {
    const { parents, access } = version.header
    const isWhole = log.contains(access) && parents.every((id) => wasHere(id) && !foreign.has(id))
    if (!isWhole && !anchored.has(version)) foreign.add(version.id)
  }
  const own = all.filter((version) => !foreign.has(version.id) && holds(here, version))
  // Neighbours only: across a version that was reverted, both sides are needed to keep the history in one piece.
  const inner = new Set(own.flatMap(({ header }) => header.parents))
  const tips = own.filter(({ id }) => !inner.has(id))
  if (all.length > 0) return tips.length > 0 ? tips : all.slice(-1)
  // An access record that has been brought back may have created the layer, which then starts empty.
  for (const key of yield* history.store.list(`${history.ref}/`)) {
    const version = yield* emulation.archive.find(idOfKey(key))
    if (version?.header.number === 0) return [version]
  }
  return []
}

async function viewOf(store: Store, log: AccessLog, environment: Environment): Promise<View> {
  const ref = refOf(environment)
  return { store, log, refs: new Map([[ref, (await store.backend.getRefs([ref])).flat()]]), moved: false }
}

/** For a layer that reads: how it stands, and what git's history makes of it, if the two may differ. */
export async function checkAgainstGit(
  session: Session,
  repository: Repository,
  log: AccessLog,
  environment: Environment,
) {
  if (!repository.hasMixed(environment)) return undefined
  const { store, key } = session
  const before = await runTask(readSnapshot(await viewOf(store, log, environment), key, environment))
  const emulation = new Emulation(new Archive(repository.archive, log, environment, key))
  const look = (depth: number) => runTask(recheck(emulation, repository.workingTree, depth))
  let after = await look(repository.recent)
  // A short look can take a replay's correction for a change.
  if (repository.recent < RECENT && !isSame(before, after)) after = await look(RECENT)
  return isSame(before, after) ? undefined : { before, after }
}

/** Undefined where the layer reads as it should. `log` may be one that has yet to be repaired. */
export async function planReplay(session: Session, repository: Repository, log: AccessLog, environment: Environment) {
  const { store, key } = session
  const { workingTree } = repository
  const ref = refOf(environment)
  const view = await viewOf(store, log, environment)
  let standing: Snapshot | undefined
  try {
    standing = await runTask(readSnapshot(view, key, environment))
    if (!repository.hasMixed(environment)) return undefined
  } catch (error) {
    const isUnplaced = view.refs.get(ref)?.length === 0 && hasCode(error, 'integrity')
    const isEarly = hasCode(error, 'no-access') && log.may(key.publicKey.fingerprint, 'read', environment)
    if (isEarly) return undefined
    if (!(error instanceof NeedsReplay || error instanceof MissingRecord || isUnplaced)) throw error
  }
  const archive = new Archive(repository.archive, log, environment, key)
  const emulation = new Emulation(archive)
  const after = await runTask(asInGit(emulation, workingTree))
  if (standing && isSame(standing, after)) return undefined
  requireRole(log, key.publicKey.fingerprint, 'write', environment)

  const parents = await runTask(trueParents(emulation, repository))
  if (parents.length === 0) {
    const reason = `git has no version of ${placeName(environment)} on this branch`
    throw new CoffretError('not-found', reason, 'Merge or cherry-pick the commit that created it, or delete it.')
  }
  const tips = await runTask(tipsOf(archive.history, parents))
  const inherited =
    (await runTask(archive.stateOf(tips))) ?? ((await runTask(archive.stateOf(tips.slice(0, 1)))) as State)
  for (const parent of parents) await runTask(archive.accept(parent))
  for (const parent of parents) await runTask(archive.opener.open(parent))
  await runTask(archive.excuseAdopted(parents))
  const [anchor] = emulation.anchorsOf(workingTree)
  const replay: Replay = {
    environment,
    isReadable: standing !== undefined,
    before: standing ?? (anchor && (await runTask(archive.stateOf([anchor])))) ?? emptyState(),
    after,
    refused: [...archive.refused].map(([{ id, header }, objection]) => ({
      id,
      reason: `version ${shortId(id)} by ${log.nameOf(header.author)} ${objection}`,
    })),
    async apply() {
      const { history, opener } = archive
      const lists = parents.flatMap(({ header }) => header.dropped)
      await restore(
        archive.store,
        store,
        [...parents.map(({ id }) => id), ...lists].map((id) => history.keyOf(id)),
      )
      const stored = new Set((await store.backend.listObjects(`${ref}/`)).map(idOfKey))
      const missing = new Set<string>()
      const dropped = await runTask(history.dropped(parents))
      for (const { id } of await runTask(history.ancestors(parents, undefined, missing)))
        if (!stored.has(id)) missing.add(id)
      for (const id of dropped) missing.delete(id)
      const heads = parents.toSorted(newestFirst)
      const number = heads[0]?.header.number ?? 0
      const current = { ...inherited, view, environment, heads, number, history, opener, missing, undecided: [] }
      const edit: Edit = (next) => {
        Object.assign(next, { variables: after.variables, files: after.files, bases: after.bases, note: 'replayed' })
        next.changedPaths = () => repository.fileChanges(environment, inherited.files?.state, after.files?.state)
      }
      const written = await writeVersion(session, current, edit, 'replay')
      if (written.hasLanded) return written.result
      throw new CoffretError('conflict', `${placeName(environment)} changed meanwhile`, 'Try again.')
    },
  }
  return replay
}
