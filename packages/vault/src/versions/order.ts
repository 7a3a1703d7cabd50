import { CoffretError, hasCode } from '@coffret/base'
import { accessKey } from '../access/load.js'
import type { Environment } from '../access/log.js'
import type { GraphFiles } from '../memory.js'
import { placeName, shortId } from '../names.js'
import { MissingRecord } from '../record.js'
import type { Task } from '../task.js'
import { type Difference, stateOf, type Variables } from '../variables.js'
import type { View } from '../view.js'
import { resolveCommand } from './acceptance.js'
import { type Graph, graphOf, lineageOf, tagOf } from './graph.js'
import { ownHeads } from './heads.js'
import type { History } from './history.js'
import type { Opener } from './opener.js'
import type { Version } from './version.js'

/** Git has changed the versions in a way that only its history can explain. */
export class NeedsReplay extends CoffretError {
  constructor(code: 'integrity' | 'conflict', environment: Environment, problem: string, head?: Version) {
    super(
      code,
      `cannot work out the values of ${placeName(environment)}: ${problem}`,
      "Run `coffret resolve --replay`, which works out the values from git's history, and commit the result." +
        (head ? ` Without that history, settle it by hand with ${resolveCommand(environment, 'adopt', head.id)}.` : ''),
    )
  }
}

export const missingVersion = (environment: Environment, id: string, head?: Version): NeedsReplay =>
  new NeedsReplay(
    'integrity',
    environment,
    `version ${shortId(id)} is missing, as after a cherry-pick, a revert or a prune`,
    head,
  )

const broughtAgain = (environment: Environment, id: string, head?: Version) =>
  new NeedsReplay(
    'conflict',
    environment,
    `git has applied version ${shortId(id)} again, and its change may have been undone, left out or changed since`,
    head,
  )

/** A reader must stay quick on a long history with no graph. The first write follows all of it, and leaves the edges. */
const DEEPEST_UNLINKED = 32

function* areCurrent({ store, ref }: History, heads: readonly Version[]): Task<boolean> {
  const [now = []] = yield* store.refs([ref])
  return heads.every(({ id }) => now.includes(id))
}

/** Throws unless the heads descend from just the versions that git has left here. */
export function* requireInOrder(history: History, files: GraphFiles, heads: readonly Version[]): Task<Graph> {
  const { environment } = history
  // A listing can overlap a write, so it takes two to stop a reader.
  for (let listings = 1; ; listings++) {
    const graph = graphOf(files, environment)
    const { missing, returned, stray } = yield* lineageOf(history, graph, heads, DEEPEST_UNLINKED)
    // Edges are written after the swap, so those of a writer who has just overtaken us come with other heads.
    const isOvertaken = stray.length > 0 && !(yield* areCurrent(history, heads))
    const id = missing[0] ?? returned[0] ?? (isOvertaken ? undefined : stray[0])
    const isTakenBack =
      [...graph.twins.values()].some((twin) => !graph.made.has(twin)) ||
      [...graph.excused].some((mark) => !graph.live.has(mark))
    if (id === undefined && !isTakenBack) return graph
    if (listings === 1) continue
    if (missing[0]) throw missingVersion(environment, missing[0], heads[0])
    if (id) throw broughtAgain(environment, id, heads[0])
    throw new NeedsReplay('conflict', environment, 'git has taken back a change that came twice', heads[0])
  }
}

/** An ancestor that a merge of these heads would need, and that is not there. */
export function* gapBetween(history: History, heads: readonly Version[]): Task<string | undefined> {
  for (let index = 1; index < heads.length; index++) {
    const [lost] = (yield* history.compare(heads.slice(0, index), heads.slice(index, index + 1))).missing
    if (lost) return lost
  }
  return undefined
}

/**
 * Names the replay where heads are refused after a cherry-pick or a revert. That comes before any adoption, which takes
 * the versions as they stand.
 */
export function* explainedByGit(view: View, history: History, files: GraphFiles, error: unknown): Task<unknown> {
  if (!hasCode(error, 'integrity') || error instanceof NeedsReplay) return error
  if (error instanceof MissingRecord) {
    return new MissingRecord(
      error.what,
      `${error.hint} After a cherry-pick or a revert, run \`coffret resolve --replay\`.`,
    )
  }
  const heads = yield* ownHeads(history, view.refs.get(history.ref) ?? [])
  if (heads.length > 0) yield* requireInOrder(history, files, heads)
  const lost = yield* gapBetween(history, heads)
  if (lost) return missingVersion(history.environment, lost, heads[0])
  for (const head of heads) {
    for (const id of head.header.access.filter((each) => !view.log.contains([each]))) {
      // A record that is stored and not in the log has been dropped on purpose.
      if (yield* view.store.has(accessKey(id))) continue
      const problem = `version ${shortId(head.id)} rests on a change of access that the log does not hold`
      return new NeedsReplay('integrity', history.environment, problem, head)
    }
  }
  return error
}

/** The first release left no marks. That a change of its has come a second time shows only in its marker, beside its descendant's. */
export function* requireNoneBack(
  history: History,
  graph: Graph,
  heads: readonly Version[],
  markers: readonly string[],
): Task<void> {
  const head = heads.find(({ id }) => graph.has(id))
  if (!head || markers.length === heads.length) return
  for (const version of yield* ownHeads(history, markers)) {
    if (heads.includes(version) || graph.has(version.id) || version.header.number === 0) continue
    if (yield* areCurrent(history, [version])) throw broughtAgain(history.environment, version.id, head)
  }
}

/**
 * A branch that made a change and took it back loses to another that made it and kept it, if they are merged, and wins
 * if it is rebased. Both leave the same files.
 */
export function* requireOneOutcome(
  opener: Opener,
  graph: Graph,
  heads: readonly Version[],
  merged: Variables,
): Task<void> {
  const { history } = opener
  if (heads.length < 2 || graph.superseded.size === 0) return
  const superseded = new Set([...graph.superseded].map(tagOf))
  const stateIn = (variables: Variables, { section, name }: Difference) => stateOf(variables.cell(name, section))
  for (const head of heads) {
    const overruled = merged.differencesFrom((yield* opener.open(head)).variables)
    if (overruled.length === 0) continue
    const { onlyLeft } = yield* history.compare(
      [head],
      heads.filter((other) => other !== head),
    )
    for (const version of onlyLeft.filter(({ id }) => superseded.has(tagOf(id)))) {
      const payload = opener.tryOpen(version)
      const both = overruled.find(
        (each) =>
          payload?.changes.some(({ section, name }) => section === each.section && name === each.name) &&
          stateIn(payload.variables, each) === stateIn(merged, each),
      )
      if (!both) continue
      const problem = `two branches made the same change to ${both.name}, and one took it back`
      throw new NeedsReplay('conflict', history.environment, problem, head)
    }
  }
}
