import { CoffretError } from '@coffret/base'

/** One thing that a merge would change. It never holds any part of a value. */
export interface Item {
  what: 'setting' | 'layer' | 'member' | 'role' | 'request' | 'base' | 'variable' | 'file' | 'declaration'
  kind: 'added' | 'changed' | 'removed'
  name: string
  section?: string | undefined
  detail?: string | undefined
}

/** The changes to coffret.json, to the members, to one layer or to one schema. */
export interface Topic {
  type: 'project' | 'members' | 'environment' | 'schema'
  title: string
  environment?: string
  layer?: string
  kind: Item['kind']
  changes: Item[]
  /** Who signed the new records. */
  signers: { name: string; fingerprint: string; records: number }[]
}

export interface Note {
  message: string
  hint?: string | undefined
}

export interface Review {
  /** The commits that were compared. The branch is null where it is the working tree. */
  target: string
  branch: string | null
  topics: Topic[]
  /** The layers that change, and whose variables and files no key at hand opens. */
  unopened: string[]
  warnings: Note[]
  /** What would conflict, or stop a reader. */
  problems: CoffretError[]
}

/** Collects a review. */
export class Report {
  readonly topics: Topic[] = []
  readonly unopened: string[] = []
  readonly warnings: Note[] = []
  readonly problems: CoffretError[] = []

  /** `hasDiverged`: the result of the merge is on no branch yet. */
  constructor(
    readonly runsCode: (name: string) => boolean,
    readonly hasDiverged = false,
  ) {}

  add(topic: Topic): void {
    if (topic.kind !== 'changed' || topic.changes.length + topic.signers.length > 0) this.topics.push(topic)
  }

  warn(message: string, hint?: string): void {
    if (!this.warnings.some((each) => each.message === message)) this.warnings.push({ message, hint })
  }

  fail(error: CoffretError): void {
    if (!this.problems.some(({ reason }) => reason === error.reason)) this.problems.push(error)
  }

  /** Notes what a reader would be told, whose advice only works where the merge has been made. */
  failToRead(error: CoffretError): void {
    const hint = `First merge the target into the branch. ${error.hint ?? ''}`.trim()
    this.fail(this.hasDiverged ? new CoffretError(error.code, error.reason, hint) : error)
  }

  /** The step's result; undefined, with the problem noted, if it is refused. */
  async attempt<T>(step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step()
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      this.failToRead(error)
      return undefined
    }
  }
}

/** For the state before the merge: a branch may be what repairs it. */
export const orUndefined = <T>(step: () => T | Promise<T>) => new Report(() => false).attempt(step)

/** How two sets of named things differ. Each name has a text, which is compared and shown. */
export function differences(
  what: Item['what'],
  before: ReadonlyMap<string, string>,
  after: ReadonlyMap<string, string>,
): Item[] {
  return [...new Set([...after.keys(), ...before.keys()])].flatMap((name): Item | [] => {
    const [was, is] = [before.get(name), after.get(name)]
    if (was === is) return []
    if (was !== undefined && is !== undefined) return { what, kind: 'changed', name, detail: `${is}, was ${was}` }
    return { what, kind: is === undefined ? 'removed' : 'added', name, detail: is || was || undefined }
  })
}
