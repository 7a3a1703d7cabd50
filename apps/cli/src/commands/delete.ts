import { CoffretError, hasCode } from '@coffret/base'
import { deleteVariables, originOf } from '@coffret/project/edit'
import { targetOf } from '@coffret/project/variables'
import { namesOf } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import { environmentMeant } from '../support/environment-meant.js'
import * as shared from '../support/flags.js'
import { say } from '../ui/output.js'

export default class DeleteCommand extends CoffretCommand<typeof DeleteCommand> {
  static override summary = 'Delete variables'
  static override description = 'Earlier versions keep their values.'
  static override examples = ['coffret delete OLD_FLAG OLD_URL', 'coffret delete HOST -s db -e staging']
  static override hiddenAliases = ['rm', 'unset']
  static override args = { key: shared.several('The names of the variables') }
  static override flags = { env: shared.env, section: shared.section, yes: shared.unaskedYes }

  async run(): Promise<void> {
    const { key } = this.args
    const session = await this.session()
    const target = targetOf(this.project(), session, this.flags.env)
    const written = await deleteVariables(this.project(), session, target, key, this.flags.section).catch((error) => {
      if (!hasCode(error, 'not-found') || key.length === 1) throw error
      const meant = environmentMeant(key, this.context)
      throw new CoffretError(
        error.code,
        `${error.reason}, so nothing was deleted`,
        meant ? `Did you mean \`-e ${meant}\`?` : error.hint,
      )
    })
    say(`Deleted ${namesOf(written.changes)} from ${whereOf(written, written.changes[0]?.section)}.`)
    for (const each of written.uncovered) say(`${each.name} now has its value from ${originOf(each)}.`)
  }
}
