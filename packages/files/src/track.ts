import { CoffretError } from '@coffret/base'
import { type Change, changeOf, tally } from './changes.js'
import { commit, requireWriter, untilCommitted } from './commit.js'
import { escapeGlob, expandBraces, fixedStart } from './glob.js'
import type { Job } from './job.js'
import { collisionsIn, isPath, isWithin } from './paths.js'
import { PRESETS } from './presets.js'
import { Coverage, type Rule, ruleKey } from './rules.js'
import { pathFrom, patternFrom, rulesFrom } from './select.js'
import { storeContent } from './store/content.js'
import { type FileEntry, type Item, stateOf } from './store/format.js'
import { Packer } from './store/packer.js'

export interface AddOptions {
  /** Patterns to leave out. One without a slash matches a name at any depth. */
  exclude?: readonly string[] | undefined
  /** Names from `PRESETS`, whose paths start at the root. */
  presets?: readonly string[] | undefined
  /** Track a path though nothing is there yet. */
  allowMissing?: boolean | undefined
}

export interface Added {
  version: number
  rules: Rule[]
  /** The files and links that those rules cover on this machine. */
  paths: string[]
  collisions: string[][]
}

const startOf = ({ path, glob }: Rule) => (glob ? fixedStart(path) : path)

function requireAllowed(job: Job, rule: Rule, given: string): void {
  if (rule.path === '') {
    throw new CoffretError('usage', `${job.folder.root} cannot be tracked as a whole`, 'Name files or folders in it.')
  }
  const start = startOf(rule)
  if (isPath(rule.path) && (start === '' || job.folder.allows(start))) return
  throw new CoffretError('usage', `${given} cannot be tracked`, "git's and Coffret's own files are never synced.")
}

