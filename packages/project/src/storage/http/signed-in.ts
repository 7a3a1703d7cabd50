import { gaveNoVerdict } from '@coffret/backend/internal'
import { CoffretError } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import type { Context } from '../../context.js'
import { readCachedNote, writeNote } from '../../machine/notes.js'
import { type KeySearch, signingKeys } from './signing-keys.js'

type Attempt<T> = (key: PrivateKey) => Promise<T>

const fingerprintOf = (key: PrivateKey) => key.publicKey.fingerprint

/** Finds which of the user's keys an HTTP vault takes for one project, by making each request until one is taken. */
export class SignedIn {
  readonly #refused = new Set<string>()
  #keys: ReturnType<typeof signingKeys> | undefined
  #current: Promise<PrivateKey> | undefined
  #remembered: string | undefined
  #accepted: string | undefined
  #refusal: unknown
  #removal: unknown

  /** `note` is a file that spares later runs the keys that were refused. */
  constructor(
    readonly context: Context,
    readonly recoveries: KeySearch['recoveries'],
    readonly note: string | undefined,
  ) {}

  async #next(): Promise<PrivateKey> {
    const { context, recoveries, note } = this
    if (!this.#keys) {
      const remembered = note && readCachedNote(note)?.fingerprint
      this.#remembered = typeof remembered === 'string' ? remembered : undefined
      this.#keys = signingKeys(context, { recoveries, remembered: this.#remembered })
    }
    const { done, value } = await this.#keys.next()
    if (done) throw this.#removal ?? value
    return this.#refused.has(fingerprintOf(value)) ? this.#next() : value
  }

  /** Once the access log has picked the member, their key signs. */
  #key(): Promise<PrivateKey> {
    const { identity } = this.context
    if (identity && !this.#refused.has(fingerprintOf(identity.key))) return Promise.resolve(identity.key)
    this.#current ??= this.#next()
    return this.#current
  }

  #accept(fingerprint: string): void {
    const isNews = this.#accepted === undefined && this.#refused.size > 0 && fingerprint !== this.#remembered
    this.#accepted = fingerprint
    if (isNews && this.note) writeNote(this.note, { fingerprint }, { durable: false })
  }

  async send<T>(attempt: Attempt<T>): Promise<T> {
    for (;;) {
      const asked = this.#key()
      let fingerprint = ''
      try {
        const key = await asked
        fingerprint = fingerprintOf(key)
        const result = await attempt(key)
        this.#accept(fingerprint)
        return result
      } catch (error) {
        // An outage that follows a refusal must not open the offline copy to the key that was refused.
        if (gaveNoVerdict(error) && this.#refusal && this.#accepted === undefined) throw this.#refusal
        const refusal = error instanceof CoffretError && (await import('@coffret/backend-http/client')).refusalOf(error)
        if (!fingerprint || this.#accepted === fingerprint || (refusal !== 'not-member' && refusal !== 'revoked'))
          throw error
        this.#refusal ??= error
        if (refusal === 'revoked') this.#removal ??= error
        this.#refused.add(fingerprint)
        if (this.#current === asked) this.#current = undefined
      }
    }
  }
}
