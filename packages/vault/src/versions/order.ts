import { CoffretError, hasCode } from '@coffret/base'
import { accessKey } from '../access/load.js'
import type { Environment } from '../access/log.js'
import { sameFiles } from '../files.js'
import type { GraphFiles } from '../memory.js'
import { idOfKey, placeName, shortId } from '../names.js'
import { MissingRecord } from '../record.js'
import type { Task } from '../task.js'
import { type Difference, stateOf, type Variables } from '../variables.js'
import type { View } from '../view.js'
import { resolveCommand } from './acceptance.js'
import { sameBases } from './base.js'
import { type Graph, graphFiles, graphFolder, graphOf, lineageOf, tagOf } from './graph.js'
import { ownHeads } from './heads.js'
import type { History } from './history.js'
import type { Opener } from './opener.js'
import type { Version } from './version.js'

/** Git has changed the versions in a way that only its history can explain. */
export class NeedsReplay extends CoffretError {
  constructor(code: 'integrity' | 'conflict', environment: Environment, problem: string, head?: Version) {
    super(
      code,
      `the values of ${placeName(environment)} cannot be told: ${problem}`,
      'Run `coffret resolve --replay`, which shows and stores what git would have made of a plain file, and commit that.' +
        (head ? ` Without git's history, ${resolveCommand(environment, 'adopt', head.id)} goes on by hand.` : ''),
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
    if (id === undefined) return graph
    if (listings === 1) continue
    if (missing[0]) throw missingVersion(environment, id, heads[0])
    const problem = `git has brought version ${shortId(id)} again, whose change had been undone, left out or changed since`
    throw new NeedsReplay('conflict', environment, problem, heads[0])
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
  const stateIn = (variables: Variables, { section, name }: Difference) => stateOf(variables.cell(name, section))
  for (const head of heads) {
    const overruled = merged.differencesFrom((yield* opener.open(head)).variables)
    if (overruled.length === 0) continue
    const { onlyLeft } = yield* history.compare(
      [head],
      heads.filter((other) => other !== head),
    )
    for (const version of onlyLeft.filter(({ id }) => graph.superseded.has(tagOf(id)))) {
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

/** How many live versions a write looks through. Their size bounds that too, since each must be decrypted. */
const MOST_LIVE = 32
const MOST_LIVE_BYTES = 1 << 20

/** Whether a write accepts what git has done to the versions. A replay also repeats their changes. */
export type Settling = false | 'adoption' | 'replay'

interface Write {
  id: string
  number: number
  bytes: number
  parents: readonly Version[]
  opener: Opener
  changes: readonly Difference[]
  changesFiles: boolean
  changesBase: boolean
  settles: Settling
}

/** Whether an earlier version changed something that this write changes again. */
function* isSuperseded({ opener, changes, changesFiles, changesBase }: Write, version: Version): Task<boolean> {
  const earlier = opener.tryOpen(version)
  const touched = new Set(changes.map(({ section, name }) => `${section}\0${name}`))
  // A version from before the writer joined may not open, and then counts as touched.
  if (!earlier || earlier.changes.some(({ section, name }) => touched.has(`${section}\0${name}`))) return true
  if (!changesFiles && !changesBase) return false
  const parents = yield* opener.history.parentsOf(version)
  const didFiles = (parent: Version) => !sameFiles(opener.tryOpen(parent)?.files?.state, earlier.files?.state)
  const didBase = ({ header }: Version) => !sameBases(header.bases, version.header.bases)
  return (changesFiles && parents.every(didFiles)) || (changesBase && parents.every(didBase))
}

/**
 * Adds a new version to the graph. It also takes the `live` file from each version that it supersedes: git brings that
 * file back exactly when it would bring the old change back to a plain file, as a copy of that commit is merged.
 */
export function* noteWrite(history: History, files: GraphFiles, write: Write): Task<void> {
  const { environment, store } = history
  const { id, number, parents, opener, changes, changesFiles, changesBase, settles } = write
  const graph = graphOf(files, environment)
  const { edges, reached, missing, returned } = yield* lineageOf(history, graph, parents)
  const terms = edges.map((edge) => `p${edge}`)
  const [added, removed]: [string[], string[]] = [[], []]

  if (settles === 'replay') terms.push('r')
  if (settles) {
    for (const each of missing) added.push(...graphFiles(each, ['g']))
    for (const each of missing) removed.push(...graphFiles(each, ['k']))
    for (const each of returned) removed.push(...graphFiles(each, ['g']))
    for (const tag of graph.parents.keys()) if (!reached.has(tag)) added.push(...graphFiles(tag, ['k']))
    for (const [tag, { file }] of graph.live) if (graph.superseded.has(tag)) removed.push(file)
  }
  if (changes.length > 0 || changesFiles || changesBase) {
    const most = Math.max(2, Math.min(MOST_LIVE, Math.floor(MOST_LIVE_BYTES / write.bytes)))
    const live = [...graph.live].sort(([, a], [, b]) => b.number - a.number)
    const ids = new Map(parents.map((each) => [tagOf(each.id), each.id]))
    if (live.some(([tag]) => !ids.has(tag))) {
      for (const key of yield* store.list(`${history.ref}/`)) ids.set(tagOf(idOfKey(key)), idOfKey(key))
    }
    for (const [index, [tag, { file }]] of live.entries()) {
      if (graph.superseded.has(tag)) continue
      // A version that a replay has only copied is no ancestor, so a merge with its branch needs no help.
      if (settles && !reached.has(tag)) {
        removed.push(file)
        continue
      }
      const full = ids.get(tag)
      const version = full && index < most ? yield* opener.history.find(full) : undefined
      // One that has been pruned counts as superseded. One that is too far back is no longer watched.
      if (version && !(yield* isSuperseded(write, version))) continue
      removed.push(file)
      if (index < most) terms.push(`s${tag}`)
    }
    added.push(...graphFiles(tagOf(id), [`l${number}`]))
  }
  files.update(graphFolder(environment), [...graphFiles(tagOf(id), terms), ...added], removed)
}

/** Notes that the versions which these heads leave behind were dropped on purpose. */
export function* noteDrop(history: History, heads: readonly Version[]): Task<void> {
  const files = history.store.memory.graph
  if (!files) return
  const { stray } = yield* lineageOf(history, graphOf(files, history.environment), heads)
  files.update(
    graphFolder(history.environment),
    stray.flatMap((tag) => graphFiles(tag, ['k'])),
    [],
  )
}
