import { look } from '@coffret/vault/internal'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { printJson } from '../../ui/output.js'
import { printTable } from '../../ui/table.js'

export default class KeyListCommand extends CoffretCommand<typeof KeyListCommand> {
  static override summary = 'List the members, each with their keys'
  static override examples = ['coffret key list']
  static override flags = { json: shared.json }

  async run(): Promise<void> {
    const { log } = await look(this.project().store())
    const members = [...log.people.keys()]
      .flatMap((person) => log.keysOf(person))
      .map(({ name, keyName, kind, admin, fingerprint, key, time, confirmed, addedBy }) => ({
        name: keyName,
        person: name,
        kind,
        admin,
        type: key.slice('ssh-'.length, key.indexOf(' ')),
        confirmed,
        fingerprint,
        key,
        added: time,
        addedBy: log.nameOf(addedBy),
      }))
    if (this.flags.json) return printJson({ members })
    printTable(
      ['NAME', 'KIND', 'ADMIN', 'FINGERPRINT', 'TYPE', 'KEY'],
      members.map(({ name, person, kind, admin, type, confirmed, fingerprint }) => [
        person,
        kind,
        admin ? 'admin' : '',
        fingerprint,
        type,
        confirmed ? name : { text: `${name} (unconfirmed)`, tone: 'warn' },
      ]),
    )
  }
}
