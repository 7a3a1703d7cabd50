import { composeMisreads, EXPORT_FORMATS, write } from '@coffret/dotenv'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { CoffretCommand, requestOf } from '../support/command.js'
import * as shared from '../support/flags.js'
import { withKeyKept, writePlaintext } from '../support/plaintext.js'
import { ownShellFormat } from '../support/shell.js'
import { print, say, warn } from '../ui/output.js'

export default class ExportCommand extends CoffretCommand<typeof ExportCommand> {
  static override summary = 'Print the variables in full, or write them to a file'
  static override description =
    'Every format reads back to the same values. A variable that a format cannot carry is refused by name, and nothing is written. The formats dotenc and eforge write an encrypted project for that tool into a folder; dotenc takes every environment that you can read, unless -e names some.'
  static override examples = [
    'coffret export',
    'coffret export -e production --format json',
    'coffret export --format docker -o app.env',
    'coffret export -e production --format kubernetes --name app | kubectl apply --server-side -f -',
    'coffret export -e production --format systemd -o /etc/app.env',
    'coffret export --format dotenc -o ../app-dotenc',
  ]
  static override flags = {
    ...shared.reading,
    format: Flags.option({
      options: [...EXPORT_FORMATS, 'dotenc', 'eforge'] as const,
      default: 'dotenv',
      summary: 'The form to write',
    })(),
    name: Flags.string({ helpValue: 'NAME', summary: 'The name of the Secret, for --format kubernetes' }),
    output: Flags.string({
      char: 'o',
      helpValue: 'FILE',
      summary: 'Write to this file, readable by you alone; or, for another tool, to this folder',
    }),
    yes: Flags.boolean({
      char: 'f',
      aliases: ['force'],
      summary: "Replace another tool's files that are in the folder",
    }),
    json: Flags.boolean({ summary: 'The same as --format json' }),
  }

  async run(): Promise<void> {
    const { output, json, name } = this.flags
    const format = json ? 'json' : this.flags.format
    if (format === 'kubernetes' && name === undefined) {
      throw this.usage('a Kubernetes Secret needs a name', 'Add one, as in --name app.')
    }
    if (format !== 'kubernetes' && name !== undefined) {
      throw this.usage('--name names a Kubernetes Secret', 'Add --format kubernetes, or leave it out.')
    }
    if (format === 'dotenc' || format === 'eforge') return this.#leave(format)
    const { variables, names } = await this.shownValues(this.flags)
    const text = write(
      [...variables.values()].map(({ name, value }) => ({ name, value })),
      format === 'shell' ? ownShellFormat() : format,
      { name },
    )
    const misread = format === 'docker' ? [...variables.values()].filter(composeMisreads) : []
    if (misread.length > 0) {
      const listed = misread.map(({ name }) => name).join(', ')
      warn(
        `Compose's env_file would change ${listed}\nGive that entry \`format: raw\`. \`docker run\` reads it as it is.`,
      )
    }
    if (output === undefined || output === '-') return print(text)
    const whole = await withKeyKept(this.source(), output, text, variables)
    if (whole !== text && format !== 'dotenv') {
      throw this.usage(`${output} holds a VAULT_KEY, which would be lost`, 'Name another file with --output.')
    }
    writePlaintext(this.context, output, whole)
    say(`Wrote ${counted(variables.size, 'variable')} of ${names.join(', ')} to ${output}.`)
  }

  async #leave(tool: 'dotenc' | 'eforge'): Promise<void> {
    const { output: folder, yes: force = false } = this.flags
    if (folder === undefined || folder === '-')
      throw this.usage(`--format ${tool} writes several files`, 'Name a folder with -o DIR.')
    const { exportToDotenc, exportToEforge } = await import('@coffret/project/migrate')
    say(
      await (tool === 'dotenc' ? exportToDotenc : exportToEforge)(this.project(), requestOf(this.flags), {
        folder,
        force,
      }),
    )
  }
}
