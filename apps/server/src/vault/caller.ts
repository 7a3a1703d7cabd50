import { CoffretError } from '@coffret/base'
import type { PublicKey } from '@coffret/crypto'
import {
  type AccessLog,
  type Environment,
  type Member,
  MOVED,
  placeName,
  refOf,
  requireAdmin,
  requireRole,
} from '@coffret/vault/server'
import type { AuditEvent } from '../audit.js'
import { Refusal } from '../refusal.js'
import type { Storage } from './storage.js'

/** `NAME-HASH`, for a key or a ref that belongs to an environment. */
export const folderOf = (name: string): string | undefined => /^(?:versions|files)\/([^/]+)/.exec(name)?.[1]

const folders = new WeakMap<AccessLog, Map<string | undefined, Environment[]>>()

/** The environments whose folder holds this key or ref: several only if branches made namesakes. */
export function environmentsAt(log: AccessLog | undefined, name: string): Environment[] {
  if (!log) return []
  let byFolder = folders.get(log)
  if (!byFolder) {
    byFolder = new Map()
    for (const environment of log.environments) {
      const folder = folderOf(refOf(environment))
      byFolder.set(folder, [...(byFolder.get(folder) ?? []), environment])
    }
    folders.set(log, byFolder)
  }
  return byFolder.get(folderOf(name)) ?? []
}

export interface Standing {
  /** What the access log's ref holds; nothing for a project that is absent or a draft. */
  access: string[]
  log: AccessLog | undefined
  /** The key that is uploading the project. */
  founder: string | undefined
  blocked: ReadonlySet<string>
}

/** The proved sender of a request about one project, and what the access log lets them do. */
export class Caller {
  readonly fingerprint: string
  readonly member: Member | undefined
  readonly isAbsent: boolean

  constructor(
    readonly storage: Storage,
    readonly key: PublicKey,
    readonly address: string,
    readonly standing: Standing,
  ) {
    this.fingerprint = key.fingerprint
    this.member = standing.log?.members.get(this.fingerprint)
    this.isAbsent = !standing.log && !standing.founder
  }

  get log(): AccessLog | undefined {
    return this.standing.log
  }

  get isBlocked(): boolean {
    return this.standing.blocked.has(this.fingerprint)
  }

  /** A member, or the key that is uploading the project. */
  get belongs(): boolean {
    return this.log ? this.member !== undefined : this.standing.founder === this.fingerprint
  }

  /** Moving a project in or out takes every environment's ciphertext: its uploader has that, or an admin once it is frozen. */
  get isMoving(): boolean {
    return this.log ? this.member?.admin === true && this.standing.access.includes(MOVED) : this.belongs
  }

  event(action: string, where?: string, detail?: string): AuditEvent {
    const { fingerprint, address, log } = this
    const [environment] = where ? environmentsAt(log, where) : []
    const actor = log?.everyone.has(fingerprint) ? log.signerOf(fingerprint) : undefined
    return {
      action,
      project: this.storage.project,
      actor,
      fingerprint,
      address,
      environment: environment && placeName(environment),
      detail,
    }
  }

  /** Why this key is turned away from the whole project, if it is. */
  exclusion(): Refusal | undefined {
    const name = this.log?.everyone.get(this.fingerprint)?.name
    if (this.isBlocked) {
      const hint = "The project's owner can unblock it in the dashboard."
      return new Refusal(403, 'blocked', `${name ?? 'this key'} is blocked`, hint)
    }
    if (this.belongs || this.isAbsent) return undefined
    if (!this.log) {
      const hint = 'Finish the upload with that key, or wait a day until it is discarded.'
      return new Refusal(403, 'not-member', 'another key is uploading this project', hint)
    }
    const hint = 'Run `coffret device register` and ask an admin to approve it.'
    return name
      ? new Refusal(403, 'revoked', `${name} has been removed from this project`, hint)
      : new Refusal(403, 'not-member', 'this key is not a member of the project', hint)
  }

  requireAdmin(): void {
    if (this.log) requireAdmin(this.log, this.fingerprint)
  }

  /** Whether the access log itself gives the role in this key's or ref's environment, and in each of its namesakes. */
  holds(role: 'read' | 'write', name: string): boolean {
    const environments = environmentsAt(this.log, name)
    return environments.length > 0 && environments.every((each) => this.log?.may(this.fingerprint, role, each))
  }

  /** Whether this key or ref is in a folder for an environment that is gone, or is not there yet. */
  isUnowned(name: string): boolean {
    return this.log !== undefined && folderOf(name) !== undefined && environmentsAt(this.log, name).length === 0
  }

  /** Throws unless the caller may fetch, or change, this key or ref. The access log and requests have further rules. */
  require(role: 'read' | 'write', given: string): void {
    const { log } = this
    // An environment's turn is its writers' to take.
    const name = role === 'write' ? given.replace(/^turns\/versions-/, 'versions/') : given
    if (!log || this.isMoving || this.holds(role, name)) return
    for (const environment of environmentsAt(log, name)) requireRole(log, this.fingerprint, role, environment)
    // Nothing says any more who could read what an environment has left behind.
    if (role === 'read' && this.isUnowned(name)) this.requireAdmin()
    // What is left belongs to no environment, or to one whose first version precedes the record that creates it.
    if (role === 'write' && this.member?.kind === 'token') {
      throw new CoffretError('no-access', 'a token only reads', "Use a person's key.")
    }
  }

  /**
   * A listing shows what the caller may fetch. Admins also see the ids of all versions, which a move compares, and a
   * reader of one namesake sees those of the whole folder, which deleting it needs.
   */
  seesKey(name: string): boolean {
    const { log, member } = this
    if (this.isMoving || (member?.admin && name.startsWith('versions/'))) return true
    if (this.isUnowned(name)) return member?.admin === true
    const environments = environmentsAt(log, name)
    return environments.length === 0 || environments.some((each) => log?.may(this.fingerprint, 'read', each))
  }
}
