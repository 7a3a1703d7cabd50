import { findKey, removableKeys } from '@coffret/vault/internal'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { removalFlags, removeLostKey } from '../../support/removing.js'

export default class KeyRemoveCommand extends CoffretCommand<typeof KeyRemoveCommand> {
  static override summary = 'Remove a lost key, and re-encrypt what it could read'
  static override description =
    "You must be an admin, or remove a key of your own while using another. Removing a member's only key removes the member, as `auth purge` does."
  static override examples = ['coffret key remove bob-laptop', 'coffret key remove ci --yes']
  static override args = { name: shared.required("The key's name or fingerprint") }
  static override flags = removalFlags

  async run(): Promise<void> {
    const { name } = this.args
    const session = await this.session()
    const { log } = session
    // A replaced key has passed its name on.
    const key = findKey(log.everyone.has(name) ? removableKeys(log) : log.members.values(), name)
    if (key.name === name && log.keysOf(key.person).length > 1) {
      throw this.usage(
        `${name} has several keys, and one of them goes by that name`,
        `\`coffret key remove ${key.fingerprint}\` removes that key, and \`coffret auth purge ${name}\` all of them.`,
      )
    }
    await removeLostKey(session, key, this.flags)
  }
}
