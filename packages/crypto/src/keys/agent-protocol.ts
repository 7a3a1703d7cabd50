import { hash } from 'node:crypto'
import { CoffretError } from '@coffret/base'
import { unpaddedBase64 } from '../bytes.js'
import { signedData, verify } from '../signature.js'
import { blobOf, type PublicKey, publicKeyFromBlob, rsaNumbers } from './public-key.js'
import { fields, uint32, WireReader } from './wire.js'

// The messages of an SSH agent (draft-ietf-sshm-ssh-agent), without the length that frames each.
const REQUEST_IDENTITIES = 11
const IDENTITIES_ANSWER = 12
const SIGN_REQUEST = 13
const SIGN_RESPONSE = 14
const RSA_SHA2_512 = 4

/** Sends one message to an SSH agent. Undefined if it does not answer. */
export type SshAgent = (message: Buffer) => Buffer | undefined

export interface AgentIdentity {
  type: string
  fingerprint: string
  comment: string
  /** Undefined unless it is an Ed25519 key, or an RSA key of a size that we take. */
  publicKey: PublicKey | undefined
}

function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (error instanceof CoffretError) return undefined
    throw error
  }
}

function readAnswer<T>(answer: Buffer | undefined, kind: number, read: (reader: WireReader) => T): T | undefined {
  return answer?.[0] === kind ? unlessMalformed(() => read(new WireReader(answer.subarray(1)))) : undefined
}

/** The keys that an agent offers; undefined if no agent answers. */
export function agentIdentities(agent: SshAgent): AgentIdentity[] | undefined {
  return readAnswer(agent(Buffer.of(REQUEST_IDENTITIES)), IDENTITIES_ANSWER, (reader) => {
    const identities: AgentIdentity[] = []
    for (let left = reader.uint32(); left > 0; left--) {
      const blob = reader.field()
      identities.push({
        type: new WireReader(blob).text(),
        fingerprint: `SHA256:${unpaddedBase64(hash('sha256', blob, 'buffer'))}`,
        comment: reader.field().toString(),
        publicKey: unlessMalformed(() => publicKeyFromBlob(blob)),
      })
    }
    return identities
  })
}

/** What `sign` would give with the agent's key, checked. */
export function agentSignature(agent: SshAgent, key: PublicKey, context: string, message: Uint8Array): Buffer {
  const isRsa = key.type === 'ssh-rsa'
  const request = [fields(blobOf(key), signedData(context, message)), uint32(isRsa ? RSA_SHA2_512 : 0)]
  const given = readAnswer(agent(Buffer.concat([Buffer.of(SIGN_REQUEST), ...request])), SIGN_RESPONSE, (reader) => {
    const inner = new WireReader(reader.field())
    inner.field()
    return inner.field()
  })
  if (!given) {
    const hint = 'Unlock the agent, and approve the request if it asks.'
    throw new CoffretError('no-access', `the SSH agent did not sign with ${key.fingerprint}`, hint)
  }
  // Some agents leave out the leading zeros of an RSA signature.
  const missing = isRsa ? rsaNumbers(key).modulus.length - given.length : 0
  const signature = Buffer.concat([Buffer.alloc(Math.max(missing, 0)), given])
  if (verify(key, context, message, signature)) return signature
  throw new CoffretError(
    'no-access',
    `the SSH agent's signature with ${key.fingerprint} is not valid`,
    isRsa ? 'Use an agent that signs with rsa-sha2-512.' : 'Restart the agent, and add the key again.',
  )
}
