import { existsSync, linkSync, rmSync } from 'node:fs'
import { userInfo } from 'node:os'
import { CoffretError, fileError, systemCode, writeAtomically } from '@coffret/base'
import { formatPrivateKey, generateKey, type PrivateKey } from '@coffret/crypto'
import { runTask } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { ifPossible, writePrivate } from '../machine/notes.js'
import { lockedKey, passphraseFor, tryPassphrase } from './identity.js'
import { generatedKeyPath, type KeySource, keyAt, keySources } from './key-sources.js'
import { parseToken } from './token.js'

interface OwnKey {
  key: PrivateKey
  source: string
  isNew: boolean
}

export interface KeyChoice {
  /** A private key file to use. */
  path?: string | undefined
  /** Use Coffret's own key though the user has SSH keys. */
  generate?: boolean | undefined
  /** Picks among several keys. Without it, the first is used. */
  choose?: ((keys: readonly KeySource[]) => Promise<KeySource | undefined>) | undefined
}

/** The key with which a user starts or joins a project: one they have, or a new one. */
export async function chooseOwnKey(context: Context, choice: KeyChoice): Promise<OwnKey> {
  const source = choice.path ? keyAt(context, choice.path) : choice.generate ? undefined : await pick(context, choice)
  return source ? { key: await openOwn(context, source), source: source.source, isNew: false } : await ownKey(context)
}

async function pick(context: Context, { choose }: KeyChoice): Promise<KeySource | undefined> {
  const isToken = parseToken(context.env.COFFRET_KEY) !== undefined
  if (isToken && !context.global) {
    throw new CoffretError('usage', "COFFRET_KEY holds a token, which is not a person's key", 'Unset it and try again.')
  }
  const all = [...keySources(context)]
  const usable = all.filter((each) => 'file' in each)
  if (usable.length === 0) {
    for (const each of all) if ('error' in each) context.warn(`${each.error.reason}. ${each.error.hint ?? ''}`.trim())
  }
  const isOnlyOurs = usable.every(({ source }) => source === generatedKeyPath(context.env))
  return usable[0]?.named || isOnlyOurs || !choose ? usable[0] : choose(usable)
}

export async function openKey(context: Context, candidate: KeySource, alternative = ''): Promise<PrivateKey> {
  if (!candidate.file.locked) return candidate.file.open()
  const passphrase = await runTask(passphraseFor(context, candidate.source))
  const key = passphrase === undefined ? undefined : tryPassphrase(context, candidate, passphrase)
  if (key) return key
  const { code, reason, hint } = lockedKey(candidate.source, passphrase !== undefined)
  throw new CoffretError(code, reason, `${hint}${alternative}`)
}

const openOwn = (context: Context, candidate: KeySource) =>
  openKey(context, candidate, " Or add --generate-key for a key of Coffret's own.")

/** The key that Coffret keeps for this user. It is made once, and never replaced: projects may depend on it. */
async function ownKey(context: Context): Promise<OwnKey> {
  const path = generatedKeyPath(context.env)
  if (!path) throw new CoffretError('failure', 'there is no home folder to keep a key in', 'Set COFFRET_HOME.')
  const isNew = !existsSync(path) && createKey(path)
  return { key: await openOwn(context, keyAt(context, path)), source: path, isNew }
}

function createKey(path: string): boolean {
  const key = generateKey()
  const staged = `${path}.${process.pid}.new`
  try {
    writePrivate(staged, formatPrivateKey(key, 'coffret'), true)
    // Unlike a rename, a link fails if another process has just made the key.
    linkSync(staged, path)
    writeAtomically(`${path}.pub`, `${key.publicKey.line} coffret\n`, { mode: 0o644 })
    return true
  } catch (error) {
    if (systemCode(error) === 'EEXIST' && existsSync(path)) return false
    throw fileError(error, 'write the key', path)
  } finally {
    ifPossible(() => rmSync(staged, { force: true }))
  }
}

/** Fits any text to the form of a member's name. */
export function asName(text: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '')
  return plain
    .replace(/[^A-Za-z0-9._@+-]+/g, '-')
    .replace(/^[^A-Za-z0-9_]+|-+$/g, '')
    .slice(0, 64)
}

export const loginName = ({ env }: Context): string =>
  asName(env.USER || env.USERNAME || env.LOGNAME || ifPossible(() => userInfo().username) || '') || 'me'
