import { CoffretError, hasCode } from '@coffret/base'
import type { AccessLog, Environment } from '../access/log.js'
import { requireRole } from '../access/lookup.js'
import { requireInPlace, untilSwapped } from '../contention.js'
import { unlessDamaged, unlessMalformed } from '../inspect.js'
import { idOfKey, placeName, refOf } from '../names.js'
import { type Session, Store } from '../store.js'
import { runTask, type Task } from '../task.js'
import { summarize, type VersionSummary } from '../timeline.js'
import { checkAuthority, checkSignature, objectionTo, reopening } from '../versions/acceptance.js'
import { ownHeads, tipsOf } from '../versions/heads.js'
import { History } from '../versions/history.js'
import { noteDrop } from '../versions/notes.js'
import { Opener } from '../versions/opener.js'
import { readSnapshot } from '../versions/snapshot.js'
import type { Version } from '../versions/version.js'
import { look, withView } from '../view.js'
import { type Written, writeEnvironment } from '../write.js'
import { type Preview, previewOf } from './preview.js'

/** Why readers would refuse this version as a head, if they would. */
function* refusalOf(history: History, log: AccessLog, version: Version): Task<string | undefined> {
  try {
    checkSignature(log, history.environment, version)
    checkAuthority(log, history.environment, version)
    return yield* objectionTo(history, log, version)
  } catch (error) {
    if (hasCode(error, 'integrity')) return error.reason
    throw error
  }
}

/** The latest acceptable versions in the environment's folder, whatever its ref says. */
function* storedTips(history: History, log: AccessLog, without: string): Task<Version[]> {
  const stored: Version[] = []
  for (const key of yield* history.preload()) {
    const version = yield* unlessDamaged(history.find(idOfKey(key)))
    if (version && version.id !== without && !(yield* refusalOf(history, log, version))) stored.push(version)
  }
  const inner = new Set(stored.flatMap(({ header }) => [...header.parents, ...Object.values(header.links)]))
  return stored.filter(({ id }) => !inner.has(id)).sort((a, b) => b.header.number - a.header.number)
}

export interface HeadReport {
  id: string
  summary: VersionSummary | undefined
  /** False for a stored version that the ref does not name. */
  isHead: boolean
  refusal: string | undefined
}

/** An environment's heads with the verdict on each, for someone deciding what to adopt or drop. */
export async function inspectHeads({ store, key }: Session, environment: Environment): Promise<HeadReport[]> {
  const view = await look(store, [environment])
  const history = new History(store, environment)
  const opener = new Opener(history, key, [])
  const heads = view.refs.get(history.ref) ?? []
  const ids = heads.length > 0 ? heads : (await runTask(storedTips(history, view.log, ''))).map(({ id }) => id)
  if (ids.length === 0) {
    throw new CoffretError(
      'integrity',
      `the vault has no version of ${placeName(environment)}`,
      'Restore it from git or a backup, or with `coffret trust --restore` on a machine that has read it. ' +
        'Otherwise delete it and create it again.',
    )
  }
  const reports: HeadReport[] = []
  for (const id of ids) {
    const report: HeadReport = { id, isHead: heads.length > 0, summary: undefined, refusal: undefined }
    try {
      const version = await runTask(history.get(id))
      checkSignature(view.log, environment, version)
      report.refusal = await runTask(refusalOf(history, view.log, version))
      report.summary = summarize({ view, opener }, version)
    } catch (error) {
      if (!hasCode(error, 'integrity')) throw error
      report.refusal = error.reason
    }
    reports.push(report)
  }
  return reports
}

function matchId(ids: readonly string[], start: string, what: string): string {
  const [id, another] = ids.filter((each) => start.length >= 4 && each.startsWith(start))
  if (id && !another) return id
  throw new CoffretError('not-found', `that id does not match exactly one ${what}`, '`coffret resolve` shows the ids.')
}

async function storedId({ store }: Session, environment: Environment, start: string): Promise<string> {
  const stored = (await store.backend.listObjects(`${refOf(environment)}/`)).map(idOfKey)
  return matchId(stored, start, `version of ${placeName(environment)}`)
}

