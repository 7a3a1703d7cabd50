import { CoffretError } from '@coffret/base'
import { type PrivateKey, parseKdf } from '@coffret/crypto'
import { runTask } from '@coffret/vault/internal'
import type { Context } from '../../context.js'
import { lockedKey, passphraseOnce, recoveryKey, tryPassphrase } from '../../keys/identity.js'
import { type KeySource, keySources } from '../../keys/key-sources.js'

const MOST_RECOVERIES = 16

export interface KeySearch {
  /** The fingerprint that the server took last time. */
  remembered?: string | undefined
  /** Asks the server how recovery members' keys are made. */
  recoveries(): Promise<object[]>
}

/**
 * The keys to sign with until the server takes one, since it shows its access log only to members. Those that need no
 * passphrase come before those that do, and one passphrase is asked for at most. Returns why none would do.
 */
export async function* signingKeys(context: Context, search: KeySearch): AsyncGenerator<PrivateKey, CoffretError> {
  const tried: string[] = []
  const stillLocked: string[] = []
  let passphrase: string | undefined
  let hasOpened = false

  async function* open(candidates: readonly KeySource[]) {
    for (const candidate of candidates) {
      const { source, file } = candidate
      if (file.locked)
        passphrase = await runTask(passphraseOnce(context, candidates.map((each) => each.source).join(' or ')))
      const key = file.locked ? passphrase !== undefined && tryPassphrase(context, candidate, passphrase) : file.open()
      ;(key ? tried : stillLocked).push(source)
      hasOpened ||= file.locked && !!key
      if (key) yield key
    }
  }

  const later: KeySource[] = []
  for (const candidate of keySources(context)) {
    if ('error' in candidate) tried.push(candidate.error.reason)
    else if (
      candidate.named ||
      (search.remembered ? candidate.publicKey?.fingerprint === search.remembered : !candidate.file.locked)
    ) {
      yield* open([candidate])
    } else later.push(candidate)
  }
  yield* open(later.filter(({ file }) => !file.locked))
  yield* open(later.filter(({ file }) => file.locked))

  // A key made from the passphrase of a key file would let the server guess that passphrase.
  const recoveries = hasOpened ? [] : (await search.recoveries()).slice(0, MOST_RECOVERIES).map(parseKdf)
  if (recoveries.length > 0) passphrase = await runTask(passphraseOnce(context, 'a recovery member'))
  if (recoveries.length > 0 && passphrase !== undefined) {
    stillLocked.push('a recovery member')
    for (const kdf of recoveries) yield await recoveryKey(context, passphrase, kdf)
  }

  if (stillLocked.length > 0) return lockedKey(stillLocked.join(' or '), passphrase !== undefined)
  return new CoffretError(
    'no-access',
    tried.length > 0
      ? `none of your keys is a member of this project (tried ${tried.slice(0, 6).join('; ')})`
      : 'found no key in COFFRET_KEY, COFFRET_IDENTITY or ~/.ssh',
    'Run `coffret device register` and ask an admin to approve it, or set COFFRET_KEY to a token.' +
      (recoveries.length > 0 ? ' A recovery passphrase goes in COFFRET_PASSPHRASE.' : ''),
  )
}
