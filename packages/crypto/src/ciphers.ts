import { getCiphers } from 'node:crypto'
import { CoffretError } from '@coffret/base'

// Bun, Electron and FIPS builds of Node each lack something. That is the runtime's fault, and never the data's.

const missing = (name: string) =>
  new CoffretError('failure', `this JavaScript runtime does not have ${name}`, 'Use a standard build of Node for this.')

const saysMissing = (error: unknown) =>
  /UNSUPPORTED|UNKNOWN_CIPHER|NOT_IMPLEMENTED|UNAVAILABLE/.test(String((error as { code?: unknown } | null)?.code))

/** For a `catch` that would blame a key or a record: throws if it is the algorithm that is absent. */
export function throwIfMissing(error: unknown, name: string): void {
  if (error instanceof CoffretError && error.code === 'failure') throw error
  if (saysMissing(error)) throw missing(name)
}

const absent = new Set<string>()

/** What `create` makes of a cipher's name; undefined where node:crypto does not have that cipher. */
export function nativeCipher<Name extends string, T>(name: Name, create: (name: Name) => T): T | undefined {
  if (absent.has(name)) return undefined
  try {
    return create(name)
  } catch (error) {
    if (!saysMissing(error) && getCiphers().includes(name)) throw error
    absent.add(name)
    return undefined
  }
}

/** As `nativeCipher`, for one that has no stand-in. */
export function requiredCipher<Name extends string, T>(name: Name, create: (name: Name) => T): T {
  const cipher = nativeCipher(name, create)
  if (!cipher) throw missing(name)
  return cipher
}
