import { CoffretError } from '@coffret/base'
import { HALF_COMMIT_HINT } from '../access/load.js'
import { commandAt, placeName } from '../names.js'
import { MissingRecord, REPAIR_HINT } from '../record.js'
import type { Task } from '../task.js'
import { dispute, type View, wentBack } from '../view.js'
import { checkAuthority, checkSignature, needsDecision, objectionTo, reopening } from './acceptance.js'
import type { History } from './history.js'
import { newestFirst, type Version } from './version.js'

/**
 * The versions that a ref names for this environment. A ref belongs to a name, so it may also hold the head of a
 * namesake that was deleted or never finished being created; those are passed over.
 */
export function* ownHeads(history: History, ids: readonly string[]): Task<Version[]> {
  const { environment, store } = history
  const heads: Version[] = []
  for (const id of ids) {
    const header = (yield* history.peek(id))?.header
    if (!header) throw new MissingRecord(`the record ${history.keyOf(id)}`, `${HALF_COMMIT_HINT} ${REPAIR_HINT}`)
    const isNamesake =
      header.project === store.project &&
      header.environment !== environment.id &&
      header.name === environment.name &&
      header.layer === environment.layer
    if (!isNamesake) heads.push(yield* history.get(id))
  }
  return heads.sort(newestFirst)
}

/** Leaves out each version that another descends from. */
export function* tipsOf(history: History, versions: readonly Version[]): Task<Version[]> {
  const tips: Version[] = []
  for (const version of [...new Set(versions)].sort(newestFirst)) {
    if (tips.length === 0 || !(yield* history.compare(tips, [version])).bases.includes(version)) tips.push(version)
  }
  return tips
}

/** A version to take in though no removal has pinned it. Other heads that await a decision are set aside. */
export interface Adoption {
  version: Version
  undecided: string[]
}

/** An environment's heads, newest first, verified as far as can be without a key. */
export function* verifiedHeads(view: View, history: History, adoption?: Adoption): Task<Version[]> {
  const { store, log } = view
  const { environment } = history
  if (log.disputed.some(({ change }) => 'environment' in change && change.environment === environment.id)) {
    throw dispute(log)
  }
  const seen = store.memory.seen?.get(environment.id) ?? []
  const named = yield* ownHeads(history, view.refs.get(history.ref) ?? [])
  if (adoption) named.push(adoption.version)
  if (named.length === 0) {
    if (seen.length > 0) throw wentBack(store, placeName(environment))
    throw new CoffretError(
      'integrity',
      `${placeName(environment)} has no current version: its ref ${history.ref} is lost`,
      `${HALF_COMMIT_HINT} Otherwise restore the ref from git or a backup, or see what is stored with ${commandAt(environment, `resolve -e ${environment.name}`)}.`,
    )
  }
  for (const head of named) checkSignature(log, environment, head)
  const heads = yield* tipsOf(history, named)
  for (const head of heads) checkAuthority(log, environment, head)
  for (const earlier of seen) {
    if (!(yield* history.includes(heads, earlier))) throw wentBack(store, placeName(environment))
  }
  for (const head of heads) {
    const objection = head === adoption?.version ? undefined : yield* objectionTo(history, log, head)
    if (!objection) continue
    if (!adoption || !heads.includes(adoption.version)) {
      throw reopening(log, environment, head) ?? needsDecision(environment, head, objection)
    }
    adoption.undecided.push(head.id)
  }
  return heads.filter(({ id }) => !adoption?.undecided.includes(id))
}
