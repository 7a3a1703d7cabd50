import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { type PublicKey, parsePublicKey } from '@coffret/crypto'
import type { Context } from '../context.js'
import { homeFolder } from '../machine/folders.js'
import { expandHome, keyAt, readKeyText } from './key-sources.js'
import { openKey } from './own-key.js'

/** A public key from text, a file, or a file in ~/.ssh. A private key gives its public half. */
export async function publicKeyFrom(
  context: Context,
  { file, ssh, text }: Partial<Record<'file' | 'ssh' | 'text', string>>,
): Promise<PublicKey> {
  if (text !== undefined) return parsePublicKey(text)
  const inSsh = ssh !== undefined && join(homeFolder(context.env) ?? '', '.ssh', ssh)
  const given = expandHome(context, file ?? ssh ?? '')
  const path = inSsh && !existsSync(given) && existsSync(inSsh) ? inSsh : given
  const content = readKeyText(path)
  try {
    return parsePublicKey(content)
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    // A protected PEM file hides its public half too.
    if (/ENCRYPTED/.test(content)) return (await openKey(context, keyAt(context, path))).publicKey
    throw new CoffretError(error.code, `${path}: ${error.reason}`, error.hint)
  }
}
