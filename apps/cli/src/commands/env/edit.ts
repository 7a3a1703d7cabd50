import { CoffretError } from '@coffret/base'
import { readSettings } from '@coffret/project/machine'
import { editDocument, writeTargetOf } from '@coffret/project/variables'
import { DEFAULT_SECTION } from '@coffret/vault/internal'
import { tally } from '../../reports/words.js'
import { whereOf } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { editText } from '../../ui/editor.js'
import { reportError, say } from '../../ui/output.js'
import { canPrompt, confirm } from '../../ui/prompt.js'

export default class EnvEditCommand extends CoffretCommand<typeof EnvEditCommand> {
  static override summary = 'Edit an environment in your editor'
  static override description =
    'It opens `coffret config editor`, VISUAL or EDITOR on a private temporary file, which is removed afterwards. Comments and order are kept, and what a teammate writes meanwhile is merged.'
  static override examples = ['coffret env edit', 'coffret env edit production', 'coffret env edit staging -s db']
  static override hiddenAliases = ['edit']
  static override args = { name: shared.optional('The environment. Default: as for -e') }
  static override flags = { env: shared.env, section: shared.section }

  async run(): Promise<void> {
    const { env, section = DEFAULT_SECTION } = this.flags
    const project = this.project()
    const session = await this.session()
    const target = await writeTargetOf(project, session, this.args.name ?? env)
    const document = await editDocument(project, session, target, section)
    for (const note of document.notes) say(note)

    const { VISUAL, EDITOR } = process.env
    const editor =
      readSettings(this.context).editor ||
      VISUAL ||
      EDITOR ||
      (canPrompt() && (process.platform === 'win32' ? 'notepad' : 'vi'))
    if (!editor) throw this.usage('no editor is set', 'Run `coffret config editor CMD`, or set VISUAL or EDITOR.')
    await editText({ editor, name: `${target.name}.env`, text: document.text }, async (bytes) => {
      try {
        const written = await document.save(bytes)
        say(written.created ? `Saved ${whereOf(written, section)}: ${tally(written.changes)}.` : 'Nothing was changed.')
        if (written.conflict) process.exitCode = reportError(written.conflict)
        return 'done'
      } catch (error) {
        if (!(error instanceof CoffretError) || !canPrompt()) throw error
        reportError(error)
        if (await confirm('Open it again? If not, your edit is dropped.', true)) return 'reopen'
        throw new CoffretError(error.code, 'nothing was saved')
      }
    })
  }
}
