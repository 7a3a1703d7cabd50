import { hasCode } from '@coffret/base'
import { parsePublicKey } from '@coffret/crypto'
import type { AccessLog, GoneEnvironment } from './access/log.js'
import { whyGone } from './access/lookup.js'
import { unlessDamaged } from './inspect.js'
import { idOfKey, placeName, refOf } from './names.js'
import type { Store } from './store.js'
import type { Task } from './task.js'
import { History } from './versions/history.js'
import { newestFirst, type Version } from './versions/version.js'
import type { View } from './view.js'

/**
 * Work in an environment that is gone, which a merge has brought in. It is found by its objects, since the next write
 * to a namesake takes it out of the ref. They stay until someone adopts or drops it.
 */
export interface Stranded {
  environment: GoneEnvironment
  history: History
  /** The latest version of one branch. */
  head: Version
  /** That version and those of its ancestors that are stored, newest first. */
  line: Version[]
}

function* storedVersions(history: History, log: AccessLog): Task<Map<string, Version>> {
  const versions = new Map<string, Version>()
  try {
    for (const key of yield* history.preload()) {
      const version = yield* unlessDamaged(history.find(idOfKey(key)))
      const author = version && log.everyone.get(version.header.author)
      if (!author || !log.everHad(author.fingerprint, 'write', history.environment)) continue
      if (version.isSignedBy(parsePublicKey(author.key))) versions.set(version.id, version)
    }
  } catch (error) {
    // The HTTP vault shows a folder only to its readers.
    if (!hasCode(error, 'no-access', 'newer-format')) throw error
  }
  return versions
}

const below = ({ header }: Version) => [...header.parents, ...Object.values(header.links)]

export function* findStranded(store: Store, log: AccessLog): Task<Stranded[]> {
  const found: Stranded[] = []
  // A deletion takes the versions with it, and only git brings more.
  for (const environment of log.gone.filter(({ wasDeleted }) => !wasDeleted || store.backend.sync)) {
    const history = new History(store, environment)
    const versions = yield* storedVersions(history, log)
    const inner = new Set([...versions.values()].flatMap(below))
    for (const head of versions.values()) {
      if (inner.has(head.id) || (environment.wasDeleted && head.header.number === 0)) continue
      const line = new Set([head])
      for (const version of line) for (const id of below(version)) line.add(versions.get(id) ?? head)
      found.push({ environment, history, head, line: [...line].sort(newestFirst) })
    }
  }
  return found
}

export const strandedMessage = (log: AccessLog, environment: GoneEnvironment): string =>
  `work in an earlier ${placeName(environment)} is not loaded: ${whyGone(log, environment)}` +
  (environment.wasDeleted && environment.layer ? ' or moved' : '')

/** For `run`: a warning for each gone layer of a loaded name that a ref still names. It asks no remote store. */
export function* strandedWarnings({ store, log, refs }: View): Task<string[]> {
  const warnings = new Set<string>()
  for (const environment of log.gone) {
    const ref = refOf(environment)
    // A layer that has moved is read under another ref than the one that a merge adds to.
    const isNear = store.backend.sync && refs.has(refOf({ ...environment, layer: '' }))
    for (const id of refs.get(ref) ?? (isNear ? (yield* store.refs([ref])).flat() : [])) {
      const head = yield* unlessDamaged(new History(store, environment).find(id))
      if (head?.header.number) warnings.add(`${strandedMessage(log, environment)}. \`coffret resolve\` shows it`)
    }
  }
  return [...warnings]
}
