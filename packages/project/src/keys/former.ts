import { hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import type { AccessLog } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { keySources } from './key-sources.js'

/** The user's keys that the log once held, as far as they open without a question. They only ever decrypt. */
export function* formerKeys(context: Context, log: AccessLog): Generator<PrivateKey> {
  for (const each of keySources(context)) {
    if (!('file' in each)) continue
    const { fingerprint = '' } = each.publicKey ?? {}
    if (!log.everyone.has(fingerprint) || log.members.has(fingerprint)) continue
    try {
      yield each.file.open(context.env.COFFRET_PASSPHRASE)
    } catch (error) {
      if (!hasCode(error, 'no-access', 'invalid')) throw error
    }
  }
}