/** An exclusion with a slash may be meant from the rule's folder or from the current one, so it counts as both. */
function exclusionsFor(job: Job, rule: Rule, given: readonly string[]): string[] {
  const { folder, options } = job
  if (given.length === 0 || (!rule.glob && folder.find(rule.path))) return []
  const start = escapeGlob(startOf(rule))
  const below = (pattern: string) => (start === '' ? pattern : `${start}/${pattern}`)
  return given.flatMap(expandBraces).flatMap((each) => {
    const pattern = each.replace(/(?<=.)\/+$/, '')
    if (pattern === '') throw new CoffretError('usage', 'an exclusion is empty', "Give a pattern, such as '*.log'.")
    if (!pattern.includes('/')) return [below(`**/${pattern}`)].filter(isPath)
    const meanings = [below(pattern.replace(/^\.?\//, ''))]
    try {
      meanings.push(patternFrom(folder, options.cwd ?? folder.root, pattern))
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
    }
    return meanings.filter(isPath)
  })
}

function presetRules(name: string): readonly Rule[] {
  if (Object.hasOwn(PRESETS, name)) return PRESETS[name] ?? []
  throw new CoffretError('usage', `there is no preset named ${name}`, `There are ${Object.keys(PRESETS).join(', ')}.`)
}

const withExclusions = (rule: Rule, ...lists: (readonly string[] | undefined)[]): Rule => {
  const exclude = [...new Set(lists.flatMap((list) => list ?? []))]
  return { path: rule.path, glob: rule.glob, exclude: exclude.length > 0 ? exclude : undefined }
}

/** Writes new rules, dropping the stored files that `isDropped` picks. Nothing is written if nothing differs. */
async function writeRules(job: Job, rules: Rule[], isDropped: ((path: string) => boolean) | undefined, note: string) {
  const dropped = isDropped ? [...(await job.manifest.all()).keys()].filter(isDropped).sort() : []
  if (dropped.length === 0 && JSON.stringify(rules) === JSON.stringify(job.manifest.rules)) {
    return { version: job.snapshot.number, dropped }
  }
  requireWriter(job)
  const changes = new Map(dropped.map((path) => [path, undefined]))
  const { pointer, treeId } = await job.manifest.write(new Packer(job.objects), changes, rules)
  const { number } = await commit(job, pointer, note)
  for (const path of dropped) job.synced.delete(path)
  if (job.synced.tree !== undefined && job.synced.tree === job.manifest.treeId) job.synced.tree = treeId
  return { version: number, dropped }
}

export function add(job: Job, given: readonly string[], options: AddOptions): Promise<Added> {
  const { exclude = [], presets = [], allowMissing } = options
  const named = given.flatMap((each) =>
    rulesFrom(job, each).map((rule) => {
      requireAllowed(job, rule, each)
      const stats = rule.glob ? undefined : job.folder.lstat(rule.path)
      if (!rule.glob && !stats && !allowMissing) {
        throw new CoffretError('not-found', `there is no file or folder ${each}`, 'Check the path.')
      }
      if (stats && !stats.isFile() && !stats.isDirectory() && !stats.isSymbolicLink()) {
        throw new CoffretError('usage', `${each} is not a file, a folder or a link`, 'Name one of those.')
      }
      return rule
    }),
  )
  const added = [...named, ...presets.flatMap(presetRules)].map((rule) =>
    withExclusions(rule, rule.exclude, exclusionsFor(job, rule, exclude)),
  )
  for (const rule of added) {
    const gap = job.folder.breakIn(startOf(rule))
    if (gap?.stats?.isSymbolicLink()) job.warn(`${gap.path} is a link, so what it points to is not stored`)
  }
  return untilCommitted(job, async () => {
    await job.refresh()
    const rules = new Map(job.manifest.rules.map((rule) => [ruleKey(rule), rule]))
    const old = new Set(rules.keys())
    for (const rule of added)
      rules.set(ruleKey(rule), withExclusions(rule, rules.get(ruleKey(rule))?.exclude, rule.exclude))
    const joined = [...new Set(added.map(ruleKey))].flatMap((key) => rules.get(key) ?? [])
    const coverage = new Coverage([...rules.values()])
    // The whole is scanned so that the limit on files is met here, where it is easy to take back.
    const all = [...job.folder.scan(coverage, job.warn).keys()]
    const own = new Coverage(joined)
    const paths = all.filter((path) => own.covers(path)).sort()
    const isExcluded = (path: string) => job.coverage.covers(path) && !coverage.covers(path)
    const hasExclusions = added.some((rule) => rule.exclude)
    const { version } = await writeRules(
      job,
      [...rules.values()],
      hasExclusions ? isExcluded : undefined,
      'tracked more',
    )
    // What was synced before tracking stopped must count as new now, not as deleted from the vault.
    const resumed = paths.filter((path) => job.synced.files.has(path) && !job.coverage.covers(path))
    const stored = await job.manifest.find(resumed)
    for (const path of resumed) if (!stored.has(path)) job.synced.delete(path)
    for (const rule of joined) {
      const list = old.has(ruleKey(rule)) ? 'addedAgain' : 'added'
      job.synced[list] = [...job.synced[list].filter((each) => ruleKey(each) !== ruleKey(rule)), rule]
    }
    return { version, rules: joined, paths, collisions: collisionsIn(all) }
  })
}

export interface Removed {
  version: number
  /** The files that left the vault's current snapshot. They stay on every disk, and in the history. */
  paths: string[]
}

export function remove(job: Job, given: readonly string[], presets: readonly string[] = []): Promise<Removed> {
  return untilCommitted(job, async () => {
    await job.refresh()
    const items = await job.manifest.all()
    const old = job.manifest.rules
    const isKnown = (path: string) => items.has(path) || old.some((rule) => !rule.glob && rule.path === path)
    const named = given.flatMap((each) => {
      const targets = rulesFrom(job, each, isKnown)
      const coverage = new Coverage(targets)
      const isTracked =
        targets.some((target) => isKnown(target.path) || old.some((rule) => ruleKey(rule) === ruleKey(target))) ||
        targets.some(({ path, glob }) => !glob && job.coverage.covers(path) && job.folder.lstat(path)) ||
        [...old.map(startOf), ...items.keys()].some((path) => coverage.covers(path)) ||
        [...job.folder.scan(job.coverage, job.warn).keys()].some((path) => coverage.covers(path))
      if (isTracked) return targets
      throw new CoffretError('not-found', `${each} is not tracked`, '`coffret files list` shows what is tracked.')
    })
    const targets = [...named, ...presets.flatMap(presetRules).map(({ path }): Rule => ({ path }))]
    const gone = new Coverage(targets)
    const keys = new Set(targets.map(ruleKey))
    const rules = old
      .filter((rule) => !keys.has(ruleKey(rule)) && !gone.covers(startOf(rule)))
      .map((rule) => {
        // A wider rule would otherwise bring it straight back.
        const overlaps = (target: Rule) =>
          isWithin(startOf(rule), startOf(target)) || (target.glob && isWithin(startOf(target), startOf(rule)))
        const wider = new Coverage([rule])
        const inside = targets.filter((target) => overlaps(target) && (target.glob || wider.concerns(target.path)))
        const patterns = inside.map(({ path, glob }) => (glob ? path : escapeGlob(path)))
        return withExclusions(rule, rule.exclude, patterns)
      })
    const { version, dropped } = await writeRules(job, rules, (path) => gone.covers(path), 'tracked less')
    return { version, paths: dropped }
  })
}

/** It does not open the manifest, so it is the last way out of a damaged one. */
export function removeAll(job: Job): Promise<{ version: number }> {
  return untilCommitted(job, async () => {
    await job.readVersion()
    requireWriter(job)
    const { number } = job.snapshot.files?.state ? await commit(job, null, 'tracked nothing') : job.snapshot
    for (const path of job.synced.files.keys()) job.synced.delete(path)
    job.synced.tree = ''
    return { version: number }
  })
}

export interface GivenFile {
  path: string
  content: Uint8Array
  /** Default 0o600. */
  mode?: number | undefined
}

/** Tracks these paths and stores the given content for them, without reading or writing the live files. */
export function put(job: Job, files: readonly GivenFile[]): Promise<{ version: number; changes: Change[] }> {
  const given = new Map(
    files.map((file) => {
      const path = pathFrom(job.folder, job.options.cwd ?? job.folder.root, file.path)
      requireAllowed(job, { path }, file.path)
      return [path, file]
    }),
  )
  return untilCommitted(job, async () => {
    await job.refresh()
    requireWriter(job)
    const items = await job.manifest.find([...given.keys()])
    const packer = new Packer(job.objects)
    const entries: FileEntry[] = []
    for (const [path, { content, mode = 0o600 }] of given) {
      const bytes = Buffer.from(content.buffer, content.byteOffset, content.length)
      const read = (block: Buffer, position: number) => bytes.subarray(position, position + block.length)
      const stored = await storeContent(packer, bytes.length, read)
      entries.push({ path, folders: job.folder.modesAbove(path), mode: mode & 0o777, ...stored })
    }
    const changed = entries.filter((entry) => stateOf(entry) !== stateOf(items.get(entry.path)))
    const changes = changed.map(({ path }) => changeOf(path, items.get(path), true))
    let version = job.snapshot.number
    if (changed.length > 0) {
      const written = new Map<string, Item>(changed.map((entry) => [entry.path, entry]))
      const [clash] = await job.manifest.clashes(written, [...written.keys()])
      if (clash) {
        await packer.settle()
        const reason = `${clash.file.path} cannot be both a file and the folder of ${clash.inside.path}`
        throw new CoffretError('conflict', reason, 'Take one out with `coffret files remove PATH`.')
      }
      const { pointer } = await job.manifest.write(packer, written, rulesCovering(job, written.keys()))
      version = (await commit(job, pointer, tally(changes))).number
    }
    await packer.settle()
    // A live file that was never synced and differs then counts as a later edit, not as a conflict.
    for (const { path, sha256, mode } of entries) {
      if (!job.synced.files.has(path) && job.folder.find(path)) job.synced.set([path, sha256, mode, mode])
    }
    return { version, changes }
  })
}

/** The present rules, and one more for each of these paths that they do not cover. */
export function rulesCovering({ manifest, coverage }: Job, paths: Iterable<string>): readonly Rule[] {
  const lacking = new Set([...paths].filter((path) => !coverage.covers(path)))
  if (lacking.size === 0) return manifest.rules
  const others = manifest.rules.filter(({ path, glob }) => glob || !lacking.has(path))
  return [...others, ...[...lacking].map((path) => ({ path }))]
}
