import { keyFromSeed, randomBytes } from '@coffret/crypto'
import { addMember, grantable } from '@coffret/vault/internal'
import { schemeOf } from '../backend-url.js'
import { formatToken } from '../keys/token.js'
import type { MemberSession, Project } from '../project.js'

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
