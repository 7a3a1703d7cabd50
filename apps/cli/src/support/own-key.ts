import type { Context } from '@coffret/project'
import { chooseOwnKey, type KeySource } from '@coffret/project/keys'
import { say } from '../ui/output.js'
import { canPrompt, choose } from '../ui/prompt.js'

async function askWhich(keys: readonly KeySource[]): Promise<KeySource | undefined> {
  const options = keys.map(({ source, publicKey }) => (publicKey ? `${source}  ${publicKey.fingerprint}` : source))
  return keys[await choose('Which key should open this project?', [...options, "A key of Coffret's own"])]
}

/** The key with which the user starts or joins a project, and a word on where it is. */
export async function ownKey(context: Context, flags: { key?: string | undefined; 'generate-key': boolean }) {
  const choice = { path: flags.key, generate: flags['generate-key'], choose: canPrompt() ? askWhich : undefined }
  const { key, source, isNew } = await chooseOwnKey(context, choice)
  if (isNew) {
    say(`Generated a key for you: ${source}`)
    say(
      'Back it up, for instance in a password manager. Without it, nobody can decrypt what is encrypted for you alone.',
    )
  } else {
    say(`Using your key ${source}.`)
    if (flags.key) say(`Keys outside ~/.ssh are found through COFFRET_IDENTITY; set it if this is one.`)
  }
  return key
}
