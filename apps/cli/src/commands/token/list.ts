import { look, readableNames } from '@coffret/vault/internal'
import { moment } from '../../reports/words.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { printJson, say } from '../../ui/output.js'
import { printTable } from '../../ui/table.js'

export default class TokenListCommand extends CoffretCommand<typeof TokenListCommand> {
  static override summary = 'List the tokens, what each reads, and who made it'
  static override examples = ['coffret token list']
  static override flags = { json: shared.json }

  async run(): Promise<void> {
    const { log } = await look(this.project().store())
    const tokens = [...log.members.values()]
      .filter(({ kind }) => kind === 'token')
      .map(({ name, fingerprint, time, addedBy }) => ({
        name,
        environments: readableNames(log, fingerprint),
        fingerprint,
        added: time,
        addedBy: log.nameOf(addedBy),
      }))
    if (this.flags.json) return printJson({ tokens })
    if (tokens.length === 0) return say('There are no tokens yet. `coffret token create ci -e development` makes one.')
    printTable(
      ['NAME', 'READS', 'MADE BY', 'SINCE'],
      tokens.map(({ name, environments, addedBy, added }) => [name, environments.join(', '), addedBy, moment(added)]),
    )
  }
}
