import { write } from '@coffret/dotenv'
import { markedForApps, siteOf, valuesOf } from '@coffret/project/variables'
import { DEFAULT_SECTION } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import { confirmIfAble } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { namesThatDiffer, writePlaintext } from '../support/plaintext.js'
import { mask } from '../ui/mask.js'
import { print, say, warn } from '../ui/output.js'
import { printable } from '../ui/text.js'

export default class PullCommand extends CoffretCommand<typeof PullCommand> {
  static override summary = 'Write an environment to a .env file, with its comments'
  static override examples = ['coffret pull --output .env', 'coffret pull -e production']
  static override flags = {
    ...shared.reading,
    output: Flags.string({
      char: 'o',
      helpValue: 'FILE',
      summary: 'The file to replace. Without it, masked values are printed',
    }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { output, section = DEFAULT_SECTION, yes } = this.flags
    const loaded = await this.load(this.flags)
    const { snapshots, names, version } = loaded
    const variables = valuesOf(siteOf(this.project()), loaded)
    const entries = [...variables.values()].map(markedForApps)
    if (output === undefined) {
      print(entries.map(({ name, value }) => `${printable(name)}=${mask(value)}\n`).join(''))
      return say('Values are masked. Add --output .env to write them to a file.')
    }
    const text = write(entries, 'dotenv', { footer: snapshots.at(-1)?.variables.sections.get(section)?.footer })
    if (output === '-') return print(text)
    const replaced = namesThatDiffer(output, variables).join(', ')
    if (replaced) await confirmIfAble(`${output} has other values for ${replaced}. Replace the file?`, yes)
    writePlaintext(this.context, output, text)
    if (replaced) warn(`${output} had other values for ${replaced}, which it no longer holds`)
    say(`Wrote ${counted(entries.length, 'variable')} of ${names.join(', ')} (version ${version}) to ${output}.`)
  }
}
