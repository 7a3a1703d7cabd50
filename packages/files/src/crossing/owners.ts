import { hasCode } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { readSteadily } from '@coffret/hash-cache'
import type { Row } from '../compare.js'
import type { Found } from '../disk/folder.js'
import type { Job } from '../job.js'
import { Coverage } from '../rules.js'
import { readContent } from '../store/content.js'
import { markOf } from '../store/entries.js'
import { contentOf, sidesOf } from '../store/format.js'
import { type Holding, Holdings, LARGEST_SAMPLE, type Sample } from './holdings.js'
import { isTelling, isTrivial, type Prints, partsOf, printsOf, shareOf } from './likeness.js'

/** A file that a push left out, as its content is another environment's. */
export interface Foreign {
  path: string
  environment: string
  /** It is not that environment's file itself, but an edited copy. */
  isEdited: boolean
  /** Since the last push, `add` was given its path, or a folder or pattern of which nothing is stored. */
  wasJustAdded?: true
}

const LARGEST_COMPARED = 4 * LARGEST_SAMPLE
/** A line that many files have says nothing about which one was copied. */
const SOURCES_PER_PRINT = 8
/** For fewer files, going through all samples is quicker than making an index. */
const WORTH_AN_INDEX = 20

interface Source extends Sample {
  environment: string
}

function indexOf(sources: readonly Source[]): Map<number, Source[]> {
  const index = new Map<number, Source[]>()
  for (const source of sources) {
    for (const print of [...source.lines, ...source.keys]) {
      const sharing = index.get(print)
      if (!sharing) index.set(print, [source])
      else if (sharing.length < SOURCES_PER_PRINT) sharing.push(source)
    }
  }
  return index
}

/** Says whose content a file has: by what the vault's other environments hold, and by what this machine synced. */
export class Owners {
  /** The other environments that have each content. */
  readonly #holders = new Map<string, string[]>()
  readonly #sizes = new Set<number>()
  readonly #sampled = new Set<string>()
  readonly #sources: Source[] = []
  readonly #newlyTracked: Coverage
  #index: Map<number, Source[]> | undefined
  #searches = 0
  #own: { marks: Set<string>; prints: Set<number> } | undefined

  private constructor(
    readonly job: Job,
    readonly holdings: Holdings,
    /** Content may come from these environments. */
    readonly allowed: readonly string[],
  ) {
    this.#newlyTracked = new Coverage(job.synced.added)
  }

  /** Undefined where no other environment has ever had a file. */
  static async of(job: Job, allowed: readonly string[] = []): Promise<Owners | undefined> {
    const owners = new Owners(job, new Holdings(job), allowed)
    for (const [{ name }, holding] of await owners.holdings.others()) owners.#add(name, holding)
    for (const [name, marks] of job.marksOfOthers) owners.#add(name, { marks: [...marks], sizes: [], samples: [] })
    return owners.#holders.size > 0 ? owners : undefined
  }

  #add(environment: string, { marks, sizes, samples }: Pick<Holding, 'marks' | 'sizes' | 'samples'>): void {
    for (const mark of marks) if (!this.#holders.get(mark)?.push(environment)) this.#holders.set(mark, [environment])
    for (const size of sizes) this.#sizes.add(size)
    for (const sample of samples) {
      this.#sampled.add(sample.mark)
      this.#sources.push({ ...sample, environment })
    }
  }

