import { findMember, restorePersonal } from '@coffret/vault/internal'
import { announceFormat2, places } from '../../reports/keys.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'

export default class KeyRestoreCommand extends CoffretCommand<typeof KeyRestoreCommand> {
  static override summary = 'Give a returning member their personal environment back'
  static override description =
    'This is for someone who was removed and then added again with a key that they had before. It works only if nobody else could write to that environment.'
  static override examples = ['coffret key restore bob']
  static override args = { name: shared.required("The member's name or fingerprint") }
  static override flags = { yes: shared.yes }

  async run(): Promise<void> {
    const session = await this.session()
    const { name, person } = findMember(session.log, this.args.name)
    if (session.log.restorable(person).length === 0) return say(`${name} has no personal environment to get back.`)
    await announceFormat2(session.log, this.flags.yes)
    say(`${name} has their personal environment back: ${places(await restorePersonal(session, person))}.`)
  }
}
