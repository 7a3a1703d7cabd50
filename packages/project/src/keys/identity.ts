import { CoffretError } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { type AccessLog, type Environment, step, type Task } from '@coffret/vault/internal'
import type { Context, Identity } from '../context.js'
import { type KeySource, keySources, opensUnasked, type UnusableKey, unlockedSources } from './key-sources.js'
import { noMember } from './no-member.js'
import {
  forgetFailures,
  type LockedKey,
  mayRecover,
  openOne,
  openSome,
  recoveryKey,
  recoveryPhrase,
  wrongPassphrase,
} from './opening.js'

/** What a key is wanted for, where the user has several that are members. */
export interface Need {
  environments: readonly Environment[]
  /** A writer is preferred, though a reader will do. */
  toWrite?: boolean
}

const [BEST, READS_ONLY, UNFIT] = [0, 1, 2]

function fitness(log: AccessLog, fingerprint: string, need: Need | undefined): number {
  const may = (role: 'read' | 'write') => need?.environments.every((each) => log.may(fingerprint, role, each)) ?? true
  if (!may('read')) return UNFIT
  return need?.toWrite && !may('write') ? READS_ONLY : BEST
}

/** Whether one member may do all that another may. */
function covers(log: AccessLog, { publicKey: a }: KeySource, { publicKey: b }: KeySource): boolean {
  if (!a || !b || (log.members.get(b.fingerprint)?.admin && !log.members.get(a.fingerprint)?.admin)) return false
  return log.environments.every((each) =>
    (['read', 'write', 'owner'] as const).every(
      (role) => log.may(a.fingerprint, role, each) || !log.may(b.fingerprint, role, each),
    ),
  )
}

const identityOf = (key: PrivateKey, { source, protection }: KeySource): Identity => ({
  key,
  source,
  wasLocked: protection === 'passphrase',
})

/** One search through the user's keys, with what it has met on the way. */
class Search {
  readonly passedOver: (KeySource | UnusableKey)[] = []
  readonly failures: LockedKey[] = []
  /** Protected PEM files, which hide whose they are. */
  readonly anonymous: KeySource[] = []
  /** A member was named and does not open. Nobody else acts in their place. */
  isBarred = false

  constructor(
    readonly context: Context,
    readonly log: AccessLog,
  ) {}

  isMember({ publicKey }: Pick<KeySource, 'publicKey'>): boolean {
    return !!publicKey && this.log.members.has(publicKey.fingerprint)
  }

