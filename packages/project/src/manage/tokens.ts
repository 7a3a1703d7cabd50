import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { keyFromSeed, type PublicKey, parsePublicKey, randomBytes } from '@coffret/crypto'
import { addMember, grantable } from '@coffret/vault/internal'
import { schemeOf } from '../backend-url.js'
import type { Context } from '../context.js'
import { expandHome, keyAt, readKeyText } from '../keys/key-sources.js'
import { openKey } from '../keys/own-key.js'
import { formatToken } from '../keys/token.js'
import { homeFolder } from '../machine/folders.js'
import type { MemberSession, Project } from '../project.js'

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

/** Adds a read-only member with a new key, and returns that key as a token. */
export async function createToken(
  { location, storage, isInRepository }: Project,
  session: MemberSession,
  { name, names, url }: { name: string; names: readonly string[]; url: string | undefined },
) {
  if (url !== undefined) schemeOf(url)
  // A folder outside the repository is spelt out, since a server has no root to resolve it from.
  const outside = storage.folder !== undefined && !isInRepository && schemeOf(location.configuredUrl) === 'file'
  const backend = url ?? (outside ? `file:${storage.folder}` : location.configuredUrl)
  const seed = randomBytes(32)
  const grants = grantable(session, names).map((environment) => ({ environment, role: 'read' as const }))
  const result = await addMember(session, { name, key: keyFromSeed(seed).publicKey, kind: 'token', grants })
  return { token: formatToken({ seed, project: location.id, backend, folder: location.folder }), result }
}
