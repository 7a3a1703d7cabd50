import { hasCode } from '@coffret/base'
import { withoutCredentials } from '@coffret/project'
import { PROJECT_FILE } from '@coffret/project/locate'
import { destroyProject, requireRoot } from '@coffret/project/manage'
import { requireAdmin } from '@coffret/vault/internal'
import { CoffretCommand } from '../support/command.js'
import { requireConsent } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { say } from '../ui/output.js'

export default class DestroyCommand extends CoffretCommand<typeof DestroyCommand> {
  static override summary = 'Delete the project: every environment, its history and its members'
  static override description = 'You must be an admin. Your key and the schema stay.'
  static override examples = ['coffret destroy', 'coffret destroy --yes']
  static override flags = { yes: shared.yes }

  async run(): Promise<void> {
    const project = this.project({ unpinned: true })
    const root = requireRoot(project)
    try {
      const { log, key } = await this.session()
      requireAdmin(log, key.publicKey.fingerprint)
    } catch (error) {
      // A damaged vault in the user's own folder cannot say who its admins are.
      if (!project.isInRepository || !hasCode(error, 'integrity')) throw error
    }
    const where = withoutCredentials(project.location.url)
    await requireConsent(
      `delete every environment of the project in ${root}, with all history, from ${where}`,
      this.flags.yes,
    )
    await destroyProject(project)
    say(`Deleted the project from ${where}, and its ${PROJECT_FILE}. Your key was not deleted.`)
  }
}
