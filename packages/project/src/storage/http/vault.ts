import { type Backend, type RetryOptions, type StoredObject, withRetry } from '@coffret/backend'
import type { Signer } from '@coffret/backend-http'
import type { AuditEntry, AuditQuery, VaultServer } from '@coffret/backend-http/client'
import { type PrivateKey, sign } from '@coffret/crypto'
import { withoutCredentials } from '../../backend-url.js'
import type { Context } from '../../context.js'
import { loginToken } from '../../machine/logins.js'
import { SignedIn } from './signed-in.js'
import { signingKeys } from './signing-keys.js'

/** The server completes an id from this many digits. */
const LONG_PREFIX = /^[0-9a-f]{12,64}$/

const signerOf = (key: PrivateKey): Signer => ({
  publicKey: key.publicKey.line,
  sign: (context, message) => sign(key, context, message),
})

/** An HTTP vault, reached with this user's keys. */
export class HttpVault {
  readonly location: string
  readonly #projects = new Map<string, SignedIn>()
  readonly #backends = new Map<string, Backend>()
  #server: VaultServer | undefined
  #key: PrivateKey | undefined
  #admitted: Promise<void> | undefined

  constructor(
    readonly context: Context,
    readonly url: string,
    readonly options: {
      retry: RetryOptions
      signerNote: string | undefined
      admit?: (() => Promise<void>) | undefined
    },
  ) {
    this.location = withoutCredentials(url).replace(/\/*(\?.*)?$/, '')
  }

  get #address() {
    return { url: this.url, allowHttp: /^(1|true)$/.test(this.context.env.COFFRET_ALLOW_HTTP ?? '') }
  }

  async server(): Promise<VaultServer> {
    this.#admitted ??= this.options.admit?.()
    await this.#admitted
    const { VaultServer } = await import('@coffret/backend-http/client')
    this.#server ??= new VaultServer(this.#address)
    return this.#server
  }

  /** Signs with this key alone, which need not be a member's: it is starting a project, or asking to join one. */
  signWith(key: PrivateKey): void {
    this.#key = key
  }

  async #send<T>(project: string, attempt: (key: PrivateKey) => Promise<T>): Promise<T> {
    // A bad URL is refused before any passphrase is asked for.
    const server = await this.server()
    if (this.#key) return attempt(this.#key)
    const recoveries = async () => (await server.lookUp(project)).kdfs
    const signedIn = this.#projects.get(project) ?? new SignedIn(this.context, recoveries, this.options.signerNote)
    this.#projects.set(project, signedIn)
    return signedIn.send(attempt)
  }

  // Retries lie inside the search for a key, so that no time-out runs while a passphrase is typed.
  async #backend(project: string, key: PrivateKey): Promise<Backend> {
    const { httpBackend } = await import('@coffret/backend-http')
    const name = project + key.publicKey.line
    const open = () =>
      httpBackend({
        ...this.#address,
        project,
        signer: signerOf(key),
        token: () => loginToken(this.context.env, this.url),
        rollbackIn: (version: StoredObject & { restores?: number }) => version.restores,
      })
    const backend = this.#backends.get(name) ?? withRetry(open(), this.options.retry)
    this.#backends.set(name, backend)
    return backend
  }

  of = (project: string): Backend => {
    const use = <T>(call: (backend: Backend) => Promise<T>) =>
      this.#send(project, async (key) => call(await this.#backend(project, key)))
    return {
      location: this.location,
      getObjects: async (keys) => (keys.length > 0 ? use((backend) => backend.getObjects(keys)) : []),
      putObjects: async (objects) => (objects.length > 0 ? use((backend) => backend.putObjects(objects)) : undefined),
      listObjects: (prefix) => use((backend) => backend.listObjects(prefix)),
      deleteObjects: async (keys) => (keys.length > 0 ? use((backend) => backend.deleteObjects(keys)) : undefined),
      getRefs: async (names) => (names.length > 0 ? use((backend) => backend.getRefs(names)) : []),
      listRefs: (prefix) => use((backend) => backend.listRefs(prefix)),
      swapRef: (name, expected, next) => use((backend) => backend.swapRef(name, expected, next)),
      close: () => this.close(),
    }
  }

  /** The projects whose ids start with `wanted`: any, for a start too long to guess, and otherwise the user's own. */
  async find(wanted = ''): Promise<string[]> {
    const server = await this.server()
    await server.check()
    if (LONG_PREFIX.test(wanted)) return (await server.lookUp(wanted)).projects
    const recoveries = async () => (await server.lookUp()).kdfs
    for await (const key of signingKeys(this.context, { recoveries })) {
      const ids = (await server.projectsOf(signerOf(key))).filter((id) => id.startsWith(wanted))
      if (ids.length > 0) return ids
    }
    return []
  }

  audit(project: string, query: AuditQuery): Promise<AuditEntry[]> {
    return this.#send(project, async (key) => (await this.server()).audit(signerOf(key), project, query))
  }

  async check(): Promise<string[]> {
    await (await this.server()).check()
    return []
  }

  async close(): Promise<void> {
    this.#server?.close()
    await Promise.all([...this.#backends.values()].map((backend) => backend.close()))
  }
}
