import { allLayers, deleteEnvironment, placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import { requireConsent } from '../../support/confirm.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'

export default class EnvDeleteCommand extends CoffretCommand<typeof EnvDeleteCommand> {
  static override summary = "Delete an environment, or this folder's layer of it, with its history"
  static override description = 'You must be one of its owners, or an admin.'
  static override examples = ['coffret env delete preview', 'coffret env delete preview --yes']
  static override args = { name: shared.required('The name') }
  static override flags = {
    id: Flags.string({
      helpValue: 'ID',
      summary: 'Which one to delete, if two branches each created an environment of this name',
    }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { name } = this.args
    const { id, yes } = this.flags
    const session = await this.session()
    const { folder } = this.project().location
    // Never a layer further up: deleting from a subfolder must not take the whole project's environment.
    const layers = allLayers(session.log, name)
    const [environment, twin] = layers.filter((each) =>
      id === undefined ? each.layer === folder : each.id.startsWith(id),
    )
    if (!environment || twin) {
      const options = layers.map(
        (each) => `--id ${each.id.slice(0, 12)} for ${placeName(each)} by ${session.log.nameOf(each.creator)}`,
      )
      throw this.usage(
        twin ? `there is more than one ${name}` : `${name} has no such layer`,
        `Run this in its folder, or give ${options.join(', or ')}.`,
      )
    }
    await requireConsent(`delete ${placeName(environment)} with all its versions`, yes)
    await deleteEnvironment(session, environment)
    say(`Deleted ${placeName(environment)}.`)
  }
}
