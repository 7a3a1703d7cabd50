import { CoffretError } from '@coffret/base'
import { sameFiles } from '../files.js'
import type { Task } from '../task.js'
import { type Difference, stateOf } from '../variables.js'
import { sameBases } from '../versions/base.js'
import { type Commit, type Contents, Emulation, type Source } from './emulate.js'
import { isSame, type State } from './patch.js'

/** How many of the latest commits that change the vault are held against git's history, though they read. */
export const RECENT = 32

/** `state`, but with these variables as `other` has them, unless either has a conflict there. */
function withValuesOf(state: State, other: State, names: readonly Difference[]): State {
  const variables = state.variables.clone()
  for (const { section, name } of names) {
    const cell = other.variables.cell(name, section)
    if (cell?.sides || variables.cell(name, section)?.sides) continue
    if (cell) variables.keep(name, cell, section)
    else variables.delete(name, section)
  }
  return { ...state, variables }
}

/**
 * A few histories leave the very files of an ordinary merge, and so read without a stop. This emulation takes no checked
 * commit at its word: it repeats each of git's steps, and carries a difference through the writes that follow.
 */
class Recheck extends Emulation {
  /** What picks, reverts and squashes were made from, and what lies below a commit that does not read. */
  readonly inputs = new Set<Commit>()
  /** Where git's history and the heads part. */
  readonly disputed = new Set<Commit>()
  readonly unchecked = new Set<Commit>()

  constructor(
    readonly trusting: Emulation,
    readonly checked: ReadonlySet<Commit | undefined>,
  ) {
    super(trusting.archive)
  }

  override contentsOf(commit: Commit): Task<Contents> {
    return this.trusting.contentsOf(commit)
  }

  protected override *workOut(commit: Commit): Task<State> {
    const given = yield* this.trusting.stateAt(commit)
    const now = yield* this.contentsOf(commit)
    if (now.objects.size === 0) return given
    try {
      if (!this.trusting.stands(commit)) {
        for (const parent of commit.parents()) this.inputs.add(parent)
        return yield* this.fromParents(commit)
      }
      if (this.checked.has(commit.lastChange())) return yield* this.#again(commit, now, given)
      this.unchecked.add(commit)
    } catch (error) {
      // A history that cannot be followed, or that was written before this key could read, disputes nothing.
      if (!(error instanceof CoffretError) || error.code === 'unreachable') throw error
    }
    return given
  }

  protected override sourcesOf(commit: Commit): Source[] {
    const sources = super.sourcesOf(commit)
    for (const each of sources.flatMap(({ bases, theirs }) => [...bases, theirs])) this.inputs.add(each)
    return sources
  }

  *#again(commit: Commit, now: Contents, given: State): Task<State> {
    const parents = commit.parents()
    const before: Contents[] = []
    for (const parent of parents) before.push(yield* this.contentsOf(parent))

    if (this.#isGits(commit, now, before)) {
      const state = yield* this.fromParents(commit)
      if (!isSame(given, state)) this.disputed.add(commit.lastChange() ?? commit)
      return { ...withValuesOf(given, state, state.variables.differencesFrom(given.variables)), files: state.files }
    }
    const [was, truly] = [yield* this.trusting.merged(parents), yield* this.merged(parents)]
    if (isSame(was, truly)) return given
    const written = given.variables.differencesFrom(was.variables)
    for (const version of yield* this.onlyIn(now, before, false)) {
      written.push(...(this.archive.opener.tryOpen(version)?.changes ?? []))
    }
    const untouched = truly.variables
      .differencesFrom(was.variables)
      .filter(({ section, name }) => !written.some((each) => each.section === section && each.name === name))
    const files = sameFiles(given.files?.state, was.files?.state) ? truly.files : given.files
    return { ...withValuesOf(given, truly, untouched), files }
  }

  /** Whether git alone made a commit's heads. A guess at its source is not enough to dispute values that read. */
  #isGits(commit: Commit, { heads, graph }: Contents, before: readonly Contents[]): boolean {
    const hasDropped = [...graph.kept].some((tag) => before.every((each) => !each.graph.kept.has(tag)))
    if (heads.length < 2 || hasDropped) return false
    if (before.length > 1) return heads.every((head) => before.some((each) => each.heads.includes(head)))
    return commit.sources(this.archive.environment).some(({ isNamed }) => isNamed)
  }
}

/** What git's history makes of the working tree. It checks `depth` commits there, and as many below each input. */
export function* recheck(trusting: Emulation, workingTree: Commit, depth = RECENT): Task<State> {
  const checked = new Set([workingTree, ...workingTree.latest(depth)])
  for (let passes = 1; ; passes++) {
    const pass = new Recheck(trusting, checked)
    const state = yield* pass.stateAt(workingTree)
    pass.disputed.delete(workingTree)
    // Taken at its word, a descendant of a disputed commit would seem to have made the difference itself.
    const heirs = [...pass.unchecked].filter((commit) =>
      [...pass.disputed].some((each) => commit.mergeBases([each]).includes(each)),
    )
    const { size } = checked
    for (const commit of [...heirs, ...(passes === 1 ? pass.inputs : [])]) {
      for (const each of commit.latest(depth)) checked.add(each)
    }
    if (checked.size === size) return state
  }
}

/** Whether anything that sets `after` apart from `given` may have come from `source`. */
function mayHaveGiven(source: State, given: State, after: State): boolean {
  if (!sameFiles(given.files?.state, after.files?.state) || !sameBases(given.bases, after.bases)) return true
  return after.variables.differencesFrom(given.variables).some(({ section, name }) => {
    const cell = after.variables.cell(name, section)
    return !!cell?.sides || stateOf(cell) === stateOf(source.variables.cell(name, section))
  })
}

/** The same, for a replay to store. Of the refused versions that it meets, the archive gets those that it may take in. */
export function* asInGit(trusting: Emulation, workingTree: Commit): Task<State> {
  const { archive } = trusting
  const aside = archive.apart()
  const given = yield* trusting.stateAt(workingTree)
  const after = yield* recheck(new Emulation(aside), workingTree)
  if (isSame(given, after)) return given
  for (const version of aside.refused.keys()) {
    const source = (yield* aside.stateOf([version])) as State
    if (mayHaveGiven(source, given, after)) yield* archive.accept(yield* archive.history.get(version.id))
  }
  return after
}
