import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, decodeText, fileError } from '@coffret/base'
import { type KeyFile, type PrivateKey, type PublicKey, parsePublicKey, readKeyFile } from '@coffret/crypto'
import { dotencFingerprint } from '@coffret/crypto/other-tools'
import { attempt, fromBase64, readText } from '../input.js'
import type { Caller } from '../types.js'

const USUAL_NAMES = ['id_ed25519', 'id_rsa']
const NOT_KEYS = /\.pub$|^(known_hosts|authorized_keys|config$)/

export interface OwnKey {
  key: PrivateKey
  /** A path, or the variable that holds it. */
  source: string
  /** dotenc's. */
  fingerprint: string
}

/** A key that a passphrase would open. */
export class LockedKey extends CoffretError {
  constructor(
    reason: string,
    /** Whether a passphrase was given, and was wrong. */
    readonly wasTried: boolean,
  ) {
    super('no-access', reason, 'Set DOTENC_PRIVATE_KEY_PASSPHRASE to it.')
  }
}

/** Coffret's client knows of more keys than dotenc does: unlocked ones, and those that ~/.ssh/config names. */
type CallerWithKeys = Caller & { keys?: () => Iterable<{ source: string; file: KeyFile }> }

interface Candidate {
  source: string
  file: KeyFile
  isVariable: boolean
  opened?: OwnKey | CoffretError
}

export function listFolder(path: string): string[] {
  try {
    return readdirSync(path).sort()
  } catch (error) {
    const failure = fileError(error, 'list', path)
    if (failure instanceof CoffretError && failure.code === 'not-found') return []
    throw failure
  }
}

const about = (source: string, { reason, hint }: CoffretError) =>
  new CoffretError('no-access', `${source}: ${reason}`, hint)

function fromVariable({ DOTENC_PRIVATE_KEY_BASE64: encoded, DOTENC_PRIVATE_KEY: text }: Caller['env']): Candidate[] {
  if (!encoded?.trim() && !text?.trim()) return []
  const source = encoded?.trim() ? 'DOTENC_PRIVATE_KEY_BASE64' : 'DOTENC_PRIVATE_KEY'
  const file = attempt(() => {
    if (!encoded?.trim()) return readKeyFile(text ?? '')
    const bytes = fromBase64(encoded)
    if (!bytes) throw new CoffretError('invalid', 'it is not base64', 'Set it to the output of `base64 < KEY_FILE`.')
    return readKeyFile(decodeText(bytes, 'the key'))
  })
  if (file instanceof CoffretError) throw about(source, file)
  return [{ source, file, isVariable: true }]
}

function fromFile(source: string): Candidate[] {
  const file = attempt(() => readKeyFile(readText(source) ?? ''))
  return file instanceof CoffretError ? [] : [{ source, file, isVariable: false }]
}

/** The caller's private keys, in dotenc's order. A file is read, and a locked key opened, only when it is needed. */
export class Keyring {
  readonly #read = new Map<string, Candidate[]>()
  readonly #variable: Candidate[]
  #offered: Candidate[] | undefined

  constructor(readonly caller: CallerWithKeys) {
    this.#variable = fromVariable(caller.env)
  }

  *#candidates(): Generator<Candidate> {
    yield* this.#variable
    const { home, env } = this.caller
    const ssh = home && join(home, '.ssh')
    const listed = ssh ? attempt(() => listFolder(ssh)) : []
    const others = Array.isArray(listed) ? listed.filter((name) => !NOT_KEYS.test(name)) : []
    const paths = ssh ? [...new Set([...USUAL_NAMES, ...others])].map((name) => join(ssh, name)) : []
    for (const path of env.COFFRET_IDENTITY ? [env.COFFRET_IDENTITY, ...paths] : paths) {
      if (!this.#read.has(path)) this.#read.set(path, fromFile(path))
      for (const own of this.#read.get(path) ?? []) {
        yield (own.file.locked && this.#more().find(({ source, file }) => source === path && !file.locked)) || own
      }
    }
    yield* this.#more().filter(({ source }) => !this.#read.get(source)?.length)
  }

  #more(): Candidate[] {
    this.#offered ??= Array.from(this.caller.keys?.() ?? [], ({ source, file }) => ({
      source,
      file,
      isVariable: false,
    }))
    return this.#offered
  }

  #open(candidate: Candidate): OwnKey | CoffretError {
    const { source, file } = candidate
    const { env } = this.caller
    const passphrase = env.DOTENC_PRIVATE_KEY_PASSPHRASE || env.COFFRET_PASSPHRASE || undefined
    candidate.opened ??= attempt(() => {
      const key = attempt(() => file.open(passphrase))
      if (!(key instanceof CoffretError)) return { key, source, fingerprint: dotencFingerprint(key.publicKey) }
      if (key.code !== 'no-access' || !file.locked) throw about(source, key)
      const reason = passphrase ? `the passphrase does not open ${source}` : `${source} is protected by a passphrase`
      throw new LockedKey(reason, !!passphrase)
    })
    return candidate.opened
  }

  /** The keys with these fingerprints, with the failure in place of each that may be one and stays shut. */
  *among(fingerprints: readonly string[]): Generator<OwnKey | CoffretError> {
    for (const candidate of this.#candidates()) {
      const { publicKey } = candidate.file
      if (publicKey && !fingerprints.includes(dotencFingerprint(publicKey))) continue
      const opened = this.#open(candidate)
      if (opened instanceof CoffretError && candidate.isVariable) throw opened
      if (opened instanceof CoffretError || fingerprints.includes(opened.fingerprint)) yield opened
    }
  }

  /** Where keys were found, for a message. */
  sources(): string[] {
    return [...this.#candidates()].map(({ source }) => source)
  }
}

export interface Teammate {
  name: string
  path: string
  key: PublicKey | CoffretError
}

/** The keys in `.dotenc/`. */
export function readTeam(root: string): Teammate[] {
  const folder = join(root, '.dotenc')
  return listFolder(folder)
    .filter((file) => file.endsWith('.pub'))
    .map((file) => {
      const path = join(folder, file)
      return { name: file.slice(0, -'.pub'.length), path, key: attempt(() => parsePublicKey(readText(path) ?? '')) }
    })
}
