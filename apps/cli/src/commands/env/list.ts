import { Bases, layersDownTo } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { printJson } from '../../ui/output.js'
import { printTable } from '../../ui/table.js'

export default class EnvListCommand extends CoffretCommand<typeof EnvListCommand> {
  static override summary = 'List the environments'
  static override examples = ['coffret env list', 'coffret env list --all --json']
  static override flags = { all: Flags.boolean({ summary: 'Also the layers of other folders' }), json: shared.json }

  async run(): Promise<void> {
    const { store, log, key } = await this.session()
    const here = layersDownTo(this.project().location.folder)
    const shown = log.environments.filter(({ layer }) => this.flags.all || here.includes(layer))
    const bases = new Bases(store, log)
    const extended = await Promise.all(shown.map(async (each) => (await bases.of(each))?.name))
    const environments = shown.map((each, index) => ({
      name: each.name,
      layer: each.layer,
      role: log.roleOf(each, key.publicKey.fingerprint) ?? null,
      personal: each.personal,
      members: log.holders(each, 'read').length,
      extends: extended[index],
    }))
    if (this.flags.json) return printJson({ environments })
    printTable(
      ['NAME', 'FOLDER', 'YOUR ROLE', 'MEMBERS', ...(extended.some(Boolean) ? ['EXTENDS'] : [])],
      environments.map(({ name, layer, role, members, extends: base }) => [
        name,
        layer || '.',
        role ?? { text: 'none', tone: 'dim' },
        String(members),
        ...(extended.some(Boolean) ? [base ?? ''] : []),
      ]),
    )
  }
}