  /** The keys that are members, and named ones that may be. */
  *#candidates(): Generator<KeySource> {
    for (const each of keySources(this.context)) {
      if ('file' in each && (each.publicKey ? this.isMember(each) : each.named)) yield each
      else if ('file' in each && !each.publicKey) this.anonymous.push(each)
      else this.passedOver.push(each)
    }
    yield* unlockedSources(this.context).filter((each) => this.isMember(each))
  }

  *#open(candidate: KeySource): Task<Identity | undefined> {
    const key = yield* openOne(this.context, candidate)
    if (key instanceof CoffretError) this.failures.push(key)
    else if (this.isMember(key)) return identityOf(key, candidate)
    this.passedOver.push(candidate)
    return undefined
  }

  /** A named key is the user's own choice. Of the others, the first that is fit for the need. */
  *amongKeys(need: Need | undefined): Task<Identity | undefined> {
    const { context, log } = this
    const lesser: { candidate: KeySource; rank: number }[] = []
    const asks = (each: KeySource) => !opensUnasked(each) && !context.env.COFFRET_PASSPHRASE
    // A key that asks nothing goes before those that do, unless the command may need a right that only they have.
    const goesFirst = (each: KeySource) =>
      !asks(each) &&
      ((need && !need.toWrite) || lesser.every(({ candidate, rank }) => rank !== BEST || covers(log, each, candidate)))
    for (const candidate of this.#candidates()) {
      const { named, publicKey } = candidate
      const rank = named || !publicKey ? BEST : fitness(log, publicKey.fingerprint, need)
      if (rank !== BEST || !(named || goesFirst(candidate))) {
        lesser.push({ candidate, rank })
        continue
      }
      const identity = yield* this.#open(candidate)
      if (identity) return identity
      this.isBarred = this.failures.length > 0 && named && !!publicKey
      if (this.isBarred) return undefined
    }
    for (const { candidate, rank } of lesser.sort((a, b) => a.rank - b.rank)) {
      // "You may not read this" would be untrue while a key that may is only locked.
      if (rank === UNFIT && this.failures.length > 0) break
      const identity = yield* this.#open(candidate)
      if (identity) return identity
    }
    return undefined
  }

  *amongAnonymous(): Task<Identity | undefined> {
    for (let left = this.anonymous; left.length > 0; ) {
      const opened = yield* openSome(this.context, left)
      if (opened instanceof CoffretError) return void this.failures.push(opened)
      const member = opened.find(({ key }) => this.isMember(key))
      if (member) return identityOf(member.key, member.candidate)
      this.passedOver.push(...opened.map(({ candidate }) => candidate))
      left = left.filter((each) => !this.passedOver.includes(each))
    }
    return undefined
  }

  *amongRecoveries(): Task<Identity | undefined> {
    const { context, log, failures } = this
    const members = mayRecover(context, failures) ? [...log.members.values()].filter(({ kdf }) => kdf) : []
    const what = members.map(({ name }) => `the member ${name}`).join(' or ')
    for (let wrong = 0; members.length > 0; wrong++) {
      const phrase = yield* recoveryPhrase(context, what, wrong)
      if (phrase === undefined) return void (wrong > 0 && failures.push(wrongPassphrase(what)))
      for (const { kdf } of members) {
        const key = kdf && (yield* step(() => recoveryKey(context, phrase, kdf)))
        if (!key || !this.isMember(key)) continue
        if (!context.env.COFFRET_PASSPHRASE) context.offerUnlock?.()
        return { key, source: 'passphrase', wasLocked: true }
      }
    }
    return undefined
  }
}

/** The first of the user's keys that is a member and meets the need, or failing that, the first that is a member. */
export function* identify(context: Context, log: AccessLog, need?: Need): Task<Identity> {
  const rankOf = ({ key }: Identity) => fitness(log, key.publicKey.fingerprint, need)
  const { identity } = context
  const known = identity && log.members.has(identity.key.publicKey.fingerprint) ? identity : undefined
  if (known && rankOf(known) === BEST) return known

  const search = new Search(context, log)
  let found = yield* search.amongKeys(need)
  if (known) {
    const isKept = !found || rankOf(known) <= rankOf(found)
    if (isKept && (found || rankOf(known) !== UNFIT || search.failures.length === 0)) return known
  } else if (!search.isBarred) found ??= (yield* search.amongAnonymous()) ?? (yield* search.amongRecoveries())
  if (!found) {
    forgetFailures(context)
    const hasRecovery = [...log.members.values()].some(({ kdf }) => kdf)
    throw search.failures[0] ?? noMember(context, search.passedOver, { log, hasRecovery })
  }
  for (const each of known ? [] : search.passedOver) {
    if ('named' in each && each.named) context.warn(`${each.source} does not open this project; using ${found.source}`)
  }
  context.identity = found
  return found
}

/** The user's keys that are members, as far as that shows without opening any. */
export function memberKeys(context: Context, log: AccessLog): KeySource[] {
  const members = new Map<string, KeySource>()
  for (const each of [...keySources(context), ...unlockedSources(context)]) {
    const fingerprint = ('file' in each && each.publicKey?.fingerprint) || ''
    if ('file' in each && log.members.has(fingerprint) && !members.has(fingerprint)) members.set(fingerprint, each)
  }
  const asks = (each: KeySource) => Number(!each.named && !opensUnasked(each))
  return [...members.values()].sort((a, b) => asks(a) - asks(b))
}
