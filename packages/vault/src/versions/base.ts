import { CoffretError } from '@coffret/base'
import { type PrivateKey, parsePublicKey, sign, verify } from '@coffret/crypto'
import type { AccessLog, Environment } from '../access/log.js'
import { commandAt, placeName } from '../names.js'
import type { Task } from '../task.js'
import type { History } from './history.js'
import type { Base, Version } from './version.js'

const CONTEXT = 'coffret-base-v2'

const signedPart = (environment: Environment, { name, family, access }: Omit<Base, 'author' | 'signature'>) =>
  Buffer.from(JSON.stringify([environment.id, name, family, access]))

/**
 * The choice of a base has a signature of its own, since any writer carries it forward. Without one, a writer of
 * development could put production beneath it, and wait for an owner of both to grant or export it.
 */
export function signBase(
  key: PrivateKey,
  log: AccessLog,
  environment: Environment,
  { name, family }: Environment,
): Base {
  const claim = { name, family, access: [...log.heads] }
  const signature = Buffer.from(sign(key, CONTEXT, signedPart(environment, claim))).toString('base64')
  return { ...claim, author: key.publicKey.fingerprint, signature }
}

function isEntitled(log: AccessLog, environment: Environment, { author, family }: Base): boolean {
  const readsBase = log.environments.some((each) => each.family === family && log.may(author, 'read', each))
  return readsBase && log.may(author, 'owner', environment)
}

/** The name of the environment that a layer extends, if it does. Throws unless that choice stands. */
export function baseNamed(log: AccessLog, environment: Environment, bases: readonly Base[]): string | undefined {
  const [base, another] = bases
  if (!base) return undefined
  const place = placeName(environment)
  const extend = (what: string) => commandAt(environment, `env extend ${environment.name} ${what}`)
  const hint = `An owner chooses one with ${extend('BASE')}, or does without with ${extend('--none')}.`
  if (another) {
    const names = bases.map(({ name }) => name).join(' and ')
    throw new CoffretError('conflict', `two branches gave ${place} different bases, ${names}`, hint)
  }
  if (!log.environments.some(({ name, family }) => name === base.name && family === base.family)) {
    throw new CoffretError('not-found', `${place} extends ${base.name}, which has been deleted`, hint)
  }
  const signer = log.everyone.get(base.author)
  const stands =
    signer &&
    verify(parsePublicKey(signer.key), CONTEXT, signedPart(environment, base), Buffer.from(base.signature, 'base64')) &&
    (isEntitled(log, environment, base) ||
      (log.contains(base.access) && isEntitled(log.at(base.access), environment, base)))
  if (stands) return base.name
  throw new CoffretError(
    'integrity',
    `${place} names ${base.name} as its base, but no owner who reads that chose it`,
    hint,
  )
}

const has = (bases: readonly Base[], { family }: Base) => bases.some((each) => each.family === family)

export const sameBases = (a: readonly Base[] = [], b: readonly Base[] = []): boolean =>
  a.length === b.length && a.every((base) => has(b, base))

/** Three-way. More than one is a conflict. */
export const mergeBaseLists = (before: readonly Base[], ours: readonly Base[], theirs: readonly Base[]): Base[] => [
  ...ours.filter((base) => has(theirs, base) || !has(before, base)),
  ...theirs.filter((base) => !has(ours, base) && !has(before, base)),
]

/** The bases of some heads, merged from their headers alone. */
export function* mergeBases(history: History, [first, ...others]: readonly Version[]): Task<Base[]> {
  const merged = first ? [first] : []
  let ours = first?.header.bases ?? []
  for (const next of others) {
    const theirs = next.header.bases ?? []
    if (!sameBases(ours, theirs)) {
      ours = mergeBaseLists(yield* mergeBases(history, (yield* history.compare(merged, [next])).bases), ours, theirs)
    }
    merged.push(next)
  }
  return ours
}
