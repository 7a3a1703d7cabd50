// In a repository, git adds and removes versions behind our back: a cherry-pick brings one without its ancestors, and a
// revert takes one from under its descendants. To see that without reading the history, each write also leaves empty
// files whose names hold its edges. They decide only whether a reader stops, so they need no signature. docs/design/formats.md has the names.
import { hasCode, newerFormat } from '@coffret/base'
import type { Environment } from '../access/log.js'
import type { GraphFiles } from '../memory.js'
import { idOfKey, refOf } from '../names.js'
import type { Task } from '../task.js'
import type { History } from './history.js'
import type { Version } from './version.js'

export const FORMAT = 1
/** With more objects to look for than this, one listing is quicker than reading each. */
const WORTH_LISTING = 3

/** The file of an ordinary write, with its parent and the marks that it removed. Nearly all are such. */
const ORDINARY = /^1\.(\w+)\.p(\w+)((?:\.s\w+)*)\n/gm

export const tagOf = (id: string): string => id.slice(0, 16)

export const graphFolder = (environment: Environment): string =>
  `${idOfKey(refOf(environment))}-${environment.id.slice(0, 6)}${environment.id.slice(40)}`

/** What the files of one layer say. Versions go by their tags, but for those with no edges, which go by their ids. */
export class Graph {
  /** A parent that had no edges of its own when its child was written is given by id, and its object must be there. */
  readonly parents = new Map<string, string[]>()
  /** The marks of changes that still stand, each with its file: see marks.ts. A mark begins with its version's tag. */
  readonly live = new Map<string, string>()
  readonly superseded: Set<string>
  /** Marks that git brought back and a replay has taken in. They stay, so that a revert of that step has one to remove. */
  readonly excused = new Set<string>()
  /** For some marks, what the same change on another branch would add too; and which of those are there. */
  readonly twins = new Map<string, string>()
  readonly made = new Set<string>()
  /** Versions that a replay has written. They repeat the changes of others. */
  readonly replays = new Set<string>()
  /** Versions that a replay has taken out, and those that it has taken in without their ancestors. */
  readonly gone = new Set<string>()
  readonly kept = new Set<string>()

  constructor(files: readonly string[]) {
    let removed = ''
    // Taking each name apart in turn would make a long history slow every start.
    const others = `${files.join('\n')}\n`.replace(ORDINARY, (_, id: string, parent: string, marks: string) => {
      this.#link(id, parent)
      removed += marks
      return ''
    })
    this.superseded = new Set(removed.split('.s').slice(1))
    for (const file of others.split('\n')) {
      const [format, id = '', ...terms] = file.split('.')
      if (Number(format) > FORMAT) throw newerFormat('the graph of versions', Number(format), FORMAT)
      if (format !== '1') continue
      for (const term of terms) {
        const [kind, rest] = [term[0], term.slice(1)]
        if (kind === 'p') this.#link(id, rest)
        else if (kind === 's') this.superseded.add(rest)
        else if (kind === 'l') this.live.set(id, file)
        else if (kind === 'e') this.excused.add(id)
        else if (kind === 't') this.twins.set(id, rest)
        else if (kind === 'm') this.made.add(id)
        else if (kind === 'r') this.replays.add(id)
        else if (kind === 'g') this.gone.add(id)
        else if (kind === 'k') this.kept.add(id)
      }
    }
  }

  #link(id: string, parent: string): void {
    this.parents.get(id)?.push(parent) ?? this.parents.set(id, [parent])
  }

  has(id: string): boolean {
    return this.parents.has(tagOf(id))
  }
}

export const graphOf = (files: GraphFiles, environment: Environment): Graph =>
  new Graph(files.list(graphFolder(environment)))

export interface Lineage {
  /** The edges that a child of these heads needs. */
  edges: string[]
  /** The tags of the ancestors that have edges. */
  reached: Set<string>
  /** Versions that the heads' values rest on, and that git has not brought or has taken away. */
  missing: string[]
  /** Versions whose change was taken out or changed again, and that git has brought once more. */
  returned: string[]
  /** Versions that git has brought with no marker, so that the heads know nothing of them. */
  stray: string[]
}

/** Holds the heads against the graph. Versions from a release that left no edges are followed by their headers: the
 * `deepest` nearest of them. */
