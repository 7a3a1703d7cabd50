// Anyone who can commit can edit coffret.json, and a backend is sent credentials before it has shown anything.
import { join } from 'node:path'
import { CoffretError, decodeText, parseJson, readIfPresent } from '@coffret/base'
import { type PrivateKey, parsePublicKey, sign, verify } from '@coffret/crypto'
import { type AccessLog, adminsOf, look, type Store } from '@coffret/vault/internal'
import { BACKENDS, schemeOf, withoutCredentials } from '../backend-url.js'
import type { Context } from '../context.js'
import { parseToken } from '../keys/token.js'
import type { Location } from '../locate/locate.js'
import { PROJECT_FILE } from '../locate/project-file.js'
import type { OfflineCopy } from '../machine/offline-copy.js'
import type { Pin } from '../machine/pins.js'

/** What the check needs of a project. */
interface Project {
  context: Context
  location: Location
  pin: Pin | undefined
  copy: OfflineCopy | undefined
  offlineStore(copy: OfflineCopy): Store
  at(url: string): { store(): Store; close(): Promise<void> }
}

const CONTEXT = 'coffret-move-v1'

const statement = (project: string, backend: string) => Buffer.from(`${project}\n${backend}`)

/** An admin's word, kept in coffret.json, that the project is now at this URL. */
export const signMove = (key: PrivateKey, project: string, backend: string) => ({
  by: key.publicKey.fingerprint,
  signature: Buffer.from(sign(key, CONTEXT, statement(project, backend))).toString('base64'),
})

/** All in a URL that decides who is sent which credentials. In a plugin's URL, any part may. */
function destination(text: string): string {
  const scheme = schemeOf(text)
  if (!BACKENDS.some(({ schemes }) => schemes.includes(scheme)) || !URL.canParse(text)) {
    return /^[^/]*\/\/[^/?#]*@[^@]*$/.test(text) ? withoutCredentials(text) : text
  }
  const { host, searchParams } = new URL(text)
  for (const name of ['region', 'prefix', 'sentinel-password']) searchParams.delete(name)
  searchParams.sort()
  return `${scheme}://${host}?${searchParams}`
}

/** Whether coffret.json leads to a host that neither this machine's memory nor the user's own settings name. */
export function isNewHost({ context, location, pin }: Project): boolean {
  const { env } = context
  const { url } = location
  const override = context.backendUrl || (context.global ? env.COFFRET_GLOBAL_BACKEND : env.COFFRET_BACKEND)
  if (override || !pin?.backends.length || schemeOf(url) === 'file') return false
  const token = context.global ? undefined : parseToken(env.COFFRET_KEY)
  return ![...pin.backends, ...(token ? [token.backend] : [])].some((known) => destination(known) === destination(url))
}

const logOf = (store: Store) =>
  look(store).then(
    ({ log }) => log,
    (error) => (error instanceof CoffretError ? undefined : Promise.reject(error)),
  )

/** The access log from before the move: the old store's, or else this machine's copy of it. */
async function earlierLog(project: Project): Promise<AccessLog | undefined> {
  const old = project.at(project.pin?.backends.at(-1) ?? '')
  const log = await logOf(old.store()).finally(() => old.close())
  return log ?? (project.copy && logOf(project.offlineStore(project.copy)))
}

async function isSignedMove(project: Project): Promise<boolean> {
  const { root = '', id, url } = project.location
  const path = join(root, PROJECT_FILE)
  const bytes = readIfPresent(path, 1)
  const { by, signature } = Object(bytes && Object(parseJson(decodeText(bytes, path), path)).moved)
  const log = typeof signature === 'string' && (await earlierLog(project))
  const admin = log && adminsOf(log).find(({ fingerprint }) => fingerprint === by)
  return !!admin && verify(parsePublicKey(admin.key), CONTEXT, statement(id, url), Buffer.from(signature, 'base64'))
}

/** Rejects unless the project's backend may be contacted. */
export async function admitBackend(project: Project): Promise<void> {
  if (!isNewHost(project)) return
  const { pin, location } = project
  if (await isSignedMove(project)) return pin?.set(location.id, location.url)
  const error = new CoffretError(
    'integrity',
    `${PROJECT_FILE} now names ${shownUrl(location.url)} in place of ${pin?.backends.at(-1)}, and this machine finds no admin's signature for that move`,
    `Nothing was sent there. If the change is on purpose, accept it with \`coffret trust\`; an admin signs it for everyone with \`coffret backend move URL\`. If not, restore ${PROJECT_FILE} from git.`,
  )
  throw Object.assign(error, { unasked: true })
}

/** An `@` after the host would have `withoutCredentials` show another host than the one that is contacted. */
export function shownUrl(url: string): string {
  const plain = url.replace(/^([^/]*\/\/)[^/?#\\]*@/, '$1').replaceAll('@', '%40')
  return withoutCredentials(plain).replace(/[^ -~]/g, '?')
}
