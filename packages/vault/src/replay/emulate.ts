import type { Environment } from '../access/log.js'
import type { GraphFiles } from '../memory.js'
import { mergeVariables } from '../merge.js'
import { idOfKey } from '../names.js'
import { MissingRecord } from '../record.js'
import type { Store } from '../store.js'
import type { Task } from '../task.js'
import { type Graph, graphOf, tagOf } from '../versions/graph.js'
import { tipsOf } from '../versions/heads.js'
import { History } from '../versions/history.js'
import { gapBetween, NeedsReplay, requireInOrder, requireNoneBack, requireOneOutcome } from '../versions/order.js'
import { newestFirst, type Version } from '../versions/version.js'
import type { Archive } from './archive.js'
import { applyPatches, emptyState, isSame, mayConflict, mergeStates, type Patch, type State } from './patch.js'

/** The vault as one commit holds it, or the working tree. */
export interface Commit {
  store: Store
  graph: GraphFiles
  /** The parents of the last commit, at or below this one, that changed the vault. */
  parents(): Commit[]
  /** The best common ancestors with some others, as git would merge from. */
  mergeBases(others: readonly Commit[]): Commit[]
  /** The cherry-picks, reverts or squashes that fit what it did to a layer, each as a three-way merge. */
  sources(environment: Environment): Source[]
  /** The last commit, at or below this one, that changed the vault. */
  lastChange(): Commit | undefined
  /** That commit and those before it that changed the vault, newest first. */
  latest(most: number): Commit[]
}

export interface Source {
  bases: Commit[]
  theirs: Commit
  /** The commit's message points to it. Otherwise only its files fit. */
  isNamed: boolean
}

/** What a commit holds of one layer. */
export interface Contents {
  graph: Graph
  objects: Set<string>
  /** The heads that git has an object for, at this commit or another. */
  heads: Version[]
  /** Each marker has its object here. */
  isComplete: boolean
}

/** A commit that was taken for the source of one of its own sources. */
class Circular extends Error {}

/** Works out, commit by commit, what git would have made of a layer kept as one plain file a variable. */
export class Emulation {
  readonly #anchors = new Map<Commit, Version[]>()
  readonly #states = new Map<Commit, State>()
  readonly #contents = new Map<Commit, Contents>()
  readonly #pending = new Set<Commit>()

  constructor(readonly archive: Archive) {}

  *contentsOf(commit: Commit): Task<Contents> {
    const known = this.#contents.get(commit)
    if (known) return known
    const { history, environment } = this.archive
    const objects = new Set((yield* commit.store.list(`${history.ref}/`)).map(idOfKey))
    const [markers = []] = yield* commit.store.refs([history.ref])
    const heads: Version[] = []
    for (const id of markers) heads.push(...[(yield* this.archive.find(id)) ?? []].flat())
    const isComplete = heads.length > 0 && markers.every((id) => objects.has(id))
    const contents = { graph: graphOf(commit.graph, environment), objects, heads, isComplete }
    this.#contents.set(commit, contents)
    return contents
  }

