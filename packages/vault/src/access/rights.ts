import { CoffretError } from '@coffret/base'
import type { Ancestry } from './ancestry.js'
import { type AccessRecord, type Change, createdId, isHuman, type Role } from './changes.js'

/** One change, where it stands in the log. */
export interface Entry {
  record: AccessRecord
  index: number
  change: Change
}

export const NONE = 0
export const ROLE_LEVEL: Record<Role, number> = { read: 1, write: 2, owner: 3 }
export const STANDING = { token: 1, person: 2, admin: 3 }
/** How far a key speaks for a person. An unconfirmed one has their role only where an owner has said so. */
export const TRUST = { unconfirmed: 1, confirmed: 2 }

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

export const isReplacement = (change: Change): boolean => change.do === 'remove-member' && change.replaced === true

/**
 * A key as one person's. Anyone can claim any public key for their own, so what is said of a key names its person too,
 * and touches nobody else's claim to it.
 */
const claimOf = (person: string, key: string) => `${person}/${key}`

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
  /** For a key that format 2 speaks of, everyone whose it may be. Any other key is just its own person. */
  readonly #claimants = new Map<string, Set<string>>()
  /** Who made each environment. */
  readonly #creations = new Map<string, { entry: Entry; person: string }>()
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
    this.disputed = [...new Set([...verdict.disputed, ...this.#escapes(verdict.standing)])]
    this.#stepsLeft = Number.POSITIVE_INFINITY
  }

  /**
   * Revocations that fall only because the revoked person has reported a key of their own as lost, with those reports.
   * Either a thief appointed the revoker, or the report is backdated to escape; only people can tell which.
   */
  #escapes(standing: ReadonlySet<Entry>): Entry[] {
    if (this.#claimants.size === 0) return []
    const personsOf = ({ record }: Entry) => [...(this.#claimants.get(record.author) ?? [record.author])]
    const fallen = new Map<string, Entry[]>()
    for (const entry of this.entries) {
      const { change } = entry
      if (change.do !== 'revoke' || standing.has(entry)) continue
      const isAnother = (each: string) => each !== change.member && this.#given.has(`${change.environment} ${each}`)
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
      ...losses.filter((loss) => standing.has(loss) && escaped.some((each) => !this.#before(each, loss))),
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
        gives: (other) => trusted.has(other) && this.#before(other, entry),
        takes: (other) => this.#binds(other, entry),
        members: { gives: members.gives, takes: (other) => members.takes(other) && this.#binds(other, entry) },
      }
      if (entry.change.do !== 'grant' || this.#isAllowed(entry, view)) trusted.add(entry)
    }
    return { gives: (entry) => trusted.has(entry), takes: () => true, members }
  }

  /** A person's level in the project, whatever became of their keys: token, person or admin. */
  personLevel(person: string, view: Viewpoint): number {
    return this.#level(this.#given.get(person), this.#capped.get(person), view)
  }

  /** A key's level in the project, which is that of its person: with `whose`, of that one alone. */
  memberLevel(key: string, view: Viewpoint, whose?: string): number {
    const claimants = this.#claimants.get(key)
    if (!claimants) return this.personLevel(key, view)
    let best = NONE
    for (const person of whose ? [whose] : claimants) {
      const trust = this.trust(person, key, view)
      if (trust === TRUST.confirmed) best = Math.max(best, this.personLevel(person, view))
      if (trust !== TRUST.unconfirmed) continue
      // A later promotion passes an unconfirmed key by.
      const claims = this.#given.get(claimOf(person, key))?.filter(({ entry }) => view.gives(entry))
      const given = this.#given
        .get(person)
        ?.filter(({ entry }) => claims?.some((each) => this.#before(entry, each.entry)))
      best = Math.max(best, this.#level(given, this.#capped.get(person), view))
    }
    return best
  }

  /** A key that was removed alone never comes back, or whoever re-added a stolen one would get the person's roles. */
  trust(person: string, key: string, view: Viewpoint): number {
    const isRemoved = (owner: string) => this.removalsOf(owner, key, view).length > 0
    if (isRemoved(key) || isRemoved(person) || this.personLevel(person, view) === NONE) return NONE
    if (key === person) return TRUST.confirmed
    return this.#level(this.#given.get(claimOf(person, key)), this.#capsOf(person, key), view)
  }

  /** The changes that removed this key alone. */
  removalsOf(person: string, key: string, view: Viewpoint): Entry[] {
    return this.#capsOf(claimOf(person, key)).flatMap(({ entry }) => (view.takes(entry) ? entry : []))
  }

  /** With a `key`, as far as no removal of that key caps it: one that fell does so in `despiteFallenRemovals`. */
  personRole(environment: string, person: string, view: Viewpoint, key?: string): number {
    const subject = `${environment} ${person}`
    const given = this.#given.get(subject)
    if (!given) return NONE
    const standing = this.personLevel(person, view.members ?? view)
    if (standing === NONE) return NONE
    const caps = this.#capped.get(subject)?.concat(this.#capped.get(person) ?? NO_TERMS) ?? this.#capped.get(person)
    const losses = key && this.#capsOf(claimOf(person, key)).filter(({ entry }) => !isReplacement(entry.change))
    const level = this.#level(given, losses ? losses.concat(caps ?? NO_TERMS) : caps, view)
    return standing === STANDING.token ? Math.min(level, ROLE_LEVEL.read) : level
  }

  roleLevel(environment: string, key: string, view: Viewpoint, whose?: string): number {
    const claimants = this.#claimants.get(key)
    if (!claimants) return this.personRole(environment, key, view)
    let best = NONE
    for (const person of whose ? [whose] : claimants) {
      const trust = this.trust(person, key, view.members ?? view)
      if (trust === NONE) continue
      let level = this.personRole(environment, person, view, key)
      if (trust === TRUST.unconfirmed) {
        const given = this.#given.get(`${environment} ${claimOf(person, key)}`)
        level = Math.min(level, this.#level(given, this.#capsOf(`${environment} ${person}`, person, key), view))
      }
      best = Math.max(best, level)
    }
    return best
  }

  /**
   * Whether a personal environment may go back to this member: it was made under their name by the person whose
   * confirmed key they hold, and nobody else could ever write it. So it holds nothing that the key does not open.
   * Only admins give names, so nobody can foist theirs on a colleague by claiming that colleague's key.
   */
  mayRestore(environment: string, member: string, view: Viewpoint, isEarlier = (_: Entry) => true): boolean {
    const { entry: creation, person = '' } = this.#creations.get(environment) ?? {}
    if (!creation || !view.gives(creation) || this.personLevel(member, view) < STANDING.person) return false
    this.#spend(this.entries.length)
    const additions = (subject: string) =>
      (this.#given.get(subject) ?? NO_TERMS).filter((each) => view.gives(each.entry))
    const name = this.#names.get(environment)
    const confirmations = additions(claimOf(person, member)).filter(({ level }) => level === TRUST.confirmed)
    // What was written since it went back to the first key is closed to the keys of before.
    const isClosed = (entry: Entry) =>
      'restores' in entry.change && !confirmations.some((each) => this.#before(entry, each.entry))
    const isShared = ([subject, terms]: [string, Term[]]) =>
      subject.startsWith(`${environment} `) &&
      !subject.startsWith(`${environment} ${member}`) &&
      terms.some(
        ({ entry, level }) =>
          level > ROLE_LEVEL.read &&
          isEarlier(entry) &&
          (!subject.startsWith(`${environment} ${person}`) || isClosed(entry)),
      )
    return (
      [person, member].every((each) =>
        additions(each).some(({ entry: { change } }) => 'name' in change && change.name === name),
      ) &&
      (member === person || confirmations.length > 0) &&
      this.removalsOf(person, member, view).length === 0 &&
      ![...this.#given].some(isShared)
    )
  }

  #capsOf(...subjects: string[]): Term[] {
    const caps = subjects.flatMap((subject) => this.#capped.get(subject) ?? NO_TERMS)
    this.#spend(caps.length + 1)
    return caps
  }

  #spend(steps: number): void {
    this.#stepsLeft -= steps
    if (this.#stepsLeft >= 0) return
    const hint = 'Revert the commit that added them, or drop the first with `coffret resolve --drop ID`.'
    throw new CoffretError('integrity', 'the access log has too many changes to one member to be checked', hint)
  }

  #level(given = NO_TERMS, caps = NO_TERMS, view: Viewpoint): number {
    this.#spend(given.length * (caps.length + 1))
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

  /** A removal binds whatever it had not seen. The replacement of a key binds only what came after it. */
  #binds(removal: Entry, entry: Entry): boolean {
    return isReplacement(removal.change) ? this.#before(removal, entry) : !this.#before(entry, removal)
  }

  #standingAgainst(removals: ReadonlySet<Entry>, mayLeaveTwice: boolean): Set<Entry> {
    const standing = new Set<Entry>()
    let entry: Entry
    const view: Viewpoint = {
      gives: (other) => standing.has(other) && this.#before(other, entry),
      takes: (other) =>
        other !== entry &&
        removals.has(other) &&
        this.#binds(other, entry) &&
        !(mayLeaveTwice && isLeaving(entry) && isLeaving(other) && !this.#before(other, entry)),
    }
    for (entry of this.entries) if (this.#isAllowed(entry, view)) standing.add(entry)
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
        this.mayRestore(change.environment, change.member, view, (other) => !this.#before(entry, other))
      )
    }
    switch (change.do) {
      case 'add-member':
        if (change.person && (!this.#isHuman(change.person, view) || this.#isAnothers(entry, change))) return false
        return change.person && change.confirmed
          ? this.trust(change.person, author, view) === TRUST.confirmed
          : this.memberLevel(author, view) === STANDING.admin
      case 'remove-member':
        if (this.memberLevel(author, view) === STANDING.admin) return true
        if (!change.person || !this.#isHuman(change.person, view)) return false
        return this.trust(change.person, author, view) === TRUST.confirmed
      case 'create-environment':
        if (change.person && this.trust(change.person, author, view) === NONE) return false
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

  /** Whether the key that a claim names was known to be a member of another name. */
  #isAnothers(claim: Entry, { person = '', member }: { person?: string | undefined; member: string }): boolean {
    const namesOf = (subject: string) =>
      (this.#given.get(subject) ?? NO_TERMS).flatMap(({ entry }) =>
        'name' in entry.change && this.#before(entry, claim) ? entry.change.name : [],
      )
    const own = namesOf(person)
    return namesOf(member).some((name) => !own.includes(name))
  }

  #isHuman(person: string, view: Viewpoint): boolean {
    const given = this.#given.get(person)?.filter(({ entry: { change } }) => 'kind' in change && isHuman(change.kind))
    return this.#level(given, this.#capped.get(person), view) !== NONE
  }

  #claim(person: string, key: string): string {
    this.#claimants.set(key, (this.#claimants.get(key) ?? new Set([key])).add(person))
    return claimOf(person, key)
  }

  #grant(entry: Entry, environment: string, member: string, role: Role): void {
    append(this.#given, `${environment} ${member}`, { entry, level: ROLE_LEVEL[role] })
  }

  #index(entry: Entry): void {
    const { record, index, change } = entry
    this.entries.push(entry)
    switch (change.do) {
      case 'add-member': {
        if (change.person) {
          const level = change.confirmed ? TRUST.confirmed : TRUST.unconfirmed
          append(this.#given, this.#claim(change.person, change.member), { entry, level })
          break
        }
        const level = change.kind === 'token' ? STANDING.token : change.admin ? STANDING.admin : STANDING.person
        append(this.#given, change.member, { entry, level })
        break
      }
      case 'remove-member':
        append(this.#capped, change.person ? this.#claim(change.person, change.member) : change.member, {
          entry,
          level: NONE,
        })
        break
      case 'create-environment': {
        const id = createdId(record.id, index)
        this.#names.set(id, change.name)
        const { person = record.author } = change
        this.#creations.set(id, { entry, person })
        this.#grant(entry, id, person, 'owner')
        if (change.person) this.#grant(entry, id, claimOf(person, record.author), 'owner')
        for (const [member, role] of Object.entries(change.grants ?? {})) this.#grant(entry, id, member, role)
        break
      }
      case 'grant':
        this.#grant(
          entry,
          change.environment,
          change.person ? claimOf(change.person, change.member) : change.member,
          change.role,
        )
        break
      case 'revoke': {
        const level = change.keep ? ROLE_LEVEL[change.keep] : NONE
        append(this.#capped, `${change.environment} ${change.member}`, { entry, level })
        break
      }
    }
  }
}
