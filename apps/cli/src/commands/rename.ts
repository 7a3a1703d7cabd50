import { originOf, type Renamed, renameVariable } from '@coffret/project/edit'
import { SCHEMA_FILE, targetOf } from '@coffret/project/variables'
import { layersDownTo, placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import { replacingWithConsent } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { requireUtf8 } from '../support/value.js'
import { say, warn } from '../ui/output.js'

export default class RenameCommand extends CoffretCommand<typeof RenameCommand> {
  static override summary = 'Rename a variable'
  static override description =
    'It keeps its place, comments and section. Templates stored with it are updated to the new name. So is its schema entry, once no environment has the old name.'
  static override examples = ['coffret rename DB_URL DATABASE_URL', 'coffret rename DB_URL DATABASE_URL --all']
  static override args = { old: shared.required('Its name'), new: shared.required('The name to give it') }
  static override flags = {
    env: shared.env,
    section: shared.section,
    all: Flags.boolean({ summary: 'In every environment that you can read', exclusive: ['env', 'section'] }),
    yes: { ...shared.yes, summary: 'Replace a variable of the new name without asking' },
  }

  async run(): Promise<void> {
    const { old: from, new: to } = this.args
    const { env, section, all, yes } = this.flags
    requireUtf8(this.argv)
    if (/^$|[=\s]/.test(to)) throw this.usage('a name cannot have "=" or spaces', 'Write it as: coffret rename OLD NEW')
    const session = await this.session()
    const target = all ? 'all' : targetOf(this.project(), session, env)
    const renamed = await replacingWithConsent(yes, (replace) =>
      renameVariable(this.project(), session, { from, to, target, section, replace }),
    )
    this.#report(renamed)
  }

  #report({ written, remaining, unread, stranded, entry }: Renamed): void {
    const { old: from, new: to } = this.args
    for (const each of written) {
      const templates = each.templates.length > 0 ? `, also in the template of ${each.templates.join(', ')}` : ''
      say(`Renamed ${from} to ${to} in ${whereOf(each)}${templates}.`)
    }
    if (remaining.length > 0) {
      const here = layersDownTo(this.project().location.folder)
      const way = remaining.some(({ layer }) => here.includes(layer))
        ? ` \`coffret rename ${from} ${to} --all${this.context.global ? ' -g' : ''}\` renames it there too.`
        : ''
      say(`${from} is still set in ${remaining.map(placeName).join(', ')}.${way}`)
    }
    if (unread.length > 0) say(`Not checked, as you cannot read them: ${unread.map(placeName).join(', ')}.`)
    if (stranded.length > 0) {
      const templates = stranded.map((each) => `${each.name} in ${originOf(each)}`).join(', ')
      warn(
        `these templates still refer to ${from}: ${templates}\nChange each with \`coffret env edit\`, if it needs this value.`,
      )
    }
    if (entry === 'renamed') say(`Renamed its entry in ${SCHEMA_FILE}.`)
    if (entry === 'kept') {
      warn(
        `${SCHEMA_FILE} still declares ${from}; if it is required, \`coffret run\` stops wherever it is not set\n` +
          (remaining.length > 0 && unread.length === 0
            ? 'The entry is renamed when you rename the variable in the last environment that has it.'
            : `Once no environment needs ${from}, give the entry the new name there, or remove it.`),
      )
    }
  }
}
