import { compileGlob, fixedStart, type Glob, literalOf } from './glob.js'
import { isWithin, parentOf } from './paths.js'

/** Something that is tracked: a file, a folder with all that is in it, or whatever a pattern matches. */
export interface Rule {
  /** From the root, with forward slashes. */
  path: string
  glob?: true | undefined
  /** Patterns, also from the root. */
  exclude?: string[] | undefined
}

export const ruleKey = ({ path, glob }: Rule): string => `${glob ? 'glob' : 'path'}:${path}`

/** Editors' swap and lock files, and Finder's notes. A folder's rule passes over them. */
export const isLitter = (name: string): boolean => name[0] === '.' && /^\.(DS_Store|#.+|.+\.sw[m-px])$/s.test(name)

export class Matcher {
  /** The file or folder within which all matches lie. */
  readonly start: string
  readonly #glob: Glob | undefined
  readonly #excluded: Glob[] = []
  /** `remove` may have excluded thousands of files by name. */
  readonly #excludedPaths = new Set<string>()

  constructor({ path, glob, exclude = [] }: Rule) {
    this.start = glob ? fixedStart(path) : path
    this.#glob = glob && compileGlob(path)
    for (const pattern of exclude) {
      const literal = literalOf(pattern)
      if (literal === undefined) this.#excluded.push(compileGlob(pattern))
      else this.#excludedPaths.add(literal)
    }
  }

  /** For a path within `start`. */
  test(path: string): ReturnType<Glob> {
    if (this.#excludedPaths.size > 0) {
      for (let at = path; at !== ''; at = parentOf(at)) if (this.#excludedPaths.has(at)) return 'no'
    }
    for (const excluded of this.#excluded) if (excluded(path) === 'yes') return 'no'
    return this.#glob?.(path) ?? 'yes'
  }
}

/** A set of rules, arranged so that thousands of them cost a path no more than a few. */
export class Coverage {
  readonly matchers: Matcher[]
  readonly #byStart = new Map<string, Matcher[]>()

  constructor(rules: readonly Rule[]) {
    this.matchers = rules.map((rule) => new Matcher(rule))
    for (const matcher of this.matchers) {
      if (!this.#byStart.get(matcher.start)?.push(matcher)) this.#byStart.set(matcher.start, [matcher])
    }
  }

  covers(path: string): boolean {
    for (let start = path; ; start = parentOf(start)) {
      if (this.#byStart.get(start)?.some((each) => each.test(path) === 'yes')) return true
      if (start === '') return false
    }
  }

  /** Whether a change at this path could matter: it is covered, or on the way to something that is. */
  concerns(path: string): boolean {
    return this.matchers.some(
      (each) => isWithin(path, each.start) || (isWithin(each.start, path) && each.test(path) !== 'no'),
    )
  }
}

/** Whether a rule takes in this file or folder. */
export const covers = (rule: Rule, path: string): boolean => new Coverage([rule]).covers(path)

/** Three-way. A rule that one side removed goes; where both changed its exclusions, each side's changes apply. */
export function mergeRules(base: readonly Rule[], left: readonly Rule[], right: readonly Rule[]): Rule[] {
  const [was, ours, theirs] = [base, left, right].map((rules) => new Map(rules.map((rule) => [ruleKey(rule), rule])))
  const stays = (before: unknown, a: unknown, b: unknown) => (before ? a && b : a || b)
  return [...new Map([...(ours ?? []), ...(theirs ?? [])])].flatMap(([key, rule]) => {
    const [before, a, b] = [was, ours, theirs].map((side) => side?.get(key))
    if (!stays(before, a, b)) return []
    const [old, first, second] = [before, a, b].map((side) => new Set(side?.exclude))
    const exclude = [...new Set([...(first ?? []), ...(second ?? [])])].filter((pattern) =>
      stays(old?.has(pattern), first?.has(pattern), second?.has(pattern)),
    )
    return { ...rule, exclude: exclude.length > 0 ? exclude : undefined }
  })
}
