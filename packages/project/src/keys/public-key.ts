import { CoffretError } from '@coffret/base'
import { type PublicKey, parsePublicKey } from '@coffret/crypto'
import { isSealedKey, readSealedKey } from '@coffret/crypto/internal'
import type { Context } from '../context.js'
import { expandHome, keyAt, pathOrSshName, readKeyText } from './key-sources.js'
import { openKey } from './opening.js'

/** A public key from text, a file, or a file in ~/.ssh. A private key gives its public half. */
export async function publicKeyFrom(
  context: Context,
  { file, ssh, text }: Partial<Record<'file' | 'ssh' | 'text', string>>,
): Promise<PublicKey> {
  if (text !== undefined) return parsePublicKey(text)
  const path = ssh === undefined ? expandHome(context, file ?? '') : pathOrSshName(context, ssh)
  const content = readKeyText(path)
  if (isSealedKey(content)) return readSealedKey(content, path).publicKey
  try {
    return parsePublicKey(content)
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    // A protected PEM file hides its public half too.
    if (/ENCRYPTED/.test(content)) return (await openKey(context, keyAt(context, path))).publicKey
    throw new CoffretError(error.code, `${path}: ${error.reason}`, error.hint)
  }
}
