// Each change that still stands has a mark: an empty file that its write adds, and that the next change of the same name
// removes. Git so does to the marks what it would do to plain files, and a reader sees where that is not what the heads say.
import { sha256 } from '@coffret/crypto'
import type { AccessLog } from '../access/log.js'
import { isRemoval } from '../access/rights.js'
import type { ChangedPath } from '../files.js'
import { idOfKey } from '../names.js'
import type { Task } from '../task.js'
import type { Difference } from '../variables.js'
import { FORMAT, type Graph, tagOf } from './graph.js'
import type { Opener } from './opener.js'
import type { Payload } from './payload.js'
import type { Version } from './version.js'

/** Keeps a path within what Windows takes. */
const LONGEST_NAME = 110
/** More variables than this in one write share marks, and more files have a single one. */
const MOST_MARKS = 16
/** Two branches can each have left a mark for one name, so this many versions are looked through whatever is found. */
const NEAREST = 32
const NEAREST_BYTES = 1 << 20
/** Branches that parted since the last multiple of this number name the same change alike. */
const SHARED_EVERY = 16

export interface Change {
  /** A variable, a file or the base. A mark's name has the same letter. */
  of: 'v' | 'f' | 'b'
  /** Empty for the base, and for files that are not told apart. */
  name: string
  kind: Difference['kind']
}

export interface MarkedWrite {
  id: string
  parents: readonly Version[]
  log: AccessLog
  opener: Opener
  changes: readonly Change[]
}

/** Named `TAG_PART`, or `TAG_PART_HEIR` once a later write has changed some of what it stood for. */
export interface Mark {
  name: string
  tag: string
  part: string
  number: number
  twin: string | undefined
  file: string
}

export const nameOfVariable = ({ section, name }: Difference): string => `${section}\0${name}`

export function marksOf(graph: Graph): Mark[] {
  const marks = [...graph.live].map(([name, file]) => {
    const [tag = '', part = 'v'] = name.split('_')
    return { name, tag, part, number: Number(/\.l(\d+)/.exec(file)?.[1]), twin: graph.twins.get(name), file }
  })
  return marks.sort((a, b) => b.number - a.number)
}

/** The names of the files that say these things of a version. */
export function graphFiles(id: string, terms: readonly string[]): string[] {
  const files: string[] = []
  for (const term of terms) {
    const last = files.at(-1)
    if (last && last.length + term.length < LONGEST_NAME) files[files.length - 1] = `${last}.${term}`
    else files.push(`${FORMAT}.${id}.${term}`)
  }
  return files
}

export const twinFile = (twin: string): string[] => graphFiles(twin, ['m'])
export const excuseFile = (mark: string): string[] => graphFiles(mark, ['e'])
export const filesOfMark = ({ name, file, twin }: Mark): string[] => [
  file,
  ...excuseFile(name),
  ...(twin ? twinFile(twin) : []),
]

/** Keyed, so that it tells nothing to anyone who cannot read the version. */
const digest = (fileKey: string, ...words: string[]) =>
  sha256(['coffret-mark-v1', fileKey, ...words].join('\0')).slice(0, 16)

/** A part ends in `x` if it may stand for a removal. No other can be about a name that is being added. */
const mayMeet = ({ part }: Mark, { of, kind }: Change) => part[0] === of && (kind !== 'added' || part.endsWith('x'))

/** Which of a write's changes meet a mark, and whether it stands for more than those. */
function overlap({ part }: Mark, earlier: Payload, fileKey: string, changes: readonly Change[]) {
  const alike = changes.filter(({ of }) => of === part[0])
  const index = part.replace(/^.|x$/g, '')
  if (part[0] === 'v') {
    const own = earlier.changes.filter((_, at) => index === '' || at % MOST_MARKS === Number(index))
    const names = new Set(own.map(nameOfVariable))
    const met = alike.filter(({ name }) => names.has(name))
    return { met, isPartial: met.length < names.size }
  }
  const met = alike.filter(({ name }) => !name || !index || digest(fileKey, name) === index)
  return { met, isPartial: !index && met.every(({ name }) => name) }
}

/** A member who joined later opens a version with the keys that its descendants carry. One walk serves all, newest first. */
function deepOpener(opener: Opener, heads: readonly Version[]) {
  const queue = new Set(heads)
  return function* (version: Version): Task<Payload | undefined> {
    const passed = new Set<Version>()
    for (const later of queue) {
      if (later.header.number <= version.header.number || passed.has(later)) continue
      passed.add(later)
      queue.delete(later)
      opener.tryOpen(later)
      for (const parent of yield* opener.history.parentsOf(later)) queue.add(parent)
    }
    return opener.tryOpen(version)
  }
}

