import { CoffretError } from '@coffret/base'
import { type PrivateKey, parseKdf } from '@coffret/crypto'
import { runTask } from '@coffret/vault/internal'
import type { Context } from '../../context.js'
import { type KeySource, keySources, opensUnasked, type UnusableKey, unlockedSources } from '../../keys/key-sources.js'
import { noMember } from '../../keys/no-member.js'
import {
  forgetFailures,
  type LockedKey,
  mayRecover,
  openSome,
  recoveryKey,
  recoveryPhrase,
  wrongPassphrase,
} from '../../keys/opening.js'
import { ifPossible } from '../../machine/notes.js'

const MOST_RECOVERIES = 16
const RECOVERY = 'a recovery member'

export interface KeySearch {
  /** The fingerprint that the server took last time. */
  remembered?: string | undefined
  /** Asks the server how recovery members' keys are made. */
  recoveries(): Promise<object[]>
}

/**
 * The keys to sign with until the server takes one, since it shows its access log only to members. Those that open
 * with no question come before those that do not. Returns why none would do.
 */
export async function* signingKeys(context: Context, search: KeySearch): AsyncGenerator<PrivateKey, CoffretError> {
  const tried: (KeySource | UnusableKey)[] = []
  const failures: LockedKey[] = []

  async function* open(candidates: readonly KeySource[]) {
    for (let left = candidates; left.length > 0; left = left.filter((each) => !tried.includes(each))) {
      const opened = await runTask(openSome(context, left))
      if (opened instanceof CoffretError) return void failures.push(opened)
      tried.push(...opened.map(({ candidate }) => candidate))
      yield* opened.map(({ key }) => key)
    }
  }

  const later: KeySource[] = []
  for (const candidate of keySources(context)) {
    if ('error' in candidate) tried.push(candidate)
    else if (
      candidate.named ||
      (search.remembered ? candidate.publicKey?.fingerprint === search.remembered : opensUnasked(candidate))
    ) {
      yield* open([candidate])
    } else later.push(candidate)
  }
  for (const each of later) if (opensUnasked(each)) yield* open([each])
  for (const { file } of unlockedSources(context)) yield file.open()
  for (const each of later) if (!opensUnasked(each) && !each.file.locked) yield* open([each])
  yield* open(later.filter(({ file }) => file.locked))

  // A key made from the passphrase of a key file would let the server guess that passphrase.
  const given = context.env.COFFRET_PASSPHRASE
  const opensWith = ({ protection, onDisk }: KeySource) =>
    protection === 'passphrase' && (!onDisk || ifPossible(() => onDisk.open(given)))
  const mayBeOfAFile = !!given && tried.some((each) => 'file' in each && opensWith(each))
  const listed = !mayBeOfAFile && mayRecover(context, failures) ? await search.recoveries() : []
  const recoveries = listed.slice(0, MOST_RECOVERIES).map(parseKdf)
  for (let wrong = 0; recoveries.length > 0; wrong++) {
    const phrase = await runTask(recoveryPhrase(context, RECOVERY, wrong))
    if (phrase === undefined && wrong > 0) failures.push(wrongPassphrase(RECOVERY))
    if (phrase === undefined) break
    for (const kdf of recoveries) yield await recoveryKey(context, phrase, kdf)
  }

  forgetFailures(context)
  return failures[0] ?? noMember(context, tried, { hasRecovery: recoveries.length > 0 })
}
