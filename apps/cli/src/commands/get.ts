import { isatty } from 'node:tty'
import { CoffretError } from '@coffret/base'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { nearest } from '../support/suggest.js'
import { print } from '../ui/output.js'
import { printable } from '../ui/text.js'

export default class GetCommand extends CoffretCommand<typeof GetCommand> {
  static override summary = "Print a variable's value"
  static override examples = ['coffret get DATABASE_URL', 'coffret get TLS_KEY -e production --raw']
  static override args = { key: shared.required('The name') }
  static override flags = {
    ...shared.reading,
    raw: Flags.boolean({
      summary: 'On a terminal, do not spell out control characters. In a pipe the value is always exact',
    }),
  }

  async run(): Promise<void> {
    const { key } = this.args
    const { variables, names } = await this.shownValues(this.flags, { winner: 'default' }, key)
    const found = variables.get(key)
    if (!found) {
      const guess = nearest(key, [...variables.keys()])
      const hint = guess
        ? `Did you mean ${guess}?`
        : `\`coffret list${this.flags.env ? ` -e ${names.join()}` : ''}\` shows what is set.`
      throw new CoffretError('not-found', `${key.replace(/=.*/s, '')} is not set in ${names.join(', ')}`, hint)
    }
    const isExact = this.flags.raw || !isatty(1)
    print(`${isExact ? found.value : found.value.replace(/[^\n\t]+/g, (text) => printable(text))}\n`)
  }
}
