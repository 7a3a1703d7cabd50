import type { Kdf } from '@coffret/crypto'
import { layersDownTo, type Place, placeName } from '../names.js'
import { Ancestry } from './ancestry.js'
import { type AccessRecord, createdId, formatOf, type MemberKind, type Role } from './changes.js'
import { type Entry, EVER, isReplacement, NONE, ROLE_LEVEL, STANDING, TRUST, type Viewpoint } from './levels.js'
import { isRemoval, Rights } from './rights.js'

/** One key. Its name, its roles and whether it is an admin's are those of its person. */
export interface Member {
  name: string
  fingerprint: string
  /** The fingerprint of the person's first key, by which the log knows them. */
  person: string
  /** For a first key, the person's name. */
  keyName: string
  /** False for a key that an admin added for someone else, until one of their own keys confirms it. */
  confirmed: boolean
  /** The key that signed it in. */
  addedBy: string
  /** The public key as an SSH line. */
  key: string
  kind: MemberKind
  admin: boolean
  /** When the member was added. */
  time: string
  /** How a recovery member's key comes from its passphrase. */
  kdf?: Kdf | undefined
}

export interface Environment extends Place {
  id: string
  /** Layers load together only if they share this: each was joined to another by someone who could write it. */
  family: string
  creator: string
  /** The person whose key created it, or to whom it was restored. */
  person: string
  /** Named after the member who created it. */
  personal: boolean
}

/** An environment that was deleted, or whose creation was ignored. */
export interface GoneEnvironment extends Environment {
  wasDeleted: boolean
}

type Addition = Entry & { change: Extract<Entry['change'], { do: 'add-member' }> & { person: string } }

/** As if no change had fallen. */
const AS_MEANT: Viewpoint = { gives: () => true, takes: () => true }

const MOST_REMEMBERED = 16
const ROLES = [undefined, 'read', 'write', 'owner'] as const

/** Who is a member and who may do what, from records whose signatures have been checked. */
export class AccessLog {
  /** Current members, by fingerprint. */
  readonly members = new Map<string, Member>()
  /** Current people, tokens and passphrases, each with one of their keys: a confirmed one, if there is any. */
  readonly people = new Map<string, Member>()
  /** Everyone the log has ever named, so that history can show its authors. */
  readonly everyone = new Map<string, Member>()
  readonly environments: Environment[]
  readonly gone: GoneEnvironment[]
  readonly #ancestry: Ancestry
  /** Not `#rights`: the library's build makes a call of each use of such a field, and these are many. */
  private readonly rights: Rights
  /** Every environment that was ever created, with the record that did it. */
  readonly #origins = new Map<Environment, string>()
  /** By person. Their first key may since have become someone else's. */
  readonly #names = new Map<string, string>()
  readonly #contested = new Set<string>()
  readonly #earlier = new Map<string, AccessLog>()

