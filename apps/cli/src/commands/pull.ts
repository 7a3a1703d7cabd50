import { parse, write } from '@coffret/dotenv'
import { ForeignProject, markedForApps, valuesOf } from '@coffret/project/variables'
import { DEFAULT_SECTION } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { CoffretCommand, requestOf } from '../support/command.js'
import { confirmIfAble } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { namesThatDiffer, withKeyKept, writePlaintext } from '../support/plaintext.js'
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
    const source = this.source()
    const loaded =
      source instanceof ForeignProject
        ? { ...(await source.read(requestOf(this.flags))), snapshots: [] }
        : await this.load(this.flags)
    const { snapshots, names, version } = loaded
    const variables = valuesOf(source, loaded)
    const entries = [...variables.values()].map(markedForApps)
    if (output === undefined) {
      print(entries.map(({ name, value }) => `${printable(name)}=${mask(value)}\n`).join(''))
      return say('Values are masked. Add --output .env to write them to a file.')
    }
    const text = write(entries, 'dotenv', { footer: snapshots.at(-1)?.variables.sections.get(section)?.footer })
    if (output === '-') return print(text)
    const whole = await withKeyKept(source, output, text, variables)
    const kept = whole === text ? {} : parse(whole)
    const differing = namesThatDiffer(output, variables)
    const replaced = differing.filter((name) => variables.has(name) || !Object.hasOwn(kept, name)).join(', ')
    if (replaced) await confirmIfAble(`${output} has other values for ${replaced}. Replace the file?`, yes)
    writePlaintext(this.context, output, whole)
    if (replaced) warn(`${output} had other values for ${replaced}, which it no longer holds`)
    const from = `${names.join(', ')}${version === undefined ? '' : ` (version ${version})`}`
    say(`Wrote ${counted(entries.length, 'variable')} of ${from} to ${output}.`)
  }
}
