import { acceptStore, adminsOf, look, restoreStore, runTask, Store, shortId } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import { confirmIfAble } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { say } from '../ui/output.js'

export default class TrustCommand extends CoffretCommand<typeof TrustCommand> {
  static override summary = 'Accept a project or backend that was replaced or restored on purpose'
  static override description =
    'Coffret stops if a folder now holds a different project, if the backend has a new host that no admin signed for, or if a backend outside the repository has lost changes. Any of these could be an attack, so run this only if you know why it happened.'
  static override examples = ['coffret trust', 'coffret trust --restore']
  static override flags = {
    restore: Flags.boolean({
      summary: "Put the lost versions back from this machine's copy, instead of accepting their loss",
    }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const project = this.project({ unpinned: !this.flags.restore, anyHost: !this.flags.restore })
    const { id } = project.location
    if (this.flags.restore) {
      const restored = await restoreStore(project.store(), async (log) => (await runTask(project.identify(log))).key)
      return say(
        restored.length > 0
          ? `Put back the lost changes to ${restored.join(', ')}.`
          : 'Nothing to restore: the backend has every change that this machine has seen.',
      )
    }
    const host = await project.newHost()
    if (host) {
      say(`coffret.json names ${host}, which this machine has not used for the project.`)
      await confirmIfAble('Send it your credentials?', this.flags.yes)
    }
    const { log } = await look(new Store(project.store().backend, id))
    const admins = adminsOf(log).map(({ name, fingerprint }) => `${name} (${fingerprint})`)
    say(`Project ${shortId(id)} has the admins ${admins.join(', ')}.`)
    await confirmIfAble('Trust it as it now stands?', this.flags.yes)
    const accepted = await acceptStore(project.store())
    project.pin?.set(id, project.location.url)
    say(
      accepted.length > 0
        ? `Accepted the backend's current state of ${accepted.join(', ')}.`
        : `This machine trusts project ${shortId(id)} here.`,
    )
  }
}
