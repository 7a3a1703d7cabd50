import { CoffretError } from '@coffret/base'
import { withoutCredentials } from '@coffret/project'
import { PROJECT_FILE } from '@coffret/project/locate'
import { moveBackend } from '@coffret/project/manage'
import { look } from '@coffret/vault/internal'
import { counted } from '../../reports/words.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'

export default class BackendMoveCommand extends CoffretCommand<typeof BackendMoveCommand> {
  static override summary = 'Move the project, with all its history and files, to another backend'
  static override description =
    'You must be an admin. It copies the vault, stops writes to the old backend, copies any late changes, verifies the copy, and only then updates coffret.json. If it is interrupted, run it again. To cancel the move, run it with the old URL.'
  static override examples = ['coffret backend move s3://my-bucket/secrets', 'coffret backend move file:.coffret']
  static override args = { url: shared.required('The new backend') }
  static override flags = { yes: shared.unaskedYes }

  async run(): Promise<void> {
    const project = this.project()
    const url = withoutCredentials(this.args.url)
    const session = await this.session()
    // A move that was begun has passed this check, and calling it off must always be possible.
    if (!(await look(session.store)).moved) {
      const { findings } = await (await import('@coffret/project/checkout')).verifyFiles(session.store, session.key)
      const damage = findings.find(({ error }) => error && error.code !== 'conflict')?.error
      if (damage)
        throw new CoffretError(damage.code, damage.reason, 'Nothing was moved. `coffret verify` says how to repair it.')
    }
    const copied = await moveBackend(project, session, this.args.url)
    if (copied === undefined) return say(`The project is at ${url}, and accepts changes.`)
    say(`Copied and verified ${counted(copied, 'object')} at ${url}, and rewrote ${PROJECT_FILE}: commit it.`)
    say(
      `${withoutCredentials(project.location.url)} is now frozen, and accepts no changes. Keep it until everyone, and every token, has the new URL: their machines check there that an admin made the move.`,
    )
  }
}
