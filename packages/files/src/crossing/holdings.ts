import { join } from 'node:path'
import { type CoffretError, hasCode } from '@coffret/base'
import { ifPossible, writePrivate } from '@coffret/base/internal'
import { encrypt } from '@coffret/crypto'
import {
  type Environment,
  keptVersions,
  placeName,
  readEnvironment,
  refOf,
  runTask,
  type Snapshot,
  shape,
} from '@coffret/vault/internal'
import { type Job, objectsOf } from '../job.js'
import { openNote } from '../machine/resume.js'
import { ContentReader } from '../store/content.js'
import { entriesIn, markOfEntry } from '../store/entries.js'
import type { Entry, FileEntry } from '../store/format.js'
import type { Objects } from '../store/objects.js'
import { type Prints, printsOf } from './likeness.js'

export const LARGEST_SAMPLE = 256 * 1024
/** What is fetched of one environment, at most, to know edited copies of its files by. */
const SAMPLED = { bytes: 2 ** 20, files: 5000, objects: 100 }

export interface Sample extends Prints {
  mark: string
  size: number
}

/** The content in the history of one environment. */
export interface Holding {
  id: string
  heads: string[]
  /** The versions that have been read. */
  versions: string[]
  marks: string[]
  /** Of the files that are too large for a sample. */
  sizes: number[]
  /** Of its newest small files. */
  samples: Sample[]
}

const { count, fields, listOf, oneOf, text } = shape
const sample = fields({ mark: text, size: count, lines: listOf(count), keys: listOf(count) })
const [texts, sizes, samples] = [listOf(text), listOf(count), listOf(sample)]
const stored = fields({
  format: oneOf(1),
  holdings: listOf(fields({ id: text, heads: texts, versions: texts, marks: texts, sizes, samples })),
})

const nothingIn = (id: string): Holding => ({ id, heads: [], versions: [], marks: [], sizes: [], samples: [] })

async function samplesOf(objects: Objects, entries: readonly Entry[], earlier: readonly Sample[]): Promise<Sample[]> {
  const known = new Map(earlier.map((each) => [each.mark, each]))
  const files = entries.filter((entry): entry is FileEntry => 'size' in entry && entry.size <= LARGEST_SAMPLE)
  const chosen = new Set<string>()
  const [wanted, fetched] = [[] as FileEntry[], new Set<string | undefined>()]
  let bytes = 0
  for (const each of [...files, ...earlier]) {
    const mark = 'mark' in each ? each.mark : markOfEntry(each)
    if (chosen.has(mark) || chosen.size >= SAMPLED.files || bytes + each.size > SAMPLED.bytes) continue
    if ('path' in each && !known.has(mark)) {
      const object = each.chunks?.[0]?.[0]
      if (!object || (fetched.size >= SAMPLED.objects && !fetched.has(object))) continue
      fetched.add(object)
      wanted.push(each)
    }
    chosen.add(mark)
    bytes += each.size
  }
  const reader = await ContentReader.of(objects, wanted)
  for (const file of reader.files) {
    const parts: Buffer[] = []
    const mark = markOfEntry(file.entry)
    try {
      await reader.read(file, (part) => parts.push(Buffer.from(part)))
      known.set(mark, { mark, size: file.entry.size, ...printsOf(Buffer.concat(parts)) })
    } catch (error) {
      // A lost object is for `verify` to report. The file is still known by its hash.
      if (!hasCode(error, 'integrity')) throw error
    }
  }
  await reader.settle()
  return [...chosen].flatMap((mark) => known.get(mark) ?? [])
}

/** What environments hold, read from the vault. A cache, encrypted for the member, spares reading a version twice. */
export class Holdings {
  readonly #path: string | undefined
  readonly #held: Map<string, Holding>

  constructor(readonly job: Job) {
    const { cacheFolder, cache = true, session } = job.options
    this.#path = cache ? cacheFolder && join(cacheFolder, 'holdings.age') : undefined
    const note = this.#path ? openNote(this.#path, session.key, stored) : undefined
    this.#held = new Map(note?.holdings.map((each) => [each.id, each]))
  }

