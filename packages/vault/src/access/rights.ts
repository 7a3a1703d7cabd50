import { CoffretError } from '@coffret/base'
import type { Ancestry } from './ancestry.js'
import { type AccessRecord, type Change, createdId, type Role } from './changes.js'

/** One change, where it stands in the log. */
export interface Entry {
  record: AccessRecord
  index: number
  change: Change
}

export const NONE = 0
export const ROLE_LEVEL: Record<Role, number> = { read: 1, write: 2, owner: 3 }
export const STANDING = { token: 1, person: 2, admin: 3 }

/** An entry that gives a level, or one that caps every level not given after it. */
interface Term {
  entry: Entry
  level: number
}

const NO_TERMS: readonly Term[] = []

/** Which entries count when a right is judged. */
export interface Viewpoint {
  gives(entry: Entry): boolean
  takes(entry: Entry): boolean
  /** For who is a member, if that is judged otherwise than roles. */
  members?: Viewpoint
}

/** Thousands of times what a real log takes. A log can be made to take hours. */
const MOST_STEPS = 20_000_000

export const isRemoval = (change: Change): change is Extract<Change, { do: 'remove-member' | 'revoke' }> =>
  change.do === 'remove-member' || change.do === 'revoke'

const isLeaving = ({ record, change }: Entry) => isRemoval(change) && change.member === record.author

const append = (index: Map<string, Term[]>, subject: string, term: Term) =>
  index.get(subject)?.push(term) ?? index.set(subject, [term])

/**
 * Decides which changes stand. A change needs a right given in its past, and falls if a removal of that right had not
 * seen it. Removals can fall too, so the answer is a fixed point; what it leaves undecided is a dispute.
 */
export class Rights {
  readonly entries: Entry[] = []
  readonly standing: Set<Entry>
  readonly disputed: Entry[]
  readonly #given = new Map<string, Term[]>()
  readonly #capped = new Map<string, Term[]>()
  readonly #names = new Map<string, string>()
  #stepsLeft = MOST_STEPS

  constructor(
    records: readonly AccessRecord[],
    readonly ancestry: Ancestry,
  ) {
    for (const record of records) {
      record.changes.forEach((change, index) => {
        this.#index({ record, index, change })
      })
    }
    let verdict = this.#judge(false)
    // Only a log that is otherwise refused is judged again, so every release agrees on any log that it accepts.
    if (verdict.disputed.some(isLeaving)) verdict = this.#judge(true)
    this.standing = verdict.standing
    this.disputed = verdict.disputed
    this.#stepsLeft = Number.POSITIVE_INFINITY
  }

