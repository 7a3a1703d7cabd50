import { allLayers, look, placeName } from '@coffret/vault/internal'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { printJson } from '../../ui/output.js'
import { printTable } from '../../ui/table.js'

export default class AuthListCommand extends CoffretCommand<typeof AuthListCommand> {
  static override summary = 'List who has which role'
  static override examples = ['coffret auth list', 'coffret auth list production --json']
  static override args = { env: shared.optional('Only this environment') }
  static override flags = { json: shared.json }

  async run(): Promise<void> {
    const { log } = await look(this.project().store())
    const environments = this.args.env === undefined ? log.environments : allLayers(log, this.args.env)
    const grants = environments.flatMap((each) =>
      [
        ...log.rolesIn(each).map(([person, role]) => ({
          member: log.people.get(person)?.name ?? person,
          role,
          fingerprint: log.people.get(person)?.fingerprint ?? person,
        })),
        ...log.unconfirmedIn(each).map(({ fingerprint }) => ({
          member: log.signerOf(fingerprint),
          role: log.roleOf(each, fingerprint) ?? 'read',
          fingerprint,
        })),
      ].map((grant) => ({ environment: each.name, layer: each.layer, ...grant })),
    )
    if (this.flags.json) return printJson({ grants })
    printTable(
      ['ENVIRONMENT', 'MEMBER', 'ROLE'],
      grants.map(({ environment, layer, member, role }) => [placeName({ name: environment, layer }), member, role]),
    )
  }
}
