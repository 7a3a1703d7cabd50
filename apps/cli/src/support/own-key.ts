import type { Context } from '@coffret/project'
import { chooseOwnKey, isFoundUnnamed, type KeyChoice, type KeySource } from '@coffret/project/keys'
import { say } from '../ui/output.js'
import { canPrompt, choose } from '../ui/prompt.js'

interface KeyFlags {
  key?: string | undefined
  agent?: boolean | undefined
  'generate-key': boolean
}

async function askWhich(keys: readonly KeySource[]): Promise<KeySource | undefined> {
  const options = keys.map(({ source, publicKey }) => (publicKey ? `${source}  ${publicKey.fingerprint}` : source))
  return keys[await choose('Which key should open this project?', [...options, "A key of Coffret's own"])]
}

const askInAgent =
  (isWanted: boolean): KeyChoice['chooseInAgent'] =>
  async (keys) => {
    const options = keys.map(({ comment, fingerprint }) => `${comment}  ${fingerprint}`.trim())
    if (isWanted) return keys[canPrompt() ? await choose("Which of the agent's keys should open it?", options) : 0]
    say('Your only keys are in an SSH agent, which signs but cannot decrypt, so Coffret generates a key for you.')
    if (!canPrompt()) return void say('With --agent it would open only with the help of that agent.')
    const sealed = options.map((option) => `Encrypted, so that it opens only with the agent's key ${option}`)
    return keys[await choose('How should it be kept?', [...sealed, 'As a plain file'])]
  }

/** The key with which the user starts or joins a project, and a word on where it is. */
export async function ownKey(context: Context, flags: KeyFlags) {
  const { key, source, isNew, sealedBy } = await chooseOwnKey(context, {
    path: flags.key,
    generate: flags['generate-key'],
    agent: flags.agent,
    choose: canPrompt() ? askWhich : undefined,
    chooseInAgent: askInAgent(!!flags.agent),
  })
  if (isNew) {
    say(`Generated a key for you: ${source}`)
    if (sealedBy)
      say(`It opens only with your SSH agent's key ${sealedBy}. \`coffret unlock\` asks it once for many commands.`)
    say(
      'Back it up, for instance in a password manager. Without it, nobody can decrypt what is encrypted for you alone.',
    )
  } else {
    say(`Using your key ${source}.`)
    if (flags.key && !isFoundUnnamed(context, source))
      say('Later commands find it only if COFFRET_IDENTITY is that path.')
  }
  return key
}