  /** `records` are the heads and all their ancestors, parents first. */
  constructor(
    readonly heads: readonly string[],
    readonly records: readonly AccessRecord[],
  ) {
    this.#ancestry = new Ancestry(records)
    this.rights = new Rights(records, this.#ancestry)
    const created = new Map<string, Environment>()
    const ignored: Environment[] = []
    const deleted = new Set<string>()
    const further = new Map<string, Addition[]>()
    const adders = new Map<string, string>()
    for (const entry of this.rights.entries) {
      const { record, index, change } = entry
      const stands = this.rights.standing.has(entry)
      if (change.do === 'add-member' && change.person) {
        further.set(change.member, [...(further.get(change.member) ?? []), entry as Addition])
      } else if (change.do === 'add-member') {
        const { member: fingerprint, name, key, kind, kdf } = change
        if (!stands && this.everyone.has(fingerprint)) continue
        const level = this.rights.memberLevel(fingerprint, this.rights.now, fingerprint)
        const member = {
          name,
          fingerprint,
          person: fingerprint,
          keyName: name,
          confirmed: true,
          addedBy: adders.get(fingerprint) ?? record.author,
          key,
          kind,
          kdf,
          admin: level === STANDING.admin,
          time: record.time,
        }
        this.everyone.set(fingerprint, member)
        this.#names.set(fingerprint, name)
        if (stands) adders.set(fingerprint, member.addedBy)
        if (stands && level !== NONE) this.members.set(fingerprint, member)
      } else if (change.do === 'create-environment') {
        const id = createdId(record.id, index)
        const { name, layer, joins = '', person = record.author } = change
        const isTheirs =
          !change.person || this.rights.trust(person, record.author, this.#past(record.id)) === TRUST.confirmed
        const personal = isTheirs && this.everyone.get(person)?.name === name
        const family = created.get(joins)?.family ?? id
        const environment = { id, name, layer, family, creator: record.author, person, personal }
        if (stands) {
          created.set(id, environment)
          this.#origins.set(environment, record.id)
        } else ignored.push(environment)
      } else if (stands && change.do === 'delete-environment') {
        deleted.add(change.environment)
      } else if (stands && change.do === 'remove-member') {
        if (!change.person) adders.delete(change.member)
      } else if (stands && change.do === 'grant' && change.restores) {
        Object.assign(created.get(change.environment) ?? {}, { person: change.member })
      }
    }
    for (const [key, additions] of further) this.#enrol(key, additions)
    for (const member of this.members.values()) {
      if (!this.people.get(member.person)?.confirmed) this.people.set(member.person, member)
    }
    this.environments = [...created.values()].filter(({ id }) => !deleted.has(id))
    this.gone = [...created.values(), ...ignored]
      .filter(({ id }) => deleted.has(id) || !created.has(id))
      .map((each) => ({ ...each, wasDeleted: deleted.has(each.id) }))
  }

  /**
   * Says whose a further key is. Anyone can claim a public key, so a claim yields to the key's own membership and to an
   * earlier claim. Of two that did not know of each other, neither is believed.
   */
  #enrol(fingerprint: string, additions: Addition[]): void {
    const { now, standing } = this.rights
    const trustOf = (person: string) => this.rights.trust(person, fingerprint, now)
    const live = additions.filter((each) => standing.has(each) && trustOf(each.change.person) !== NONE)
    if (this.everyone.has(fingerprint) && (live.length === 0 || trustOf(fingerprint) !== NONE)) return
    const [{ change, record } = additions[0] as Addition] = live
    const isContested = live.some(
      (each) => each.change.person !== change.person && !this.#ancestry.reaches(each.record.id, record.id),
    )
    const person = isContested ? fingerprint : change.person
    const member: Member = {
      name: (!isContested && this.#names.get(person)) || fingerprint,
      fingerprint,
      person,
      keyName: change.name,
      confirmed: live[0] ? trustOf(person) === TRUST.confirmed : additions.some((each) => each.change.confirmed),
      addedBy: record.author,
      key: change.key,
      kind: change.kind,
      admin: this.rights.memberLevel(fingerprint, now, isContested ? undefined : person) === STANDING.admin,
      time: record.time,
    }
    this.everyone.set(fingerprint, member)
    if (live[0]) this.members.set(fingerprint, member)
    if (isContested) this.#contested.add(fingerprint)
  }

  /** What stands of the changes that a record had seen. */
  #past(record: string): Viewpoint {
    const counts = (entry: Entry) => this.rights.standing.has(entry) && this.#ancestry.reaches(record, entry.record.id)
    return { gives: counts, takes: counts }
  }

  /** The highest format among the records. */
  get format(): number {
    return this.records.some(({ changes }) => formatOf(changes) === 2) ? 2 : 1
  }

  personOf(key: string): string {
    return this.everyone.get(key)?.person ?? key
  }

  keysOf(person: string): Member[] {
    return [...this.members.values()].filter((each) => each.person === person)
  }

  /** How a key ended, if it was removed alone. */
  fateOf(key: string, person = this.personOf(key)): 'lost' | 'replaced' | undefined {
    const removals = this.rights.removalsOf(person, key, this.rights.now)
    if (removals.length === 0) return undefined
    return removals.every(({ change }) => isReplacement(change)) ? 'replaced' : 'lost'
  }

  /** The role of a person, which each of their confirmed keys has. See `meantRole` and `waitingRole` for the others. */
  personRole(environment: Environment, person: string, as: 'now' | 'meant' | 'waiting' = 'now'): Role | undefined {
    const { now } = this.rights
    const view = as === 'now' ? now : as === 'meant' ? AS_MEANT : { ...now, members: AS_MEANT }
    return ROLES[this.rights.personRole(environment.id, person, view)]
  }

  /** Everyone's role, by person: what a copy of the environment is created with. */
  rolesIn(environment: Environment): [person: string, role: Role][] {
    return [...this.people.keys()].flatMap((person) => {
      const role = this.personRole(environment, person)
      return role ? [[person, role] as [string, Role]] : []
    })
  }

  /** The layers of a personal environment that this person lost by being removed, and may have back. */
  restorable(person: string): Environment[] {
    const { now } = this.rights
    return this.environments.filter(
      (each) => each.personal && !this.personRole(each, person) && this.rights.mayRestore(each.id, person, now),
    )
  }

  /** Changes that neither stand nor fall, as when two admins remove each other. */
  get disputed(): readonly Entry[] {
    return this.rights.disputed
  }

  /** Changes that have no effect, since their author's right was taken by someone who had not seen them. */
  get fallen(): Entry[] {
    const { entries, standing, disputed } = this.rights
    return standing.size === entries.length
      ? []
      : entries.filter((entry) => !standing.has(entry) && !disputed.includes(entry))
  }

  /** Records with a change that does not stand on its author's right alone. One that is so in its own past is forged. */
  get doubtful(): Set<AccessRecord> {
    return new Set([...this.fallen, ...this.disputed, ...this.rights.settled].map(({ record }) => record))
  }

  /** The name of a key's person. A lost key is told apart from them for as long as they stay. */
  nameOf(fingerprint: string): string {
    const member = this.everyone.get(fingerprint)
    if (!member) return fingerprint
    const isStray =
      !this.members.has(fingerprint) && this.people.has(member.person) && this.fateOf(fingerprint) === 'lost'
    return isStray ? `${member.name} (removed key ${member.keyName})` : member.name
  }

  /** Whom to hold to a signature. An unconfirmed key may be the admin's who added it. */
  signerOf(fingerprint: string): string {
    const member = this.everyone.get(fingerprint)
    return member && !member.confirmed ? `${member.name} (unconfirmed key ${member.keyName})` : this.nameOf(fingerprint)
  }

  /** A key has the roles of the person it is listed under, so that nobody lends theirs to it unseen. */
  #levelOf(environment: Environment, key: string): number {
    const whose = this.#contested.has(key) ? undefined : this.personOf(key)
    return this.rights.roleLevel(environment.id, key, this.rights.now, whose)
  }

