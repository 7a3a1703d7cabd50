import { allLayers, findMember, nearestLayer, placeName, setRole } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say, warn } from '../../ui/output.js'

export default class AuthGrantCommand extends CoffretCommand<typeof AuthGrantCommand> {
  static override summary = 'Give a member a role in an environment'
  static override description =
    'You must be an owner of the environment. The member can read the environment and its history at once. If they have a higher role, it is lowered to this one.'
  static override examples = [
    'coffret auth grant development bob --role write',
    'coffret auth grant production bob --role read',
    'coffret auth grant staging carol --role owner --all-layers',
  ]
  static override args = {
    env: shared.required('The environment'),
    name: shared.required("The member's name or fingerprint"),
  }
  static override flags = {
    role: Flags.option({
      options: ['read', 'write', 'owner'] as const,
      summary: 'Their role. An owner can also give others access. Default: write, or read for a token',
    })(),
    'all-layers': Flags.boolean({ summary: 'Also in every folder that has values of its own, not only the nearest' }),
  }

  async run(): Promise<void> {
    const session = await this.session()
    const { log } = session
    const { name, fingerprint, person, kind } = findMember(log, this.args.name)
    const { role = kind === 'token' ? 'read' : 'write', 'all-layers': everywhere } = this.flags
    const layers = allLayers(log, this.args.env)
    const targets = everywhere ? layers : [nearestLayer(log, this.args.env, this.project().location.folder)]
    const result = await setRole(session, targets, fingerprint, role)
    say(`${name} now has the role ${role} in ${targets.map(placeName).join(', ')}.`)
    const closed = layers.filter((each) => !targets.includes(each) && !log.personRole(each, person))
    if (closed.length > 0)
      warn(
        `${name} cannot read ${closed.map(placeName).join(', ')}, and loading here also needs the values of the folders above\nRun this again with --all-layers to grant those too.`,
      )
    for (const key of log.keysOf(person).filter(({ confirmed }) => !confirmed)) {
      warn(
        `this role does not apply to ${name}'s unconfirmed key ${key.keyName}, which ${log.nameOf(key.addedBy)} added\n` +
          `If ${name} says that ${key.fingerprint} is theirs, run \`coffret key confirm ${key.keyName} -e ${this.args.env}\`.`,
      )
    }
    reportReencryption(result)
  }
}
