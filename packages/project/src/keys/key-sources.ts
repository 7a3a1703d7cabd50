import { readdirSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { CoffretError, decodeText, fileError, readBounded } from '@coffret/base'
import { type KeyFile, keyFromSeed, type PublicKey, parsePublicKey, readKeyFile } from '@coffret/crypto'
import type { Context } from '../context.js'
import { homeFolder, userFolder } from '../machine/folders.js'
import { ifPossible } from '../machine/notes.js'
import { parseToken } from './token.js'

/** A private key on offer, not yet opened. */
export interface KeySource {
  /** A path, or the variable that holds it. */
  source: string
  file: KeyFile
  /** Unknown only for a protected PEM file with no .pub beside it. */
  publicKey: PublicKey | undefined
  /** The user named this key, so it is worth saying when it is passed over. */
  named: boolean
}

/** A file that looks like a key and cannot be used. */
export interface UnusableKey {
  source: string
  error: CoffretError
}

const LARGEST_KEY_FILE = 64 * 1024
const USUAL_NAMES = ['id_ed25519', 'id_rsa']
const NOT_KEYS = /\.pub$|^(known_hosts|authorized_keys|config$|environment$|rc$|\.)/

export function generatedKeyPath(env: Context['env']): string | undefined {
  const config = userFolder(env, 'config')
  return config && join(config, 'id_ed25519')
}

/** A key's text, from a file or a pipe, as an editor may have saved it. */
export function readKeyText(path: string): string {
  try {
    const bytes = readBounded(path, LARGEST_KEY_FILE)
    if (!bytes) throw new CoffretError('invalid', `${path} is too large to be a key`, 'Check the path.')
    return decodeText(bytes, path)
  } catch (error) {
    throw fileError(error, 'read the key', path)
  }
}

function parse(source: string, text: string, named: boolean): KeySource {
  try {
    const file = readKeyFile(text)
    const publicKey = file.publicKey ?? ifPossible(() => parsePublicKey(readKeyText(`${source}.pub`)))
    return { source, file, publicKey, named }
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    throw new CoffretError('no-access', `${source}: ${error.reason}`, error.hint)
  }
}

export function expandHome({ cwd, env }: Context, path: string): string {
  const home = /^~[\\/]/.test(path) && homeFolder(env)
  return home ? join(home, path.slice(2)) : resolve(cwd, path)
}

export function keyAt(context: Context, path: string): KeySource {
  const full = expandHome(context, path)
  return parse(full, readKeyText(full), true)
}

function* found(path: string): Generator<KeySource | UnusableKey> {
  // A socket or a pipe in ~/.ssh would block a read.
  if (!ifPossible(() => statSync(path, { throwIfNoEntry: false }))?.isFile()) return
  const text = ifPossible(() => readKeyText(path))
  if (!text?.includes('PRIVATE KEY')) return
  let result: KeySource | UnusableKey
  try {
    result = parse(path, text, false)
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    result = { source: path, error }
  }
  yield result
}

/** Every key that this user has, in the order they are tried. Each is read only when the one before would not do. */
export function* keySources(context: Context): Generator<KeySource | UnusableKey> {
  const { env } = context
  const token = parseToken(env.COFFRET_KEY)
  if (token) {
    const key = keyFromSeed(token.seed)
    const { publicKey } = key
    if (!context.global)
      yield { source: 'COFFRET_KEY', file: { publicKey, locked: false, open: () => key }, publicKey, named: true }
  } else if (env.COFFRET_KEY?.trim()) {
    yield parse('COFFRET_KEY', env.COFFRET_KEY, true)
  }
  if (env.COFFRET_IDENTITY) yield keyAt(context, env.COFFRET_IDENTITY)

  const home = homeFolder(env)
  if (home) {
    const ssh = join(home, '.ssh')
    for (const name of USUAL_NAMES) yield* found(join(ssh, name))
    for (const name of (ifPossible(() => readdirSync(ssh)) ?? []).sort()) {
      if (!USUAL_NAMES.includes(name) && !NOT_KEYS.test(name)) yield* found(join(ssh, name))
    }
  }
  const generated = generatedKeyPath(env)
  if (generated) yield* found(generated)
}
