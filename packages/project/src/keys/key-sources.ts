import { existsSync, readdirSync, statSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import { CoffretError, decodeText, fileError, readBounded } from '@coffret/base'
import { type KeyFile, keyFromSeed, type PublicKey, parsePublicKey, readKeyFile, sha256 } from '@coffret/crypto'
import { isSealedKey } from '@coffret/crypto/internal'
import type { Context } from '../context.js'
import { homeFolder, userFolder } from '../machine/folders.js'
import { ifPossible } from '../machine/notes.js'
import { sealedKeyFile } from './ssh-agent.js'
import { isFile, sshConfigPaths } from './ssh-config.js'
import { parseToken } from './token.js'
import { isServing, type Unlocked, unlockedKey, unlockNotes } from './unlocked.js'

/** A private key on offer, not yet opened. */
export interface KeySource {
  /** A path, or the variable that holds it. */
  source: string
  file: KeyFile
  /** Unknown only for a protected PEM file with no .pub beside it. */
  publicKey: PublicKey | undefined
  /** The user named this key, so it is worth saying when it is passed over. */
  named: boolean
  /** Of a file that hides its public half, which tells it from one that has taken its place. */
  digest?: string | undefined
  /** What opens it, unless it is unlocked. */
  protection?: 'passphrase' | 'agent' | undefined
  /** Set while `coffret unlock` holds it, and `file` opens with no question. */
  unlockedUntil?: number | undefined
  /** The file itself, where `file` is the unlocked key. */
  onDisk?: KeyFile | undefined
}

/** A file that looks like a key and cannot be used. */
export interface UnusableKey {
  source: string
  error: CoffretError
}

const LARGEST_KEY_FILE = 64 * 1024
const USUAL_NAMES = ['id_ed25519', 'id_rsa']
const NOT_KEYS = /\.pub$|^(known_hosts|authorized_keys|config$|environment$|rc$|\.)/

function inConfig(env: Context['env'], name: string): string | undefined {
  const config = userFolder(env, 'config')
  return config && join(config, name)
}

export const generatedKeyPath = (env: Context['env']) => inConfig(env, 'id_ed25519')
export const sealedKeyPath = (env: Context['env']) => inConfig(env, 'agent-key')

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

function parse(env: Context['env'], source: string, text: string, named: boolean): KeySource {
  if (isSealedKey(text)) {
    const file = sealedKeyFile(env, source, text)
    return { source, file, publicKey: file.publicKey, named, protection: 'agent' }
  }
  try {
    const file = readKeyFile(text)
    const publicKey =
      file.publicKey ??
      (isAbsolute(source) ? ifPossible(() => parsePublicKey(readKeyText(`${source}.pub`))) : undefined)
    return {
      source,
      file,
      publicKey,
      named,
      digest: file.publicKey ? undefined : sha256(text),
      protection: file.locked ? 'passphrase' : undefined,
    }
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    throw new CoffretError('no-access', `${source}: ${error.reason}`, error.hint)
  }
}

export const opensUnasked = ({ protection, unlockedUntil }: KeySource): boolean =>
  !protection || unlockedUntil !== undefined

function servedBy(context: Context, note: Unlocked): KeySource | undefined {
  const key = isServing(context, note) && ifPossible(() => unlockedKey(context, note))
  if (!key) return undefined
  const { publicKey } = key
  const file = { publicKey, locked: false, open: () => key }
  return { source: note.source, file, publicKey, named: false, protection: 'passphrase', unlockedUntil: note.until }
}

const notesFor = (context: Context) => (context.isUnlocking ? [] : unlockNotes(context.env))

/** Only a protected key is looked for among the unlocked ones, so a plain one pays nothing for this. */
function orUnlocked(context: Context, candidate: KeySource): KeySource {
  const { source, file, publicKey, named, protection, digest } = candidate
  for (const note of protection ? notesFor(context) : []) {
    const isSame = digest ? note.digest === digest : note.publicKey === publicKey?.line
    const served = isSame && servedBy(context, note)
    if (served) return { ...served, source, named, protection, digest, onDisk: file }
  }
  return candidate
}

/** Every unlocked key, which may be one that has no file here, such as a recovery member's. */
export const unlockedSources = (context: Context): KeySource[] =>
  notesFor(context).flatMap((note) => servedBy(context, note) ?? [])

export function expandHome({ cwd, env }: Context, path: string): string {
  const home = /^~[\\/]/.test(path) && homeFolder(env)
  return home ? join(home, path.slice(2)) : resolve(cwd, path)
}

/** A path as it stands, or else the name of a file in ~/.ssh. */
export function pathOrSshName(context: Context, given: string): string {
  const [path, home] = [expandHome(context, given), homeFolder(context.env)]
  const inSsh = home && join(home, '.ssh', given)
  const isThere = existsSync(path) && !statSync(path).isDirectory()
  return !isThere && inSsh && isFile(inSsh) ? inSsh : path
}

export function keyAt(context: Context, path: string): KeySource {
  const full = expandHome(context, path)
  return orUnlocked(context, parse(context.env, full, readKeyText(full), true))
}

function* found(context: Context, path: string): Generator<KeySource | UnusableKey> {
  const text = isFile(path) && ifPossible(() => readKeyText(path))
  if (!text || !(text.includes('PRIVATE KEY') || isSealedKey(text))) return
  let result: KeySource | UnusableKey
  try {
    result = orUnlocked(context, parse(context.env, path, text, false))
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    result = { source: path, error }
  }
  yield result
}

function* ownPaths(env: Context['env']): Generator<string | undefined> {
  const home = homeFolder(env)
  if (home) {
    const ssh = join(home, '.ssh')
    for (const name of USUAL_NAMES) yield join(ssh, name)
    for (const name of (ifPossible(() => readdirSync(ssh)) ?? []).sort()) {
      if (!NOT_KEYS.test(name)) yield join(ssh, name)
    }
  }
  yield generatedKeyPath(env)
  yield sealedKeyPath(env)
}

function* keyPaths(env: Context['env']): Generator<string | undefined> {
  yield* ownPaths(env)
  // ssh takes the public half there too.
  for (const path of sshConfigPaths(env, 'identityfile')) yield path.replace(/\.pub$/, '')
}

/** A key that only ~/.ssh/config names may be a team's, for one host. */
export const isOwnKey = ({ env }: Context, { source, named }: KeySource): boolean =>
  named || [...ownPaths(env)].includes(source)

/** The keys that are found without being named. */
function* foundKeys(context: Context): Generator<KeySource | UnusableKey> {
  const seen = new Set<string>()
  for (const path of keyPaths(context.env)) {
    if (!path || seen.has(path)) continue
    seen.add(path)
    yield* found(context, path)
  }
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
    yield orUnlocked(context, parse(env, 'COFFRET_KEY', env.COFFRET_KEY, true))
  }
  if (env.COFFRET_IDENTITY) yield keyAt(context, env.COFFRET_IDENTITY)
  yield* foundKeys(context)
}

export const protectedKeys = (context: Context): KeySource[] =>
  [...keySources(context)].flatMap((each) => ('file' in each && each.protection ? each : []))

export const isFoundUnnamed = ({ env }: Context, path: string): boolean => [...keyPaths(env)].includes(path)

/** For reading dotenc's files: the keys on disk, unlocked where they are. */
export function* keyFilesOf(context: Context): Generator<KeySource> {
  const { COFFRET_IDENTITY: named } = context.env
  for (const each of [...(named ? found(context, expandHome(context, named)) : []), ...foundKeys(context)]) {
    if ('file' in each) yield each
  }
}
