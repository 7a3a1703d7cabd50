import { CoffretError } from '@coffret/base'
import type { Environment } from './access/log.js'
import { digestsOf, type Exposures, packExposures } from './exposure.js'
import { placeName, shortId } from './names.js'
import { exposuresAtHeads, exposuresInHistory } from './readers.js'
import type { Session } from './store.js'
import { runTask } from './task.js'
import type { Difference, Variables } from './variables.js'
import type { Snapshot } from './versions/snapshot.js'
import { newestFirst, type Version } from './versions/version.js'
import { type Written, writeEnvironment } from './write.js'

export interface VersionSummary {
  number: number
  id: string
  author: string
  time: string
  /** Absent for a version that the caller has no key to. */
  changes?: Difference[] | undefined
  note?: string | undefined
}

export function summarize({ view, opener }: Pick<Snapshot, 'view' | 'opener'>, version: Version): VersionSummary {
  const { number, author, time } = version.header
  const payload = opener.tryOpen(version)
  return {
    number,
    id: version.id,
    author: view.log.nameOf(author),
    time,
    changes: payload?.changes,
    note: payload?.note,
  }
}

/** Past this many, one listing and one batch beat a round trip for each version. */
const WORTH_PRELOADING = 30

/** This machine's copy may still hold versions that were pruned from the store. */
async function unpruned({ history, heads }: Snapshot, versions: Version[]): Promise<Version[]> {
  const dropped = await runTask(history.dropped(heads))
  return versions.filter(({ id }) => !dropped.has(id))
}

/** Newest first. */
export async function listVersions(snapshot: Snapshot, limit = Number.POSITIVE_INFINITY): Promise<VersionSummary[]> {
  const { history, heads } = snapshot
  if (limit > WORTH_PRELOADING) await runTask(history.preload())
  const versions = await runTask(history.ancestors(heads, (_, found) => found >= limit))
  return (await unpruned(snapshot, versions)).map((version) => summarize(snapshot, version))
}

/** Whether a version is named by its number, not by the start of its id. */
const isNumber = (name: string) => /^v?\d{1,7}$/.test(name)

/** A version in the environment's history, by number or by the start of its id. */
export async function findVersion(snapshot: Snapshot, name: string): Promise<Version> {
  const { history, heads, environment, number } = snapshot
  const wanted = isNumber(name) ? Number(name.replace('v', '')) : undefined
  if (number - (wanted ?? 0) > WORTH_PRELOADING) await runTask(history.preload())
  const versions = await runTask(history.ancestors(heads, ({ header }) => header.number < (wanted ?? 0)))
  const found = (await unpruned(snapshot, versions)).filter(({ id, header }) =>
    wanted === undefined ? name.length >= 4 && id.startsWith(name) : header.number === wanted,
  )
  if (found.length > 1) {
    const hint = `Give an id in its place: ${found.map(({ id }) => shortId(id)).join(' or ')}.`
    throw new CoffretError('usage', `${found.length} versions of ${placeName(environment)} match ${name}`, hint)
  }
  if (found[0]) return found[0]
  const hint = `\`coffret versions -e ${environment.name}\` lists them.`
  throw new CoffretError('not-found', `${placeName(environment)} has no version ${name.slice(0, 64)}`, hint)
}

export async function variablesAt(snapshot: Snapshot, name: string): Promise<Variables> {
  return (await runTask(snapshot.opener.open(await findVersion(snapshot, name)))).variables
}

/** The state before the latest version; with several heads, the newest of them alone. */
export async function variablesBefore(snapshot: Snapshot): Promise<Variables> {
  const { heads, history, opener, variables } = snapshot
  const [head, another] = heads
  const [earlier] =
    another || !head ? heads : (await unpruned(snapshot, await runTask(history.parentsOf(head)))).sort(newestFirst)
  return earlier ? (await runTask(opener.open(earlier))).variables : variables
}

/**
 * Adds a version with an earlier one's variables. It is encrypted for today's readers, whoever read the old one.
 * `check` sees the state that is about to be replaced, and may throw.
 */
export function rollback(
  session: Session,
  environment: Environment,
  name: string,
  check?: (current: Snapshot) => void,
): Promise<Written> {
  return writeEnvironment(session, environment, async (next, current) => {
    check?.(current)
    const version = await findVersion(current, name)
    const { number } = version.header
    next.variables = (await runTask(current.opener.open(version))).variables.clone()
    next.note = `rollback to ${number}`
    next.restores = number
    next.exposures = packExposures(await runTask(exposuresInHistory(current, next.variables)), next)
  })
}

export interface ExposedVariable {
  section: string
  name: string
  /** The former readers who know its present value. */
  knownTo: { name: string; fingerprint: string }[]
}

/** The variables that still have a value which a former reader could see. */
export function exposedVariables(snapshot: Snapshot, known: Exposures = exposuresAtHeads(snapshot)): ExposedVariable[] {
  const { view, environment, variables } = snapshot
  const exposures = [...known].filter(([member]) => !view.log.may(member, 'read', environment))
  if (exposures.length === 0) return []
  return [...variables.sections].flatMap(([section, { cells }]) =>
    [...cells].flatMap(([name, cell]) => {
      const digests = digestsOf(name, cell)
      const knownTo = exposures
        .filter(([, exposure]) => digests.some((digest) => exposure.digests.has(digest)))
        .map(([fingerprint]) => ({ name: view.log.nameOf(fingerprint), fingerprint }))
      return knownTo.length > 0 ? { section, name, knownTo } : []
    }),
  )
}