  roleOf(environment: Environment, member: string): Role | undefined {
    return ROLES[this.#levelOf(environment, member)]
  }

  may(member: string, role: Role, environment: Environment): boolean {
    return this.#levelOf(environment, member) >= ROLE_LEVEL[role]
  }

  /** The role that someone would have if no change had fallen. It gives no right: it says what there is to adopt. */
  meantRole(environment: Environment, member: string): Role | undefined {
    return ROLES[this.rights.roleLevel(environment.id, member, AS_MEANT)]
  }

  isMeantMember(member: string): boolean {
    return this.rights.memberLevel(member, AS_MEANT) !== NONE
  }

  /** Whether a further key would be its person's if no change had fallen, and is not, or not as fully. */
  lacksMeantTrust(person: string, key: string): boolean {
    return this.rights.trust(person, key, AS_MEANT) > this.rights.trust(person, key, this.rights.now)
  }

  /** The role that standing grants hold ready for someone whose membership fell. */
  waitingRole(environment: Environment, member: string): Role | undefined {
    return ROLES[this.rights.roleLevel(environment.id, member, { ...this.rights.now, members: AS_MEANT })]
  }

  /** Whether someone had this role at any time, on any branch. */
  everHad(member: string, role: Role, environment: Environment): boolean {
    return this.rights.roleLevel(environment.id, member, EVER) >= ROLE_LEVEL[role]
  }

  /** The changes that stand, in order; with `after`, only those made by someone who had seen that one. */
  standing(after?: Entry): Entry[] {
    return [...this.rights.standing].filter(
      ({ record }) => !after || this.#ancestry.reaches(record.id, after.record.id),
    )
  }

  /** The unconfirmed keys that read here, which may be held by the admin who added them. */
  unconfirmedIn(environment: Environment): Member[] {
    return this.holders(environment, 'read').filter(({ confirmed }) => !confirmed)
  }

  /** Members who hold this role or a higher one. */
  holders(environment: Environment, role: Role): Member[] {
    return [...this.members.values()].filter(({ fingerprint }) => this.may(fingerprint, role, environment))
  }

  contains(position: readonly string[]): boolean {
    return position.length > 0 && position.every((id) => this.#ancestry.has(id))
  }

  /**
   * Whether two layers may load one over the other: whoever added one could write the other. Without this, the writer
   * of one folder's layer could put values into any other folder.
   */
  areLinked(upper: Environment, lower: Environment): boolean {
    const consents = (made: Environment, other: Environment) => {
      const [record = '', otherRecord = ''] = [made, other].map((each) => this.#origins.get(each))
      if (this.#ancestry.reaches(otherRecord, record) || this.may(made.creator, 'write', other)) return true
      return this.rights.roleLevel(other.id, made.creator, this.#past(record)) >= ROLE_LEVEL.write
    }
    const areAdjacent = (a: Environment, b: Environment) => a.family === b.family && consents(a, b) && consents(b, a)
    if (areAdjacent(upper, lower)) return true
    // A layer that lay between them, and has been deleted, may have been the link.
    const linked = [upper]
    for (const folder of layersDownTo(lower.layer).filter(({ length }) => length > upper.layer.length)) {
      const here = [...this.#origins.keys()].filter(({ layer }) => layer === folder)
      linked.push(...here.filter((each) => linked.some((above) => areAdjacent(above, each))))
    }
    return linked.includes(lower)
  }

  /** The log as it stood at some of its records. */
  at(position: readonly string[]): AccessLog {
    const name = position.join()
    if (name === this.heads.join()) return this
    const log =
      this.#earlier.get(name) ??
      new AccessLog(
        position,
        this.records.filter(({ id }) => this.#ancestry.within(position, id)),
      )
    if (this.#earlier.size < MOST_REMEMBERED) this.#earlier.set(name, log)
    return log
  }

  /** The removals touching an environment that a writer at `position` had not seen, with the heads each one pinned. */
  removalsAfter(position: readonly string[], environment: Environment): Map<Entry, readonly string[]> {
    const removals = new Map<Entry, readonly string[]>()
    for (const entry of this.rights.standing) {
      const { change, record } = entry
      if (isReplacement(change)) continue
      const pins =
        change.do === 'remove-member'
          ? (change.pins[environment.id] ?? [])
          : change.do === 'revoke' && change.environment === environment.id && change.pins
      if (pins && !this.#ancestry.within(position, record.id)) removals.set(entry, pins)
    }
    return removals
  }

  /** Whether a version signed at `position` stands, given which of the later removals it is not pinned by. */
  accepts(environment: Environment, author: string, position: readonly string[], isUnpinned: (by: Entry) => boolean) {
    const { standing } = this.rights
    const seen = (entry: Entry) => this.#ancestry.within(position, entry.record.id)
    const level = this.rights.roleLevel(environment.id, author, {
      gives: (entry) => standing.has(entry) && seen(entry),
      takes: (entry) => standing.has(entry) && (seen(entry) || isUnpinned(entry)),
    })
    return level >= ROLE_LEVEL.write
  }

  /** The readers who would not be, if the removals that have fallen had stood. */
  revivedReaders(environment: Environment): Member[] {
    if (!this.fallen.some(({ change }) => isRemoval(change))) return []
    const view = this.rights.despiteFallenRemovals()
    return this.holders(environment, 'read').filter(
      ({ fingerprint }) => this.rights.roleLevel(environment.id, fingerprint, view) === NONE,
    )
  }

  /** A change in words, such as "alice removed bob". */
  describe({ record, change }: Entry): string {
    const author = this.signerOf(record.author)
    const nameOf = (person: string) => this.#names.get(person) ?? person
    const keyOf = (person: string, key: string) => `${nameOf(person)}'s key ${this.everyone.get(key)?.keyName ?? key}`
    const whom = ({ person, member }: { person?: string | undefined; member: string }) =>
      person ? keyOf(person, member) : nameOf(member)
    if (change.do === 'add-member') return `${author} added ${change.person ? whom(change) : change.name}`
    if (change.do === 'remove-member') return `${author} ${change.replaced ? 'replaced' : 'removed'} ${whom(change)}`
    if (change.do === 'create-environment') return `${author} created ${placeName(change)}`
    const environment = [...this.environments, ...this.gone].find(({ id }) => id === change.environment)
    const place = environment ? placeName(environment) : 'an environment'
    if (change.do === 'delete-environment') return `${author} deleted ${place}`
    const member = whom(change)
    if ('restores' in change) return `${author} restored ${place} to ${member}`
    return change.do === 'grant'
      ? `${author} granted ${place} to ${member}`
      : `${author} revoked ${place} from ${member}`
  }
}