  async own(): Promise<Holding> {
    const { snapshot, heads } = this.job
    const ids = heads.map(({ id }) => id)
    const held = this.#unmoved(snapshot.environment, ids)
    if (held) return held
    const { holding } = await this.#read(snapshot)
    this.#save()
    return holding
  }

  /** Every other environment that the member can read. */
  async others(): Promise<[Environment, Holding][]> {
    const { job } = this
    const { session } = job.options
    const { log } = job.snapshot.view
    const environments = log.environments.filter(
      (each) => each.id !== job.snapshot.environment.id && log.may(session.key.publicKey.fingerprint, 'read', each),
    )
    if (environments.length === 0) return []
    const heads = await runTask(session.store.refs(environments.map(refOf)))
    const found: [Environment, Holding][] = []
    let hasMoved = false
    for (const [index, environment] of environments.entries()) {
      const held = this.#unmoved(environment, heads[index] ?? [])
      hasMoved ||= !held
      found.push([environment, held ?? (await this.#readOther(environment))])
    }
    if (hasMoved) this.#save()
    return found
  }

  #unmoved({ id }: Environment, heads: readonly string[]): Holding | undefined {
    const held = this.#held.get(id) ?? nothingIn(id)
    return held.heads.join() === heads.toSorted().join() ? held : undefined
  }

  /** Damage to one environment must not stop the pushes to all others. */
  async #readOther(environment: Environment): Promise<Holding> {
    const warn = ({ reason }: CoffretError) =>
      this.job.warn(`files could not be checked against all of ${placeName(environment)}: ${reason}`)
    try {
      const { holding, problem } = await this.#read(await readEnvironment(this.job.options.session, environment))
      if (problem && problem.code !== 'no-access') warn(problem)
      return holding
    } catch (error) {
      if (!hasCode(error, 'integrity', 'no-access', 'conflict', 'newer-format', 'not-found')) throw error
      warn(error)
      return this.#held.get(environment.id) ?? nothingIn(environment.id)
    }
  }

  async #read(snapshot: Snapshot) {
    const { environment } = snapshot
    const objects = objectsOf(this.job.options.session, environment)
    const kept = snapshot.files ? await keptVersions(snapshot) : []
    const ids = new Set(kept.map(({ id }) => id))
    const cached = this.#held.get(environment.id)
    // After a prune or a change of branch, some of that content may be gone.
    const earlier = cached?.versions.every((id) => ids.has(id)) ? cached : nothingIn(environment.id)
    const done = new Set(earlier.versions)
    const fresh = kept.filter(({ id }) => !done.has(id))
    const { entries, problem } = await entriesIn(objects, snapshot, fresh)
    // A link is also listed without its place, so that its own environment knows it when it has moved.
    const links = entries.flatMap((entry) => ('link' in entry ? markOfEntry({ ...entry, path: '' }) : []))
    const marks = new Set([...earlier.marks, ...entries.map(markOfEntry), ...links])
    const large = entries.flatMap((entry) => ('size' in entry && entry.size > LARGEST_SAMPLE ? entry.size : []))
    const holding: Holding = {
      id: environment.id,
      heads: problem ? [] : snapshot.heads.map(({ id }) => id).sort(),
      versions: problem ? earlier.versions : [...ids],
      marks: [...marks],
      sizes: [...new Set([...earlier.sizes, ...large])],
      samples: await samplesOf(objects, entries, cached?.samples.filter(({ mark }) => marks.has(mark)) ?? []),
    }
    this.#held.set(environment.id, holding)
    return { holding, problem }
  }

  #save(): void {
    const path = this.#path
    if (!path) return
    const json = Buffer.from(JSON.stringify({ format: 1, holdings: [...this.#held.values()] }))
    ifPossible(() => writePrivate(path, encrypt(json, [this.job.options.session.key.publicKey]), false))
  }
}
