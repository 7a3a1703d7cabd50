import type { Kdf } from '@coffret/crypto'
import { layersDownTo, type Place, placeName } from '../names.js'
import { Ancestry } from './ancestry.js'
import { type AccessRecord, createdId, type MemberKind, type Role } from './changes.js'
import { type Entry, isRemoval, NONE, Rights, ROLE_LEVEL, STANDING, type Viewpoint } from './rights.js'

export interface Member {
  name: string
  fingerprint: string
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
  /** Named after the member who created it. */
  personal: boolean
}

/** An environment that was deleted, or whose creation was ignored. */
export interface GoneEnvironment extends Environment {
  wasDeleted: boolean
}

/** As if no change had fallen. */
const AS_MEANT: Viewpoint = { gives: () => true, takes: () => true }
const EVER: Viewpoint = { gives: () => true, takes: () => false }

const MOST_REMEMBERED = 16
const ROLES = [undefined, 'read', 'write', 'owner'] as const

/** Who is a member and who may do what, from records whose signatures have been checked. */
export class AccessLog {
  /** Current members, by fingerprint. */
  readonly members = new Map<string, Member>()
  /** Everyone the log has ever named, so that history can show its authors. */
  readonly everyone = new Map<string, Member>()
  readonly environments: Environment[]
  readonly gone: GoneEnvironment[]
  readonly #ancestry: Ancestry
  readonly #rights: Rights
  /** Every environment that was ever created, with the record that did it. */
  readonly #origins = new Map<Environment, string>()
  readonly #earlier = new Map<string, AccessLog>()

  /** `records` are the heads and all their ancestors, parents first. */
  constructor(
    readonly heads: readonly string[],
    readonly records: readonly AccessRecord[],
  ) {
    this.#ancestry = new Ancestry(records)
    this.#rights = new Rights(records, this.#ancestry)
    const created = new Map<string, Environment>()
    const ignored: Environment[] = []
    const deleted = new Set<string>()
    for (const entry of this.#rights.entries) {
      const { record, index, change } = entry
      const stands = this.#rights.standing.has(entry)
      if (change.do === 'add-member') {
        const { member: fingerprint, name, key, kind, kdf } = change
        if (!stands && this.everyone.has(fingerprint)) continue
        const level = this.#rights.memberLevel(fingerprint, this.#rights.now)
        const member = { name, fingerprint, key, kind, kdf, admin: level === STANDING.admin, time: record.time }
        this.everyone.set(fingerprint, member)
        if (stands && level !== NONE) this.members.set(fingerprint, member)
      } else if (change.do === 'create-environment') {
        const id = createdId(record.id, index)
        const { name, layer, joins = '' } = change
        const personal = this.everyone.get(record.author)?.name === name
        const family = created.get(joins)?.family ?? id
        const environment = { id, name, layer, family, creator: record.author, personal }
        if (stands) {
          created.set(id, environment)
          this.#origins.set(environment, record.id)
        } else ignored.push(environment)
      } else if (stands && change.do === 'delete-environment') {
        deleted.add(change.environment)
      }
    }
    this.environments = [...created.values()].filter(({ id }) => !deleted.has(id))
    this.gone = [...created.values(), ...ignored]
      .filter(({ id }) => deleted.has(id) || !created.has(id))
      .map((each) => ({ ...each, wasDeleted: deleted.has(each.id) }))
  }

  /** Changes that neither stand nor fall, as when two admins remove each other. */
  get disputed(): readonly Entry[] {
    return this.#rights.disputed
  }

  /** Changes that have no effect, since their author's right was taken by someone who had not seen them. */
  get fallen(): Entry[] {
    const { entries, standing, disputed } = this.#rights
    return standing.size === entries.length
      ? []
      : entries.filter((entry) => !standing.has(entry) && !disputed.includes(entry))
  }

  nameOf(fingerprint: string): string {
    return this.everyone.get(fingerprint)?.name ?? fingerprint
  }

  roleOf(environment: Environment, member: string): Role | undefined {
    return ROLES[this.#rights.roleLevel(environment.id, member, this.#rights.now)]
  }

  may(member: string, role: Role, environment: Environment): boolean {
    return this.#rights.roleLevel(environment.id, member, this.#rights.now) >= ROLE_LEVEL[role]
  }

  /** The role that someone would have if no change had fallen. It gives no right: it says what there is to adopt. */
  meantRole(environment: Environment, member: string): Role | undefined {
    return ROLES[this.#rights.roleLevel(environment.id, member, AS_MEANT)]
  }

  isMeantMember(member: string): boolean {
    return this.#rights.memberLevel(member, AS_MEANT) !== NONE
  }

  /** The role that standing grants hold ready for someone whose membership fell. */
  waitingRole(environment: Environment, member: string): Role | undefined {
    return ROLES[this.#rights.roleLevel(environment.id, member, { ...this.#rights.now, members: AS_MEANT })]
  }

  /** Whether someone had this role at any time, on any branch. */
  everHad(member: string, role: Role, environment: Environment): boolean {
    return this.#rights.roleLevel(environment.id, member, EVER) >= ROLE_LEVEL[role]
  }

  /** The changes that stand, in order; with `after`, only those made by someone who had seen that one. */
  standing(after?: Entry): Entry[] {
    return [...this.#rights.standing].filter(
      ({ record }) => !after || this.#ancestry.reaches(record.id, after.record.id),
    )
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
      const then = (entry: Entry) => this.#rights.standing.has(entry) && this.#ancestry.reaches(record, entry.record.id)
      return this.#rights.roleLevel(other.id, made.creator, { gives: then, takes: then }) >= ROLE_LEVEL.write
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
    for (const entry of this.#rights.standing) {
      const { change, record } = entry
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
    const { standing } = this.#rights
    const seen = (entry: Entry) => this.#ancestry.within(position, entry.record.id)
    const level = this.#rights.roleLevel(environment.id, author, {
      gives: (entry) => standing.has(entry) && seen(entry),
      takes: (entry) => standing.has(entry) && (seen(entry) || isUnpinned(entry)),
    })
    return level >= ROLE_LEVEL.write
  }

  /** The readers who would not be, if the removals that have fallen had stood. */
  revivedReaders(environment: Environment): Member[] {
    if (!this.fallen.some(({ change }) => isRemoval(change))) return []
    const view = this.#rights.despiteFallenRemovals()
    return this.holders(environment, 'read').filter(
      ({ fingerprint }) => this.#rights.roleLevel(environment.id, fingerprint, view) === NONE,
    )
  }

  /** A change in words, such as "alice removed bob". */
  describe({ record, change }: Entry): string {
    const author = this.nameOf(record.author)
    if (change.do === 'add-member') return `${author} added ${change.name}`
    if (change.do === 'remove-member') return `${author} removed ${this.nameOf(change.member)}`
    if (change.do === 'create-environment') return `${author} created ${placeName(change)}`
    const environment = [...this.environments, ...this.gone].find(({ id }) => id === change.environment)
    const place = environment ? placeName(environment) : 'an environment'
    if (change.do === 'delete-environment') return `${author} deleted ${place}`
    const member = this.nameOf(change.member)
    return change.do === 'grant'
      ? `${author} granted ${place} to ${member}`
      : `${author} revoked ${place} from ${member}`
  }
}