export function* lineageOf(
  history: History,
  graph: Graph,
  heads: readonly Version[],
  deepest = Number.POSITIVE_INFINITY,
): Task<Lineage> {
  const edges = new Set(heads.map(({ id }) => (graph.has(id) ? tagOf(id) : id)))
  const reached = new Set([...edges].filter((id) => graph.parents.has(id)))
  const gone = new Set([...graph.gone].map(tagOf))
  const absent = new Set<string>()

  const unlinked = new Set(heads.filter(({ id }) => !graph.has(id)))
  for (const { header } of unlinked) {
    for (const id of header.parents) {
      if (graph.has(id)) reached.add(tagOf(id))
      // A revert of a version with one child brings back a marker, which is noticed without an edge.
      if (graph.has(id) || header.parents.length > 1) edges.add(graph.has(id) ? tagOf(id) : id)
      if (graph.has(id) || unlinked.size > deepest) continue
      const parent = yield* glance(history, id)
      if (parent) unlinked.add(parent)
      else if (parent === undefined) absent.add(id)
    }
  }

  const missing = [...graph.kept].filter((tag) => !graph.parents.has(tag))
  const wanted = new Set([...graph.gone].filter((id) => id !== tagOf(id)))
  const follow = (parent: string) => {
    if (parent.length > 16) wanted.add(parent)
    else if (graph.parents.has(parent)) reached.add(parent)
    else if (!gone.has(parent)) missing.push(parent)
  }
  // In code that runs once, `for of` makes several objects for each version.
  reached.forEach((tag) => {
    graph.parents.get(tag)?.forEach(follow)
  })
  const stored = yield* storedAmong(history, [...wanted])
  for (const id of wanted) if (!stored.has(id)) absent.add(id)
  const unexplained = [...absent].filter((id) => !gone.has(tagOf(id)))
  const isWhole = unlinked.size <= deepest && reached.size < graph.parents.size
  const unreached = isWhole ? yield* beyond(history, graph, reached) : []
  const dropped = unexplained.length + unreached.length > 0 ? yield* history.dropped(heads) : undefined
  // A replay lists what it gave up for lost beside what was pruned, and git can bring that back.
  const listed = unreached.length > 0 ? [...(dropped ?? [])].filter((id) => unreached.includes(tagOf(id))) : []
  const back = yield* storedAmong(history, listed)
  const pruned = new Set(listed.filter((id) => !back.has(id)).map(tagOf))
  return {
    stray: unreached.filter((tag) => !pruned.has(tag)),
    edges: [...edges],
    reached,
    missing: [...new Set([...missing, ...unexplained.filter((id) => !dropped?.has(id))])],
    returned: [
      ...[...graph.gone].filter((id) => graph.has(id) || stored.has(id)),
      ...[...graph.live.keys()].filter((mark) => graph.superseded.has(mark) && !graph.excused.has(mark)),
    ],
  }
}

/** Null for a version that is there and does not read. That is for `verify` to report: it has not been taken away. */
function* glance(history: History, id: string): Task<Version | null | undefined> {
  try {
    return yield* history.peek(id)
  } catch (error) {
    if (hasCode(error, 'integrity', 'newer-format')) return null
    throw error
  }
}

/** Far more writers than are ever between their swap and their edges at once. */
const MOST_OVERTAKEN = 64

/** The versions that these do not lead to. A writer who was overtaken leaves their edges late, or if killed, never. */
function* beyond(history: History, graph: Graph, reached: ReadonlySet<string>): Task<string[]> {
  const left = new Set([...graph.parents.keys()].filter((tag) => !reached.has(tag) && !graph.kept.has(tag)))
  const met = new Set(reached)
  let peeks = 0
  for (const id of met) {
    left.delete(tagOf(id))
    if (left.size === 0) break
    let parents = graph.parents.get(tagOf(id))
    if (!parents && id.length > 16 && peeks++ < MOST_OVERTAKEN) parents = (yield* glance(history, id))?.header.parents
    for (const parent of parents ?? []) met.add(parent)
  }
  return [...left]
}

function* storedAmong(history: History, ids: readonly string[]): Task<Set<string>> {
  const { store, ref } = history
  if (ids.length > WORTH_LISTING) return new Set((yield* store.list(`${ref}/`)).map(idOfKey))
  const stored = new Set<string>()
  for (const id of ids) if (yield* store.has(history.keyOf(id))) stored.add(id)
  return stored
}