  /** With `mayLeaveTwice`, a member's removals of themselves do not make each other fall. */
  #judge(mayLeaveTwice: boolean): Pick<Rights, 'standing' | 'disputed'> {
    let possible = new Set(this.entries)
    let certain = this.#standingAgainst(possible, mayLeaveTwice)
    while (certain.size < possible.size) {
      const narrowed = this.#standingAgainst(certain, mayLeaveTwice)
      if (narrowed.size === possible.size) break
      possible = narrowed
      certain = this.#standingAgainst(possible, mayLeaveTwice)
    }
    return { standing: certain, disputed: [...possible].filter((entry) => !certain.has(entry)) }
  }

  /** The state at the end of the log. */
  readonly now: Viewpoint = {
    gives: (entry) => this.standing.has(entry),
    takes: (entry) => this.standing.has(entry),
  }

  /** The end of the log if every removal capped roles, and only owners whom none had capped could grant. */
  despiteFallenRemovals(): Viewpoint {
    const trusted = new Set<Entry>()
    const members = this.now
    for (const entry of this.standing) {
      const view: Viewpoint = {
        gives: (other) => trusted.has(other) && this.#before(other, entry),
        takes: (other) => !this.#before(entry, other),
        members: { gives: members.gives, takes: (other) => members.takes(other) && !this.#before(entry, other) },
      }
      if (entry.change.do !== 'grant' || this.#isAllowed(entry, view)) trusted.add(entry)
    }
    return { gives: (entry) => trusted.has(entry), takes: () => true, members }
  }

  /** A member's level in the project: token, person or admin. */
  memberLevel(member: string, view: Viewpoint): number {
    return this.#level(this.#given.get(member), this.#capped.get(member), view)
  }

  roleLevel(environment: string, member: string, view: Viewpoint): number {
    const subject = `${environment} ${member}`
    const given = this.#given.get(subject)
    if (!given) return NONE
    const standing = this.memberLevel(member, view.members ?? view)
    if (standing === NONE) return NONE
    const caps = this.#capped.get(subject)?.concat(this.#capped.get(member) ?? NO_TERMS) ?? this.#capped.get(member)
    const level = this.#level(given, caps, view)
    return standing === STANDING.token ? Math.min(level, ROLE_LEVEL.read) : level
  }

  #level(given = NO_TERMS, caps = NO_TERMS, view: Viewpoint): number {
    this.#stepsLeft -= given.length * (caps.length + 1)
    if (this.#stepsLeft < 0) {
      const hint = 'Revert the commit that added them, or drop the first with `coffret resolve --drop ID`.'
      throw new CoffretError('integrity', 'the access log has too many changes to one member to be checked', hint)
    }
    let best = NONE
    for (const grant of given) {
      if (!view.gives(grant.entry)) continue
      let { level } = grant
      for (const cap of caps) {
        if (cap.level < level && !this.#before(cap.entry, grant.entry) && view.takes(cap.entry)) level = cap.level
      }
      best = Math.max(best, level)
    }
    return best
  }

  #before(earlier: Entry, later: Entry): boolean {
    if (earlier.record === later.record) return earlier.index < later.index
    return this.ancestry.reaches(later.record.id, earlier.record.id)
  }

  #standingAgainst(removals: ReadonlySet<Entry>, mayLeaveTwice: boolean): Set<Entry> {
    const standing = new Set<Entry>()
    let entry: Entry
    const view: Viewpoint = {
      gives: (other) => standing.has(other) && this.#before(other, entry),
      takes: (other) =>
        other !== entry &&
        removals.has(other) &&
        !this.#before(entry, other) &&
        !(mayLeaveTwice && isLeaving(entry) && isLeaving(other) && !this.#before(other, entry)),
    }
    for (entry of this.entries) if (this.#isAllowed(entry, view)) standing.add(entry)
    return standing
  }

  #isAllowed({ record, index, change }: Entry, view: Viewpoint): boolean {
    const { author } = record
    if (record.parents.length === 0 && index === 0) {
      return change.do === 'add-member' && change.member === author && change.admin
    }
    switch (change.do) {
      case 'add-member':
      case 'remove-member':
        return this.memberLevel(author, view) === STANDING.admin
      case 'create-environment':
        if (change.joins === undefined) return this.memberLevel(author, view) >= STANDING.person
        return (
          this.#names.get(change.joins) === change.name &&
          this.roleLevel(change.joins, author, view) >= ROLE_LEVEL.write
        )
      case 'delete-environment':
        return (
          this.memberLevel(author, view) === STANDING.admin ||
          this.roleLevel(change.environment, author, view) === ROLE_LEVEL.owner
        )
      case 'grant':
      case 'revoke':
        return this.roleLevel(change.environment, author, view) === ROLE_LEVEL.owner
    }
  }

  #grant(entry: Entry, environment: string, member: string, role: Role): void {
    append(this.#given, `${environment} ${member}`, { entry, level: ROLE_LEVEL[role] })
  }

  #index(entry: Entry): void {
    const { record, index, change } = entry
    this.entries.push(entry)
    switch (change.do) {
      case 'add-member': {
        const level = change.kind === 'token' ? STANDING.token : change.admin ? STANDING.admin : STANDING.person
        append(this.#given, change.member, { entry, level })
        break
      }
      case 'remove-member':
        append(this.#capped, change.member, { entry, level: NONE })
        break
      case 'create-environment': {
        const id = createdId(record.id, index)
        this.#names.set(id, change.name)
        this.#grant(entry, id, record.author, 'owner')
        for (const [member, role] of Object.entries(change.grants ?? {})) this.#grant(entry, id, member, role)
        break
      }
      case 'grant':
        this.#grant(entry, change.environment, change.member, change.role)
        break
      case 'revoke': {
        const level = change.keep ? ROLE_LEVEL[change.keep] : NONE
        append(this.#capped, `${change.environment} ${change.member}`, { entry, level })
        break
      }
    }
  }
}