  #sourcesSharing(parts: ReadonlySet<number>): Source[] {
    const isPart = (print: number) => parts.has(print)
    if (++this.#searches < WORTH_AN_INDEX)
      return this.#sources.filter(({ lines, keys }) => lines.some(isPart) || keys.some(isPart))
    this.#index ??= indexOf(this.#sources)
    return [...new Set([...parts].flatMap((print) => this.#index?.get(print) ?? []))]
  }

  /** False for a large file of a size that no other environment has, which can be judged once it is encrypted. */
  needsHash({ size }: Found): boolean {
    return size <= LARGEST_COMPARED || this.#sizes.has(size)
  }

  /** Undefined if the content may be stored here; `unsteady` if the file no longer has it. */
  async judge(row: Row, found: Found, content: string): Promise<Foreign | 'unsteady' | undefined> {
    const { path, item } = row
    if (sidesOf(item).some((side) => side && contentOf(side) === content)) return undefined
    const mark = markOf(path, content)
    const holders = this.#holders.get(mark)
    const isSmall = !found.isLink && found.size <= LARGEST_COMPARED
    const bytes = isSmall && (holders || this.#sources.length > 0 || found.size <= 8) ? await this.#bytesOf(path) : null
    if (bytes === undefined || (bytes && sha256(bytes) !== content)) return 'unsteady'
    if ((bytes && isTrivial(bytes)) || this.#isAllowed(mark)) return undefined
    const environment = holders?.[0] ?? (await this.#originOf(row, bytes))
    if (environment === undefined || (await this.#ownContent()).marks.has(markOf('', content))) return undefined
    return { path, environment, isEdited: !holders }
  }

  #isAllowed(mark: string): boolean {
    return this.#holders.get(mark)?.some((name) => this.allowed.includes(name)) ?? false
  }

  #bytesOf(path: string): Promise<Buffer | undefined> {
    return readSteadily(this.job.folder.absolute(path), ({ stats, read }) =>
      read(Buffer.allocUnsafe(Math.min(stats.size, LARGEST_COMPARED + 1)), 0),
    )
  }

  async #ownContent() {
    if (this.#own) return this.#own
    const { marks, samples } = await this.holdings.own()
    this.#own = { marks: new Set(marks), prints: new Set(samples.flatMap(({ lines, keys }) => [...lines, ...keys])) }
    return this.#own
  }

  /** The environment of whose file this is an edited copy. */
  async #originOf(row: Row, bytes: Buffer | null): Promise<string | undefined> {
    const { path, item, base } = row
    const { others } = this.job
    const isFirst = !item && this.#newlyTracked.covers(path)
    // A first version may be modelled on another environment's file, but in that file's place it may be an edit of it.
    const mayBeModelled = isFirst && !others.some(({ files }) => files.has(path))
    const source = bytes && (await this.#sourceOf(row, bytes, mayBeModelled))
    if (source) return source.environment
    if (base) return undefined
    // A file stays with the environment that it was last synced with, unless this one claims the path too and a
    // comparison has found the two unlike.
    const isClaimed = item !== undefined || isFirst
    for (const other of others) {
      const last = other.files.get(path)
      const mark = last && markOf(path, last[1])
      if (!mark || (isClaimed && bytes && this.#sampled.has(mark)) || this.#isAllowed(mark)) continue
      if (last[1] !== sha256('') && !(await this.#ownContent()).marks.has(mark)) return other.environment
    }
    return undefined
  }

  async #sourceOf(row: Row, bytes: Buffer, mayBeModelled: boolean): Promise<Source | undefined> {
    const own = printsOf(bytes)
    const parts = partsOf(bytes, own)
    const sources = this.#sourcesSharing(parts)
    if (sources.length === 0) return undefined
    const stored = await this.#storedPrints(row)
    const inStored = new Set([...stored.lines, ...stored.keys])
    const isCopyOf = (source: Source, isCommon: (print: number) => boolean) => {
      if (shareOf(source.keys, parts, isCommon) >= 0.5) return true
      const shared = source.lines.filter((print) => parts.has(print))
      if (!isTelling(shared, own.lines)) return false
      const share = shareOf(source.lines, parts, isCommon)
      if (share === 1) return true
      if (mayBeModelled || share < 0.5) return false
      // The same lines may be added to the files of both environments.
      const inSource = new Set(source.lines)
      return share > shareOf(stored.lines, parts, (print) => inSource.has(print))
    }
    for (const source of sources) {
      if (this.#isAllowed(source.mark) || !isCopyOf(source, (print) => inStored.has(print))) continue
      const { marks, prints } = await this.#ownContent()
      if (!marks.has(source.mark) && isCopyOf(source, (print) => inStored.has(print) || prints.has(print)))
        return source
    }
    return undefined
  }

  /** Of what this environment now has at the path. */
  async #storedPrints({ stored }: Row): Promise<Prints> {
    try {
      if (stored && 'size' in stored && stored.size <= LARGEST_COMPARED)
        return printsOf(await readContent(this.job.objects, stored))
    } catch (error) {
      // A push is how a lost object is repaired.
      if (!hasCode(error, 'integrity')) throw error
    }
    return { lines: [], keys: [] }
  }
}
