import { CoffretError } from '@coffret/base'
import type { KeyFile } from '@coffret/crypto'
import { type AgentIdentity, agentIdentities, readSealedKey, type SshAgent } from '@coffret/crypto/internal'
import type { Context } from '../context.js'
import { exchange } from './socket.js'
import { sshConfigPaths } from './ssh-config.js'

const WINDOWS_AGENT = '\\\\.\\pipe\\openssh-ssh-agent'
const LISTING_MS = 5000
/** Time for the user to confirm, within what `config()` waits for its thread. */
const SIGNING_MS = 120_000

export interface AgentKey extends AgentIdentity {
  agent: SshAgent
}

/** The keys in the user's SSH agents: the one of SSH_AUTH_SOCK, then those that ~/.ssh/config names. */
export function* agentKeys(env: Context['env']): Generator<AgentKey> {
  const usual = env.SSH_AUTH_SOCK || (process.platform === 'win32' ? WINDOWS_AGENT : [])
  for (const path of new Set([usual, sshConfigPaths(env, 'identityagent')].flat())) {
    const agent: SshAgent = (message) => exchange(path, message, SIGNING_MS)
    for (const identity of agentIdentities((message) => exchange(path, message, LISTING_MS)) ?? []) {
      yield { ...identity, agent }
    }
  }
}

/** A sealed key's text as a key file, whose `open` asks the agent for one signature. */
export function sealedKeyFile(env: Context['env'], source: string, text: string): KeyFile {
  const { publicKey, agentKey, open } = readSealedKey(text, source)
  return {
    publicKey,
    locked: false,
    open() {
      for (const { fingerprint, agent } of agentKeys(env)) if (fingerprint === agentKey.fingerprint) return open(agent)
      throw new CoffretError(
        'no-access',
        `${source} opens with the key ${agentKey.fingerprint}, which no SSH agent here offers`,
        'Start the agent, add that key, and check SSH_AUTH_SOCK. After `coffret unlock`, programs do without the agent.',
      )
    },
  }
}
