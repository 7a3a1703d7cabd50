import { CoffretError } from '@coffret/base'
import { moveFolder } from '@coffret/project/checkout'
import { placeName } from '@coffret/vault/internal'
import { counted } from '../../reports/words.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'

export default class EnvMoveCommand extends CoffretCommand<typeof EnvMoveCommand> {
  static override summary = "Move a folder's values after you rename the folder"
  static override description =
    'Every layer at or below the folder moves with its history, roles, base and tracked files. You must own a layer to move it. It does not move the folder itself, and can be run again after an interruption.'
  static override examples = ['git mv apps/api apps/server && coffret env move apps/api apps/server']
  static override args = {
    old: shared.required("The old folder, from the project's root"),
    new: shared.required('The new folder'),
  }
  static override flags = { yes: shared.unaskedYes }

  async run(): Promise<void> {
    const given: [string, string] = [this.args.old, this.args.new]
    const { from, to, moved, files, left } = await moveFolder(this.project(), await this.session(), given)
    for (const each of moved) say(`Moved ${placeName(each.from)} to ${each.to.layer || 'the root'}.`)
    for (const { environment, count } of files) {
      say(
        `Renamed ${counted(count, 'tracked file')} of ${placeName(environment)}; teammates get the new paths with \`coffret files pull\`.`,
      )
    }
    const [first] = left
    if (first) {
      throw new CoffretError(
        first.error.code,
        `not moved: ${left.map(({ environment }) => placeName(environment)).join(', ')}`,
        left
          .map(({ environment, error }) => `${placeName(environment)}: ${error.reason}. ${error.hint ?? ''}`)
          .join('\n'),
      )
    }
    if (moved.length + files.length === 0) say(`Nothing is left in ${from}: the layers are in ${to}.`)
  }
}
