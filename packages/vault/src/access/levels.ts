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

/** As if nothing had ever been taken away. */
export const EVER: Viewpoint = { gives: () => true, takes: () => false }

/** Thousands of times what a real log takes. A log can be made to take hours. */
const MOST_STEPS = 20_000_000

export const isReplacement = (change: Change): boolean => change.do === 'remove-member' && change.replaced === true

/**
 * A key as one person's. Anyone can claim any public key for their own, so what is said of a key names its person too,
 * and touches nobody else's claim to it.
 */
const claimOf = (person: string, key: string) => `${person}/${key}`

const append = (index: Map<string, Term[]>, subject: string, term: Term) =>
  index.get(subject)?.push(term) ?? index.set(subject, [term])

/** What the log gives each person and key, as seen from a viewpoint. `Rights` decides which entries count. */
export class Levels {
  readonly entries: Entry[] = []
  protected readonly given = new Map<string, Term[]>()
  readonly #capped = new Map<string, Term[]>()
  protected readonly names = new Map<string, string>()
  /** For a key that format 2 speaks of, everyone whose it may be. Any other key is just its own person. */
  protected readonly claimants = new Map<string, Set<string>>()
  /** Who made each environment. */
  readonly #creations = new Map<string, { entry: Entry; person: string }>()
  protected stepsLeft = MOST_STEPS

  constructor(
    records: readonly AccessRecord[],
    readonly ancestry: Ancestry,
  ) {
    for (const record of records) {
      record.changes.forEach((change, index) => {
        this.#index({ record, index, change })
      })
    }
  }

  /** A person's level in the project, whatever became of their keys: token, person or admin. */
  personLevel(person: string, view: Viewpoint): number {
    return this.#level(this.given.get(person), this.#capped.get(person), view)
  }

  /** A key's level in the project, which is that of its person: with `whose`, of that one alone. */
  memberLevel(key: string, view: Viewpoint, whose?: string): number {
    const claimants = this.claimants.get(key)
    if (!claimants) return this.personLevel(key, view)
    let best = NONE
    for (const person of whose ? [whose] : claimants) {
      const trust = this.trust(person, key, view)
      if (trust === TRUST.confirmed) best = Math.max(best, this.personLevel(person, view))
      if (trust !== TRUST.unconfirmed) continue
      // A later promotion passes an unconfirmed key by.
      const claims = this.given.get(claimOf(person, key))?.filter(({ entry }) => view.gives(entry))
      const given = this.given
        .get(person)
        ?.filter(({ entry }) => claims?.some((each) => this.before(entry, each.entry)))
      best = Math.max(best, this.#level(given, this.#capped.get(person), view))
    }
    return best
  }

  /** A key that was removed alone never comes back, or whoever re-added a stolen one would get the person's roles. */
  trust(person: string, key: string, view: Viewpoint): number {
    const isRemoved = (owner: string) => this.removalsOf(owner, key, view).length > 0
    if (isRemoved(key) || isRemoved(person) || this.personLevel(person, view) === NONE) return NONE
    if (key === person) return TRUST.confirmed
    return this.#level(this.given.get(claimOf(person, key)), this.#capsOf(person, key), view)
  }

  /** The changes that removed this key alone. */
  removalsOf(person: string, key: string, view: Viewpoint): Entry[] {
    return this.#capsOf(claimOf(person, key)).flatMap(({ entry }) => (view.takes(entry) ? entry : []))
  }

  /** With a `key`, as far as no removal of that key caps it: one that fell does so in `despiteFallenRemovals`. */
  personRole(environment: string, person: string, view: Viewpoint, key?: string): number {
    const subject = `${environment} ${person}`
    const given = this.given.get(subject)
    if (!given) return NONE
    const standing = this.personLevel(person, view.members ?? view)
    if (standing === NONE) return NONE
    const caps = this.#capped.get(subject)?.concat(this.#capped.get(person) ?? NO_TERMS) ?? this.#capped.get(person)
    const losses = key && this.#capsOf(claimOf(person, key)).filter(({ entry }) => !isReplacement(entry.change))
    const level = this.#level(given, losses ? losses.concat(caps ?? NO_TERMS) : caps, view)
    return standing === STANDING.token ? Math.min(level, ROLE_LEVEL.read) : level
  }

  roleLevel(environment: string, key: string, view: Viewpoint, whose?: string): number {
    const claimants = this.claimants.get(key)
    if (!claimants) return this.personRole(environment, key, view)
    let best = NONE
    for (const person of whose ? [whose] : claimants) {
      const trust = this.trust(person, key, view.members ?? view)
      if (trust === NONE) continue
      let level = this.personRole(environment, person, view, key)
      if (trust === TRUST.unconfirmed) {
        const given = this.given.get(`${environment} ${claimOf(person, key)}`)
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
      (this.given.get(subject) ?? NO_TERMS).filter((each) => view.gives(each.entry))
    const name = this.names.get(environment)
    const confirmations = additions(claimOf(person, member)).filter(({ level }) => level === TRUST.confirmed)
    // What was written since it went back to the first key is closed to the keys of before.
    const isClosed = (entry: Entry) =>
      'restores' in entry.change && !confirmations.some((each) => this.before(entry, each.entry))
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
      ![...this.given].some(isShared)
    )
  }

  #capsOf(...subjects: string[]): Term[] {
    const caps = subjects.flatMap((subject) => this.#capped.get(subject) ?? NO_TERMS)
    this.#spend(caps.length + 1)
    return caps
  }

  #spend(steps: number): void {
    this.stepsLeft -= steps
    if (this.stepsLeft >= 0) return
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
        if (cap.level < level && !this.before(cap.entry, grant.entry) && view.takes(cap.entry)) level = cap.level
      }
      best = Math.max(best, level)
    }
    return best
  }

  protected before(earlier: Entry, later: Entry): boolean {
    if (earlier.record === later.record) return earlier.index < later.index
    return this.ancestry.reaches(later.record.id, earlier.record.id)
  }

  /** Whether the key that a claim names was known to be a member of another name. */
  protected isAnothers(
    claim: Entry,
    { person = '', member }: { person?: string | undefined; member: string },
  ): boolean {
    const namesOf = (subject: string) =>
      (this.given.get(subject) ?? NO_TERMS).flatMap(({ entry }) =>
        'name' in entry.change && this.before(entry, claim) ? entry.change.name : [],
      )
    const own = namesOf(person)
    return namesOf(member).some((name) => !own.includes(name))
  }

  protected isHuman(person: string, view: Viewpoint): boolean {
    const given = this.given.get(person)?.filter(({ entry: { change } }) => 'kind' in change && isHuman(change.kind))
    return this.#level(given, this.#capped.get(person), view) !== NONE
  }

  #claim(person: string, key: string): string {
    this.claimants.set(key, (this.claimants.get(key) ?? new Set([key])).add(person))
    return claimOf(person, key)
  }

  #grant(entry: Entry, environment: string, member: string, role: Role): void {
    append(this.given, `${environment} ${member}`, { entry, level: ROLE_LEVEL[role] })
  }

  #index(entry: Entry): void {
    const { record, index, change } = entry
    this.entries.push(entry)
    switch (change.do) {
      case 'add-member': {
        if (change.person) {
          const level = change.confirmed ? TRUST.confirmed : TRUST.unconfirmed
          append(this.given, this.#claim(change.person, change.member), { entry, level })
          break
        }
        const level = change.kind === 'token' ? STANDING.token : change.admin ? STANDING.admin : STANDING.person
        append(this.given, change.member, { entry, level })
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
        this.names.set(id, change.name)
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
