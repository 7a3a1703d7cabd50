import { CoffretError } from '@coffret/base'
import { parseRequest, type Saved, viewDocument } from '@coffret/project/edit/document'
import { readSettings } from '@coffret/project/machine'
import { editDocument, writeTargetOf } from '@coffret/project/variables'
import { DEFAULT_SECTION, type Written } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { tally } from '../../reports/words.js'
import { whereOf } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { editText } from '../../ui/editor.js'
import { printJson, reportError, say } from '../../ui/output.js'
import { canPrompt, confirm, readStdin } from '../../ui/prompt.js'

/** Two texts of an environment at its limit, with room for JSON's escapes. */
const REQUEST_BYTES = 128 * 2 ** 20

const summaryOf = (written: Written, section: string) =>
  written.created ? `Saved ${whereOf(written, section)}: ${tally(written.changes)}.` : 'Nothing was changed.'

export default class EnvEditCommand extends CoffretCommand<typeof EnvEditCommand> {
  static override summary = 'Edit an environment in your editor'
  static override description =
    'The editor is the one set with `coffret config editor`, or else VISUAL or EDITOR. It gets a private temporary file, which is removed afterwards. Comments and order are kept, and what a teammate writes meanwhile is merged.'
  static override examples = ['coffret env edit', 'coffret env edit production', 'coffret env edit staging -s db']
  static override hiddenAliases = ['edit']
  static override args = { name: shared.optional('The environment. Default: as for -e') }
  static override flags = {
    env: shared.env,
    section: shared.section,
    stdio: Flags.boolean({
      summary: "For an editor's extension: read one JSON request from stdin, and print the reply",
    }),
  }

  async run(): Promise<void> {
    const { env, section = DEFAULT_SECTION } = this.flags
    const project = this.project()
    if (this.flags.stdio && canPrompt())
      throw this.usage('--stdio is for programs', 'Leave it out to open your editor.')
    const request = this.flags.stdio && parseRequest(await readStdin(REQUEST_BYTES))
    const session = await this.session()
    const target = await writeTargetOf(project, session, this.args.name ?? env)
    if (request) {
      if (!request.save) return printJson(await viewDocument(project, session, target, section, request))
      const document = await editDocument(project, session, target, section, { since: request.edit.origin })
      const written = await document.save(Buffer.from(request.edit.text))
      return printJson({ summary: summaryOf(written, section), conflict: written.conflict?.message } satisfies Saved)
    }
    const document = await editDocument(project, session, target, section)
    for (const note of document.notes) say(note)
    const others = [...document.stored.variables.sections.keys()].filter((name) => name !== section)
    if (others.length > 0) say(`This is the section ${section}; -s opens ${others.join(', ')}.`)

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
        say(summaryOf(written, section))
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
