import type { Ancestry } from './ancestry.js'
import type { AccessRecord, Change } from './changes.js'
import { type Entry, EVER, isReplacement, Levels, NONE, ROLE_LEVEL, STANDING, TRUST, type Viewpoint } from './levels.js'

export type { Entry }

export const isRemoval = (change: Change): change is Extract<Change, { do: 'remove-member' | 'revoke' }> =>
  change.do === 'remove-member' || change.do === 'revoke'

const isLeaving = ({ record, change }: Entry) => isRemoval(change) && change.member === record.author

/**
 * Decides which changes stand. A change needs a right given in its past, and falls if a removal of that right had not
 * seen it. Removals can fall too, so the answer is a fixed point; what it leaves undecided is a dispute.
 */
export class Rights extends Levels {
  readonly standing: Set<Entry>
  readonly disputed: Entry[]
  /** Removals that stand whatever became of their authors. */
  readonly settled: Set<Entry> = new Set()

  constructor(records: readonly AccessRecord[], ancestry: Ancestry) {
    super(records, ancestry)
    let verdict = this.#judge(false)
    // Only a log that is otherwise refused is judged again, so every release agrees on any log that it accepts.
    if (verdict.disputed.some(isLeaving)) verdict = this.#judge(true)
    // Where a person's keys remove each other, they all go: a dispute would let any member stop every reader.
    for (const entry of verdict.disputed) if (this.#removesOwnKey(entry, verdict)) this.settled.add(entry)
    const next = this.settled.size > 0 ? this.#judge(true) : verdict
    // But a key that was removed as lost must not undo its person's revocations unnoticed.
    const isUndone = (entry: Entry) =>
      entry.change.do === 'revoke' && !next.standing.has(entry) && !next.disputed.includes(entry)
    if (verdict.disputed.some(isUndone)) this.settled.clear()
    else verdict = next
    this.standing = verdict.standing
    this.disputed = [...new Set([...verdict.disputed, ...this.#escapes(verdict.standing)])]
    this.stepsLeft = Number.POSITIVE_INFINITY
  }

  /** Whether someone who is no admin removes a key of their own. A promotion that fell, or had seen it, reopens nothing. */
  #removesOwnKey(removal: Entry, { standing, disputed }: Pick<Rights, 'standing' | 'disputed'>): boolean {
    const { record, change } = removal
    const view: Viewpoint = {
      gives: (entry) => (standing.has(entry) || disputed.includes(entry)) && !this.before(removal, entry),
      takes: (entry) => standing.has(entry),
    }
    const person = change.do === 'remove-member' && change.person
    return (
      !!person &&
      this.trust(person, record.author, EVER) === TRUST.confirmed &&
      this.personLevel(person, view) !== STANDING.admin
    )
  }

  /**
   * Revocations that fall only because the revoked person has reported a key of their own as lost, with those reports.
   * Either a thief appointed the revoker, or the report is backdated to escape; only people can tell which.
   */
  #escapes(standing: ReadonlySet<Entry>): Entry[] {
    if (this.claimants.size === 0) return []
    const personsOf = ({ record }: Entry) => [...(this.claimants.get(record.author) ?? [record.author])]
    const fallen = new Map<string, Entry[]>()
    for (const entry of this.entries) {
      const { change } = entry
      if (change.do !== 'revoke' || standing.has(entry)) continue
      const isAnother = (each: string) => each !== change.member && this.given.has(`${change.environment} ${each}`)
      if (personsOf(entry).some(isAnother)) fallen.set(change.member, [...(fallen.get(change.member) ?? []), entry])
    }
    const losses = this.entries.filter((entry) => {
      const { change } = entry
      const person = change.do === 'remove-member' && !change.replaced && change.person
      return person && fallen.has(person) && personsOf(entry).includes(person)
    })
    if (losses.length === 0) return []
    const without = this.#judge(false, new Set(losses))
    const escaped = [...fallen.values()]
      .flat()
      .filter((each) => without.standing.has(each) || without.disputed.includes(each))
    return [
      ...escaped,
      ...losses.filter((loss) => standing.has(loss) && escaped.some((each) => !this.before(each, loss))),
    ]
  }

  /** With `mayLeaveTwice`, a member's removals of themselves do not make each other fall. */
  #judge(mayLeaveTwice: boolean, ignored?: ReadonlySet<Entry>): Pick<Rights, 'standing' | 'disputed'> {
    const against = (removals: Set<Entry>) =>
      this.#standingAgainst(
        ignored ? new Set([...removals].filter((each) => !ignored.has(each))) : removals,
        mayLeaveTwice,
      )
    let possible = new Set(this.entries)
    let certain = against(possible)
    while (certain.size < possible.size) {
      const narrowed = against(certain)
      if (narrowed.size === possible.size) break
      possible = narrowed
      certain = against(possible)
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
        gives: (other) => trusted.has(other) && this.before(other, entry),
        takes: (other) => this.#binds(other, entry),
        members: { gives: members.gives, takes: (other) => members.takes(other) && this.#binds(other, entry) },
      }
      if (entry.change.do !== 'grant' || this.#isAllowed(entry, view)) trusted.add(entry)
    }
    return { gives: (entry) => trusted.has(entry), takes: () => true, members }
  }

  /** A removal binds whatever it had not seen. The replacement of a key binds only what came after it. */
  #binds(removal: Entry, entry: Entry): boolean {
    return isReplacement(removal.change) ? this.before(removal, entry) : !this.before(entry, removal)
  }

  #standingAgainst(removals: ReadonlySet<Entry>, mayLeaveTwice: boolean): Set<Entry> {
    const standing = new Set<Entry>()
    let entry: Entry
    const view: Viewpoint = {
      gives: (other) => standing.has(other) && this.before(other, entry),
      takes: (other) =>
        other !== entry &&
        removals.has(other) &&
        this.#binds(other, entry) &&
        !(mayLeaveTwice && isLeaving(entry) && isLeaving(other) && !this.before(other, entry)),
    }
    for (entry of this.entries) if (this.settled.has(entry) || this.#isAllowed(entry, view)) standing.add(entry)
    return standing
  }

  #isAllowed(entry: Entry, view: Viewpoint): boolean {
    const { record, index, change } = entry
    const { author } = record
    if (record.parents.length === 0 && index === 0) {
      return change.do === 'add-member' && change.member === author && change.admin
    }
    if (change.do === 'grant' && change.restores) {
      return (
        this.memberLevel(author, view) >= STANDING.person &&
        this.mayRestore(change.environment, change.member, view, (other) => !this.before(entry, other))
      )
    }
    switch (change.do) {
      case 'add-member':
        if (change.person && (!this.isHuman(change.person, view) || this.isAnothers(entry, change))) return false
        return change.person && change.confirmed
          ? this.trust(change.person, author, view) === TRUST.confirmed
          : this.memberLevel(author, view) === STANDING.admin
      case 'remove-member':
        if (this.memberLevel(author, view) === STANDING.admin) return true
        if (!change.person || !this.isHuman(change.person, view)) return false
        return this.trust(change.person, author, view) === TRUST.confirmed
      case 'create-environment':
        if (change.person && this.trust(change.person, author, view) === NONE) return false
        if (change.joins === undefined) return this.memberLevel(author, view) >= STANDING.person
        return (
          this.names.get(change.joins) === change.name && this.roleLevel(change.joins, author, view) >= ROLE_LEVEL.write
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
}
