import { existsSync, linkSync, rmSync } from 'node:fs'
import { userInfo } from 'node:os'
import { CoffretError, fileError, systemCode, writeAtomically } from '@coffret/base'
import { formatPrivateKey, generateKey, type PrivateKey } from '@coffret/crypto'
import { readSealedKey, sealWithAgent } from '@coffret/crypto/internal'
import type { Context } from '../context.js'
import { ifPossible, writePrivate } from '../machine/notes.js'
import {
  generatedKeyPath,
  isOwnKey,
  type KeySource,
  keyAt,
  keySources,
  pathOrSshName,
  readKeyText,
  sealedKeyPath,
} from './key-sources.js'
import { openKey } from './opening.js'
import { publicKeyFrom } from './public-key.js'
import { type AgentKey, agentKeys } from './ssh-agent.js'
import { parseToken } from './token.js'

interface OwnKey {
  key: PrivateKey
  source: string
  isNew: boolean
  /** The fingerprint of the agent's key, if that has just sealed it. */
  sealedBy?: string
}

export interface KeyChoice {
  /** A private key file to use, or its name in ~/.ssh. With `agent`, which of the agent's keys. */
  path?: string | undefined
  /** Use Coffret's own key though the user has SSH keys. */
  generate?: boolean | undefined
  /** Use a key of Coffret's own that is sealed by an SSH agent. */
  agent?: boolean | undefined
  /** Picks among several keys. Without it, the first is used. */
  choose?: ((keys: readonly KeySource[]) => Promise<KeySource | undefined>) | undefined
  /** Picks among an agent's keys, or, where `agent` is not set, may decline them all. */
  chooseInAgent(keys: readonly AgentKey[]): Promise<AgentKey | undefined>
}

/** The key with which a user starts or joins a project: one they have, or a new one. */
export async function chooseOwnKey(context: Context, choice: KeyChoice): Promise<OwnKey> {
  if (choice.agent) return sealedKey(context, choice)
  if (choice.path) return existing(context, keyAt(context, pathOrSshName(context, choice.path)))
  if (choice.generate) return generatedKey(context)
  const usable = usableKeys(context).filter((each) => choice.choose || isOwnKey(context, each))
  const [first] = usable
  if (!first) {
    const inAgent = [...agentKeys(context.env)].filter(({ publicKey }) => publicKey)
    const chosen = inAgent.length > 0 && (await choice.chooseInAgent(inAgent))
    return chosen ? sealWith(context, chosen) : generatedKey(context)
  }
  const ours = [generatedKeyPath(context.env), sealedKeyPath(context.env)]
  const isSettled = first.named || (usable.length === 1 && ours.includes(first.source))
  const source = isSettled || !choice.choose ? first : await choice.choose(usable)
  return source ? existing(context, source) : generatedKey(context)
}

function usableKeys(context: Context): KeySource[] {
  const isToken = parseToken(context.env.COFFRET_KEY) !== undefined
  if (isToken && !context.global) {
    throw new CoffretError('usage', "COFFRET_KEY holds a token, which is not a person's key", 'Unset it and try again.')
  }
  const all = [...keySources(context)]
  const usable = all.filter((each) => 'file' in each)
  if (usable.length === 0) {
    for (const each of all) if ('error' in each) context.warn(`${each.error.reason}. ${each.error.hint ?? ''}`.trim())
  }
  return usable
}

async function existing(context: Context, candidate: KeySource): Promise<OwnKey> {
  const key = await openKey(
    context,
    candidate,
    ' Or use --generate-key, in place of any --key or --agent, to have Coffret generate a key.',
  )
  return { key, source: candidate.source, isNew: false }
}

function requireHome(path: string | undefined): string {
  if (path) return path
  throw new CoffretError('failure', 'there is no home folder to keep a key in', 'Set COFFRET_HOME.')
}

async function generatedKey(context: Context): Promise<OwnKey> {
  const path = requireHome(generatedKeyPath(context.env))
  if (existsSync(path)) return existing(context, keyAt(context, path))
  const key = generateKey()
  return keep(context, path, key, formatPrivateKey(key, 'coffret'))
}

async function sealedKey(context: Context, { path: named, chooseInAgent }: KeyChoice): Promise<OwnKey> {
  const path = requireHome(sealedKeyPath(context.env))
  const wanted = named === undefined ? undefined : await fingerprintOf(context, named)
  if (existsSync(path)) {
    const { fingerprint } = readSealedKey(readKeyText(path), path).agentKey
    if (wanted === undefined || wanted === fingerprint) return existing(context, keyAt(context, path))
    const hint = 'Leave out --key to use it. A machine has one sealed key, and projects may depend on it.'
    throw new CoffretError('usage', `${path} is already sealed by the agent's key ${fingerprint}`, hint)
  }
  const offered = [...agentKeys(context.env)].filter(({ fingerprint }) => fingerprint === (wanted ?? fingerprint))
  const usable = offered.filter(({ publicKey }) => publicKey)
  const chosen = (usable.length > 1 && (await chooseInAgent(usable))) || usable[0] || offered[0]
  if (chosen) return sealWith(context, chosen)
  throw new CoffretError(
    'not-found',
    `no SSH agent here offers ${wanted ? `the key ${wanted}` : 'a key'}`,
    'Check SSH_AUTH_SOCK, or IdentityAgent in ~/.ssh/config. `ssh-add -l` lists its keys.',
  )
}

async function fingerprintOf(context: Context, named: string): Promise<string> {
  if (named.startsWith('SHA256:')) return named
  const half = pathOrSshName(context, `${named}.pub`)
  return (await publicKeyFrom(context, { ssh: existsSync(half) ? half : named })).fingerprint
}

async function sealWith(context: Context, { agent, publicKey, type, fingerprint }: AgentKey): Promise<OwnKey> {
  if (!publicKey) {
    throw new CoffretError(
      'invalid',
      `the agent's key ${fingerprint} is of the type ${type}, and cannot seal a key`,
      'Add an Ed25519 key to the agent, or an RSA key of 2,048 bits or more.',
    )
  }
  const path = requireHome(sealedKeyPath(context.env))
  if (existsSync(path)) return existing(context, keyAt(context, path))
  const key = generateKey()
  return { ...(await keep(context, path, key, sealWithAgent(key, agent, publicKey))), sealedBy: fingerprint }
}

/** Stores a key for this user. It is made once, and never replaced: projects may depend on it. */
async function keep(context: Context, path: string, key: PrivateKey, text: string): Promise<OwnKey> {
  const staged = `${path}.${process.pid}.new`
  try {
    writePrivate(staged, text, true)
    // Unlike a rename, a link fails if another process has just made the key.
    linkSync(staged, path)
    writeAtomically(`${path}.pub`, `${key.publicKey.line} coffret\n`, { mode: 0o644 })
    return { key, source: path, isNew: true }
  } catch (error) {
    if (systemCode(error) === 'EEXIST' && existsSync(path)) return existing(context, keyAt(context, path))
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