/** The marks that a write takes away, those of them that it hands on, and the changes for which it found none. */
function* takenBy({ opener, parents, changes }: MarkedWrite, bytes: number, marks: readonly Mark[]) {
  const { history } = opener
  const ids = new Map(parents.map(({ id }) => [tagOf(id), id]))
  if (marks.some(({ tag }) => !ids.has(tag))) {
    for (const key of yield* history.store.list(`${history.ref}/`)) ids.set(tagOf(idOfKey(key)), idOfKey(key))
  }
  const byVersion = new Map<string, Mark[]>()
  for (const mark of marks) byVersion.set(mark.tag, [...(byVersion.get(mark.tag) ?? []), mark])

  const [taken, handedOn, unmarked] = [new Set<Mark>(), new Set<Mark>(), new Set(changes)]
  const openDeep = deepOpener(opener, parents)
  let nearest = Math.max(2, Math.min(NEAREST, Math.floor(NEAREST_BYTES / bytes)))
  for (const [tag, own] of byVersion) {
    const id = ids.get(tag)
    const isSought = [...unmarked].some((change) => own.some((mark) => mayMeet(mark, change)))
    if (nearest-- <= 0 && id && !isSought) continue
    const version = id ? yield* history.find(id) : undefined
    const earlier = version && (opener.tryOpen(version) ?? (isSought ? yield* openDeep(version) : undefined))
    if (version && !earlier && !isSought) continue
    for (const mark of own) {
      // What a pruned version changed is no longer known, so it counts as changed again.
      const shared = earlier && overlap(mark, earlier, opener.fileKeyOf(version), changes)
      if (shared?.met.length === 0) continue
      taken.add(mark)
      if (shared?.isPartial) handedOn.add(mark)
      // A mark for several files may not be this one's.
      for (const change of shared?.met ?? []) if (change.name && mark.part !== 'fx') unmarked.delete(change)
    }
  }
  const twins = new Set([...taken].map(({ twin }) => twin))
  for (const mark of marks) if (mark.twin && twins.has(mark.twin)) taken.add(mark)
  return { taken, handedOn, unmarked }
}

/** Whether somebody may have lost the right to read between a version and its child. */
function hasRemovalBetween(log: AccessLog, parent: Version, child: Version): boolean {
  const [before, after] = [parent.header.access, child.header.access]
  if (before.join() === after.join()) return false
  if (!log.contains([...before, ...after])) return true
  const earlier = log.at(before)
  return log.at(after).records.some(({ id, changes }) => changes.some(isRemoval) && !earlier.contains([id]))
}

/** The key of an ancestor that a nearby branch is likely to choose too, and that no former reader has. */
function* sharedKey({ opener, log }: MarkedWrite, version: Version): Task<string> {
  let at = version
  do {
    const [parent]: Version[] = yield* opener.history.parentsOf(at)
    if (!parent || hasRemovalBetween(log, parent, at) || !opener.tryOpen(parent)) break
    at = parent
  } while (at.header.number % SHARED_EVERY !== 0)
  return at === version ? '' : opener.fileKeyOf(at)
}

/** A write's changes, by the part that marks them. */
function partsOf({ changes, opener }: MarkedWrite, version: Version): [string, Change[]][] {
  const fileKey = changes.some(({ of }) => of === 'f') && opener.tryOpen(version) ? opener.fileKeyOf(version) : ''
  const parts = new Map<string, Change[]>()
  let variables = 0
  for (const change of changes) {
    const { of, name } = change
    const part = of + (of === 'v' ? variables++ % MOST_MARKS : name && fileKey && digest(fileKey, name))
    parts.get(part)?.push(change) ?? parts.set(part, [change])
  }
  return [...parts].map(([part, own]) => [own.some(({ kind }) => kind === 'removed') ? `${part}x` : part, own])
}

/** Files whose paths are unknown or many are one change, which may be a removal. */
export function fileChangesOf(paths: readonly ChangedPath[] | undefined): Change[] {
  if (!paths || paths.length > MOST_MARKS) return [{ of: 'f', name: '', kind: 'removed' }]
  return paths.map(({ path, kind }) => ({ of: 'f', name: path, kind }))
}

/** What a write does to the marks that stand: the terms that it adds to its edges, and the files that come and go. */
export function* remark(
  write: MarkedWrite,
  version: Version,
  marks: readonly Mark[],
): Task<Record<'terms' | 'added' | 'removed', string[]>> {
  const { taken, handedOn, unmarked } = yield* takenBy(write, version.body.length, marks)
  const own = tagOf(write.id)
  const added = [...handedOn].flatMap(({ tag, part, number }) =>
    graphFiles(`${tag}_${part}_${own.slice(0, 8)}`, [`l${number}`]),
  )
  let key: string | undefined
  for (const [part, [change, another]] of partsOf(write, version)) {
    const terms = [`l${version.header.number}`]
    // Two branches that make the same change take the same mark, which a revert of either brings back. Where there is
    // none to take, they add the same file, which a revert of either removes. Different values would conflict anyway.
    if (change?.name && !another && unmarked.has(change)) {
      key ??= yield* sharedKey(write, version)
      const twin = key && digest(key, change.name, change.kind)
      if (twin) terms.push(`t${twin}`)
      if (twin) added.push(...twinFile(twin))
    }
    added.push(...graphFiles(`${own}_${part}`, terms))
  }
  return { terms: [...taken].map(({ name }) => `s${name}`), added, removed: [...taken].flatMap(filesOfMark) }
}
