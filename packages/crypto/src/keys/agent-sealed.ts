import { CoffretError, newerFormat } from '@coffret/base'
import { hkdf, seal, unseal } from '../age/primitives.js'
import { fromBase64, randomBytes } from '../bytes.js'
import { agentSignature, type SshAgent } from './agent-protocol.js'
import { parsePublicKey } from './parse-public.js'
import { keyFromSeed, type PrivateKey, seedOf } from './private-key.js'
import type { PublicKey } from './public-key.js'

const FORMAT = 1
const FIRST_LINE = /^\s*coffret agent-key (\d{1,6})\s/
/** A signature in this context is a secret, so it must not have the form in which an unlocked key signs. */
const CONTEXT = 'coffret.agent-key.v1'
const CHALLENGE_BYTES = 32
/** Each challenge gives a key that seals once, so the nonce can be fixed. */
const NONCE_BYTES = 12

/** A Coffret key in a file that opens only with the help of an SSH agent. */
export interface SealedKey {
  publicKey: PublicKey
  /** The key that the agent must hold. */
  agentKey: PublicKey
  open(agent: SshAgent): PrivateKey
}

const sealingKey = (agent: SshAgent, agentKey: PublicKey, challenge: Buffer) =>
  hkdf(agentSignature(agent, agentKey, CONTEXT, challenge), challenge, CONTEXT)

/** The text of the file for an Ed25519 `key`. The agent signs twice, since only a signature that repeats will do. */
export function sealWithAgent(key: PrivateKey, agent: SshAgent, agentKey: PublicKey): string {
  const challenge = randomBytes(CHALLENGE_BYTES)
  const secret = sealingKey(agent, agentKey, challenge)
  if (!secret.equals(sealingKey(agent, agentKey, challenge))) {
    throw new CoffretError(
      'invalid',
      `the SSH agent signs differently each time with ${agentKey.fingerprint}, so what it seals would not open again`,
      'Use another key or agent, or --generate-key in place of --agent.',
    )
  }
  const body = {
    publicKey: key.publicKey.line,
    agentKey: agentKey.line,
    challenge: challenge.toString('base64'),
    sealed: seal(secret, Buffer.alloc(NONCE_BYTES), seedOf(key)).toString('base64'),
  }
  return `coffret agent-key ${FORMAT}\n${JSON.stringify(body, null, 2)}\n`
}

export const isSealedKey = (text: string): boolean => FIRST_LINE.test(text)

function parseBody(json: string) {
  try {
    const body = JSON.parse(json)
    const [challenge, sealed] = [fromBase64(body.challenge), fromBase64(body.sealed)]
    if (challenge?.length !== CHALLENGE_BYTES || !sealed) return undefined
    return { publicKey: parsePublicKey(body.publicKey), agentKey: parsePublicKey(body.agentKey), challenge, sealed }
  } catch {
    return undefined
  }
}

/** Asks nothing of an agent until `open`. Throws `invalid` or `newer-format`, with `name` for the file. */
export function readSealedKey(text: string, name: string): SealedKey {
  const [line = '', format] = FIRST_LINE.exec(text) ?? []
  if (Number(format) > FORMAT) throw newerFormat(name, Number(format), FORMAT)
  const damaged = () =>
    new CoffretError(
      'invalid',
      `${name} is damaged`,
      'Restore it from a backup, or move it away and ask to join again with `coffret device register --agent`.',
    )
  const body = Number(format) === FORMAT && parseBody(text.slice(line.length))
  if (!body) throw damaged()
  const { publicKey, agentKey, challenge, sealed } = body
  return {
    publicKey,
    agentKey,
    open(agent) {
      const seed = unseal(sealingKey(agent, agentKey, challenge), Buffer.alloc(NONCE_BYTES), sealed)
      const key = seed && keyFromSeed(seed)
      if (key?.publicKey.line !== publicKey.line) throw damaged()
      return key
    },
  }
}