  *stateAt(commit: Commit): Task<State> {
    if (this.#pending.has(commit)) throw new Circular()
    this.#pending.add(commit)
    try {
      const state = this.#states.get(commit) ?? (yield* this.workOut(commit))
      this.#states.set(commit, state)
      return state
    } finally {
      this.#pending.delete(commit)
    }
  }

  protected *workOut(commit: Commit): Task<State> {
    return (yield* this.#asItStands(commit)) ?? (yield* this.fromParents(commit))
  }

  /** Whether the heads of a commit that has been worked out gave its values. */
  stands(commit: Commit): boolean {
    return this.#anchors.has(commit)
  }

  /** The heads of the nearest commits on this branch that needed no replay. */
  anchorsOf(commit: Commit, met = new Set<Commit>()): Version[] {
    const anchors = this.#anchors.get(commit)
    if (anchors || met.has(commit)) return anchors ?? []
    met.add(commit)
    return this.#states.has(commit) ? commit.parents().flatMap((parent) => this.anchorsOf(parent, met)) : []
  }

  /** What the heads give, unless git has put them out of order, or they conflict where git's steps might not. */
  *#asItStands(commit: Commit): Task<State | undefined> {
    const { archive } = this
    const { heads, objects, isComplete } = yield* this.contentsOf(commit)
    if (objects.size === 0) return emptyState()
    if (!isComplete) return undefined
    try {
      const own = new History(commit.store, archive.environment)
      const named: Version[] = []
      for (const { id } of heads) named.push(yield* own.get(id))
      const graph = yield* requireInOrder(own, commit.graph, named)
      // Git may still have what lies in a gap, but a revert has made that ancestry untrue.
      if (yield* gapBetween(own, named)) return undefined
      const tips = yield* tipsOf(archive.history, heads)
      const ownTips = named.filter(({ id }) => tips.some((tip) => tip.id === id))
      yield* requireNoneBack(
        own,
        graph,
        ownTips,
        named.map(({ id }) => id),
      )
      const state = yield* archive.stateOf(tips)
      if (!state || (tips.length > 1 && mayConflict(state))) return undefined
      yield* requireOneOutcome(archive.opener, graph, tips, state.variables)
      this.#anchors.set(commit, tips)
      return state
    } catch (error) {
      if (error instanceof NeedsReplay || error instanceof MissingRecord) return undefined
      throw error
    }
  }

  *merged([first, ...others]: readonly Commit[]): Task<State> {
    if (!first) return emptyState()
    let state = yield* this.stateAt(first)
    for (const [index, next] of others.entries()) {
      const base = yield* this.merged(next.mergeBases([first, ...others.slice(0, index)]))
      state = mergeStates(base, state, yield* this.stateAt(next))
    }
    return state
  }

  protected sourcesOf(commit: Commit): Source[] {
    return commit.sources(this.archive.environment)
  }

  protected *fromParents(commit: Commit): Task<State> {
    const parents = commit.parents()
    const ours = yield* this.merged(parents)
    const patches: { before: State; after: State }[] = []
    for (const { bases, theirs } of parents.length === 1 ? this.sourcesOf(commit) : []) {
      try {
        patches.push({ before: yield* this.merged(bases), after: yield* this.stateAt(theirs) })
      } catch (error) {
        if (!(error instanceof Circular)) throw error
      }
    }
    // A copy that came to nothing where it landed has the files of the original. With plain files it would be no commit.
    const effective = patches.filter(({ before, after }) => !isSame(before, after))
    let state: State | undefined
    for (const { before, after } of effective.length > 0 ? effective : patches) {
      const next = mergeStates(before, ours, after)
      // Where several steps fit and they disagree, somebody has to choose.
      const other = { variables: next.variables, version: after.version }
      state = state ? { ...state, variables: mergeVariables(undefined, state, other) } : next
    }
    return state ?? (yield* this.#fromVersions(commit, parents, ours))
  }

  /** Where git no longer has the commit that was copied, the versions that came and went say what changed. */
  *#fromVersions(commit: Commit, parents: readonly Commit[], ours: State): Task<State> {
    const now = yield* this.contentsOf(commit)
    const before: Contents[] = []
    for (const parent of parents) before.push(yield* this.contentsOf(parent))

    const undone = before[0] ? yield* this.onlyIn(before[0], [now], true) : []
    const removed = undone.filter((version) => before.every((each) => holds(each, version)))
    const added = yield* this.onlyIn(now, before, false)
    const isReplay = ({ id }: Version) => [now, ...before].some(({ graph }) => graph.replays.has(tagOf(id)))
    const patches: Patch[] = []
    for (const version of [...removed.sort(newestFirst), ...added.sort(newestFirst).reverse()]) {
      if (!isReplay(version)) patches.push(yield* this.archive.patchOf(version, removed.includes(version), ours))
    }
    return applyPatches(ours, patches)
  }

  /** The versions that one commit holds and none of the others does. */
  protected *onlyIn(one: Contents, others: readonly Contents[], isEarlier: boolean): Task<Version[]> {
    const { archive } = this
    const found: Version[] = []
    let ancestors: Version[] | undefined
    for (const name of new Set([...one.graph.parents.keys(), ...[...one.objects].map(tagOf)])) {
      if (others.some(({ graph }) => graph.has(name))) continue
      const version = yield* archive.find(name)
      if (!version || others.some((each) => holds(each, version))) continue
      if (!one.graph.has(name)) {
        // Without edges, only the headers can tell a change from a prune, or from a write that never landed.
        ancestors ??= yield* archive.history.ancestors(one.heads)
        const isPruned = (yield* archive.history.dropped(others.flatMap(({ heads }) => heads))).has(version.id)
        const wasGone = !isEarlier && others.some(({ graph }) => graph.gone.has(version.id))
        if (!ancestors.includes(version) || (isPruned && !wasGone)) continue
      }
      found.push(version)
    }
    return found
  }
}

/** A prune takes a version's object and leaves its edges; a revert takes both. */
export const holds = ({ graph, objects }: Contents, { id }: Version): boolean => graph.has(id) || objects.has(id)
