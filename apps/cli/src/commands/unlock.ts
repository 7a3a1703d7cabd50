import { CoffretError } from '@coffret/base'
import { LockedKey } from '@coffret/project/keys'
import { parseDuration } from '@coffret/project/variables'
import { Flags } from '@oclif/core'
import { hold } from '../agent/serve.js'
import { startHolder } from '../agent/start.js'
import { keysToUnlock } from '../agent/which-keys.js'
import { CoffretCommand } from '../support/command.js'
import { say } from '../ui/output.js'
import { localTime } from '../ui/time.js'

const LONGEST_MS = 30 * 86_400_000

export default class UnlockCommand extends CoffretCommand<typeof UnlockCommand> {
  static override summary = 'Type your passphrase once, instead of for every command'
  static override description =
    'A small process keeps the key in memory, and signs and decrypts for your other processes until the time is up or you run `coffret lock`. In a project, it unlocks those of your keys that belong to it.'
  static override examples = ['coffret unlock', 'coffret unlock --for 30m', 'coffret unlock --key id_work']
  static override flags = {
    for: Flags.string({ helpValue: 'TIME', summary: 'How long from now, such as 30m or 2d. Default: 8h' }),
    key: Flags.string({ char: 'k', helpValue: 'PATH', summary: 'The private key, or its name in ~/.ssh' }),
    hold: Flags.boolean({ hidden: true }),
  }

  async run(): Promise<void> {
    const { context, flags } = this
    if (flags.hold && process.send) return hold()
    const length = parseDuration(flags.for ?? '8h', '--for')
    if (length < 1000 || length > LONGEST_MS) throw this.usage('--for must be between 1s and 30d')
    // A new length of time takes the passphrase again: nothing can ask the process to stay longer.
    Object.assign(context, { isUnlocking: flags.for !== undefined, offerUnlock: undefined })
    const keys = await keysToUnlock(context, flags.key).catch((error) => {
      if (!(error instanceof LockedKey) || error.lacking !== 'passphrase') throw error
      throw new CoffretError(
        error.code,
        error.reason,
        'Type it on a terminal, or set COFFRET_PASSPHRASE for this command.',
      )
    })
    if (keys.length === 0) return say('There is nothing to unlock: no key that would be used here is protected.')
    for (const { unlockedUntil, ...unlockable } of keys) {
      const until = unlockedUntil ?? Date.now() + length
      if (!unlockedUntil) await startHolder(context, unlockable, until)
      const what = unlockable.source === 'passphrase' ? 'The recovery member' : unlockable.source
      say(`${what} is ${unlockedUntil ? 'already ' : ''}unlocked until ${localTime(until)}.`)
    }
    say('`coffret lock` ends that sooner.')
  }
}
