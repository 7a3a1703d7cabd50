import { CoffretError, hasCode } from '@coffret/base'
import { type Kdf, keyFromPassphrase, newKdf, type PrivateKey } from '@coffret/crypto'
import { type AccessLog, adminsOf, LIMITS, listNames, step, type Task } from '@coffret/vault/internal'
import type { Context, Identity } from '../context.js'
import { type KeySource, keySources, type UnusableKey } from './key-sources.js'

/** COFFRET_PASSPHRASE, or one prompt; undefined where there is neither. */
export function* passphraseFor(context: Context, what: string): Task<string | undefined> {
  const { env, ask } = context
  if (env.COFFRET_PASSPHRASE) return env.COFFRET_PASSPHRASE
  return ask && ((yield* step(() => ask(`Passphrase for ${what}: `))) || undefined)
}

/** An HTTP vault needs a key before the access log can be read, and the work of opening one is not done twice. */
const unlocking = new WeakMap<
  Context,
  { asked: { passphrase: string | undefined } | undefined; keys: Map<string, PrivateKey>; spent: number }
>()

function unlockingIn(context: Context) {
  const state = unlocking.get(context) ?? { asked: undefined, keys: new Map<string, PrivateKey>(), spent: 0 }
  unlocking.set(context, state)
  return state
}

/** The passphrase of the user's own key, asked for the first time only. */
export function* passphraseOnce(context: Context, what: string): Task<string | undefined> {
  const state = unlockingIn(context)
  state.asked ??= { passphrase: yield* passphraseFor(context, what) }
  return state.asked.passphrase
}

export function tryPassphrase(
  context: Context,
  { source, file }: KeySource,
  passphrase: string,
): PrivateKey | undefined {
  const { keys } = unlockingIn(context)
  const name = JSON.stringify([source, file.publicKey?.line, passphrase])
  try {
    return keys.set(name, keys.get(name) ?? file.open(passphrase)).get(name)
  } catch (error) {
    if (hasCode(error, 'no-access')) return undefined
    throw error
  }
}

const costOf = ({ memoryMiB, passes }: Kdf) => memoryMiB * passes

/** Each stored cost is bounded, but storage says how many there are, so their sum is bounded too. */
export async function recoveryKey(context: Context, passphrase: string, kdf: Kdf): Promise<PrivateKey> {
  const state = unlockingIn(context)
  const name = JSON.stringify([kdf.salt, kdf.memoryMiB, kdf.passes, passphrase])
  const known = state.keys.get(name)
  if (known) return known
  if (state.spent + costOf(kdf) > LIMITS.recoveryMembers * costOf(newKdf())) {
    throw new CoffretError(
      'no-access',
      'the passphrase opens none of the first recovery members, and the others would take too long to try',
      'Check it, use a key, or ask an admin to remove some with `coffret key remove`.',
    )
  }
  const key = await keyFromPassphrase(passphrase, kdf)
  state.spent += costOf(kdf)
  state.keys.set(name, key)
  return key
}

export const lockedKey = (source: string, wasTried: boolean): CoffretError =>
  new CoffretError(
    'no-access',
    wasTried ? `the passphrase does not open ${source}` : `${source} is protected by a passphrase`,
    wasTried ? 'Check it and try again.' : 'Set COFFRET_PASSPHRASE, or run this on a terminal.',
  )

/** The first of the user's keys that is a member. */
export function* identify(context: Context, log: AccessLog): Task<Identity> {
  const isMember = (key: PrivateKey | undefined): key is PrivateKey =>
    !!key && log.members.has(key.publicKey.fingerprint)
  const known = context.identity
  if (known && isMember(known.key)) return known

  const passedOver: (KeySource | UnusableKey)[] = []
  const use = (key: PrivateKey, source: string): Identity => {
    for (const each of passedOver) {
      if ('named' in each && each.named) context.warn(`${each.source} does not open this project; using ${source}`)
    }
    context.identity = { key, source, wasLocked: asked?.passphrase !== undefined }
    return context.identity
  }
  let asked: { passphrase: string | undefined } | undefined
  const passphrase = function* (what: string): Task<string | undefined> {
    asked ??= { passphrase: yield* passphraseOnce(context, what) }
    return asked.passphrase
  }

  let locked: KeySource | undefined
  const anonymous: KeySource[] = []
  for (const candidate of keySources(context)) {
    if ('file' in candidate && !candidate.publicKey && !candidate.named) {
      anonymous.push(candidate)
      continue
    }
    if ('file' in candidate && (!candidate.publicKey || log.members.has(candidate.publicKey.fingerprint))) {
      const words = candidate.file.locked ? yield* passphrase(candidate.source) : undefined
      const key = candidate.file.locked
        ? words === undefined
          ? undefined
          : tryPassphrase(context, candidate, words)
        : candidate.file.open()
      if (isMember(key)) return use(key, candidate.source)
      if (!key) locked ??= candidate
    }
    passedOver.push(candidate)
  }

  const recoveries = [...log.members.values()].filter(({ kdf }) => kdf)
  const openable = [...anonymous.map(({ source }) => source), ...recoveries.map(({ name }) => `the member ${name}`)]
  const words = openable.length > 0 ? yield* passphrase(openable.join(' or ')) : undefined
  if (words !== undefined) {
    for (const candidate of anonymous) {
      const key = tryPassphrase(context, candidate, words)
      if (isMember(key)) return use(key, candidate.source)
    }
    for (const { kdf } of recoveries) {
      const key = kdf && (yield* step(() => recoveryKey(context, words, kdf)))
      if (isMember(key)) return use(key, 'passphrase')
    }
  }
  const stillLocked = locked?.source ?? (words === undefined ? anonymous[0]?.source : openable.join(' or '))
  throw stillLocked
    ? lockedKey(stillLocked, asked?.passphrase !== undefined)
    : notAMember(log, passedOver, recoveries.length > 0)
}

function notAMember(log: AccessLog, tried: readonly (KeySource | UnusableKey)[], hasRecovery: boolean): CoffretError {
  const former = tried.flatMap((each) => ('file' in each && log.everyone.get(each.publicKey?.fingerprint ?? '')) || [])
  const described = tried.map((each) => ('error' in each ? `${each.error.reason}` : each.source))
  const reason = former[0]
    ? `${former[0].name} has been removed from this project`
    : tried.length > 0
      ? `none of your keys is a member of this project (tried ${described.slice(0, 6).join('; ')})`
      : 'found no key in COFFRET_KEY, COFFRET_IDENTITY or ~/.ssh'
  const admins = listNames(adminsOf(log).filter(({ kind }) => kind !== 'recovery')) || 'an admin'
  return new CoffretError(
    'no-access',
    reason,
    `Run \`coffret device register\` and ask ${admins} to approve it, or set COFFRET_KEY to a token.` +
      (hasRecovery ? ' A recovery passphrase goes in COFFRET_PASSPHRASE.' : ''),
  )
}