/** What adopting a version would change, against the work that readers accept without it. */
export async function previewAdoption(session: Session, environment: Environment, start: string): Promise<Preview> {
  const { store, key } = session
  const id = await storedId(session, environment, start)
  return runTask(
    withView(store, [environment], function* (view) {
      const { log } = view
      const after = yield* readSnapshot(view, key, environment, id)
      const { history } = after
      const accepted: Version[] = []
      for (const head of new Set([...after.heads, ...(yield* ownHeads(history, view.refs.get(history.ref) ?? []))])) {
        if (after.undecided.includes(head.id)) continue
        if (yield* refusalOf(history, log, head)) accepted.push(...(yield* acceptedBelow(history, log, head)))
        else if (view.refs.get(history.ref)?.includes(head.id)) accepted.push(head)
      }
      const ids = accepted.map((each) => each.id)
      // This state is only supposed, so it is not held against what the machine has seen.
      const supposed = new Store(store.backend, store.project, { ...store.memory, seen: undefined })
      const without = { ...view, store: supposed, refs: new Map([...view.refs, [history.ref, ids]]) }
      const before = ids[0] ? yield* unlessDamaged(readSnapshot(without, key, environment, ids[0])) : undefined
      return previewOf(log, before, after, (yield* history.compare(after.heads, accepted)).onlyLeft)
    }),
  )
}

/** Merges a stored version under the caller's signature, though readers would refuse it on its own. */
export async function adoptVersion(session: Session, environment: Environment, start: string): Promise<Written> {
  const id = await storedId(session, environment, start)
  return writeEnvironment(
    session,
    environment,
    (next, { view, heads }) => {
      for (const head of heads) {
        const refusal = reopening(view.log, environment, head)
        if (refusal) throw refusal
      }
      next.note = `adopted ${id.slice(0, 12)}`
    },
    id,
  )
}

/** The nearest ancestors of a head that readers accept. */
function* acceptedBelow(history: History, log: AccessLog, head: Version): Task<Version[]> {
  const accepted: Version[] = []
  const waiting = new Set(yield* history.parentsOf(head))
  for (const version of waiting) {
    if (!(yield* refusalOf(history, log, version))) accepted.push(version)
    else for (const parent of yield* history.parentsOf(version)) waiting.add(parent)
  }
  return accepted
}

/** Takes a head out of an environment's ref, keeping the acceptable work below it. Returns the heads that remain. */
export function dropVersion({ store, key }: Session, environment: Environment, start: string): Promise<string[]> {
  return untilSwapped(placeName(environment), async () => {
    const view = await look(store, [environment])
    const { log } = view
    requireInPlace(view)
    requireRole(log, key.publicKey.fingerprint, 'write', environment)
    const history = new History(store, environment)
    const heads = view.refs.get(history.ref) ?? []
    const id = matchId(heads, start, `head of ${placeName(environment)}`)
    const next = await runTask(headsWithout(history, log, heads, id))
    if (next.length === 0) {
      const reason = `no other version of ${placeName(environment)} is intact`
      throw new CoffretError('integrity', reason, 'Restore the vault from git or a backup.')
    }
    if (!(await store.backend.swapRef(history.ref, heads, next))) return undefined
    if (store.memory.seen?.get(environment.id).some((seen) => seen.id === id)) store.memory.seen.forget(environment.id)
    await runTask(unlessDamaged(ownHeads(history, next))).then((left) => left && runTask(noteDrop(history, id, left)))
    return next
  })
}

function* headsWithout(history: History, log: AccessLog, heads: readonly string[], id: string): Task<string[]> {
  const { environment } = history
  const others = heads.filter((each) => each !== id)
  const dropped = yield* unlessDamaged(history.find(id))
  const refusal =
    dropped &&
    unlessMalformed(() => {
      checkSignature(log, environment, dropped)
      return reopening(log, environment, dropped)
    })
  if (refusal) throw refusal
  const below = (dropped && (yield* unlessDamaged(acceptedBelow(history, log, dropped)))) ?? []
  const readable: Version[] = []
  for (const other of others) {
    const version = yield* unlessDamaged(history.find(other))
    if (version) readable.push(version)
  }
  const tips = yield* tipsOf(history, [...readable, ...below])
  const kept = [...new Set([...others, ...tips.map((tip) => tip.id)])].sort()
  return kept.length > 0 ? kept : (yield* storedTips(history, log, id)).slice(0, 1).map((tip) => tip.id)
}
