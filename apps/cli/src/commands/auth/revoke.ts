import { planRevocation } from '@coffret/project/edit'
import { findMember, nearestLayer, placeName, requireRole, setRole } from '@coffret/vault/internal'
import { warnOfUnconfirmed } from '../../reports/keys.js'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say, warn } from '../../ui/output.js'

export default class AuthRevokeCommand extends CoffretCommand<typeof AuthRevokeCommand> {
  static override summary = "Take away a member's access to an environment"
  static override description =
    'You must be an owner of the environment. They also lose its layers in subfolders, and the environments that extend it. All of these are re-encrypted. In a subfolder, it starts from the nearest layer. The member stays in the project.'
  static override examples = ['coffret auth revoke production bob']
  static override args = {
    env: shared.required('The environment'),
    name: shared.required("The member's name or fingerprint"),
  }
  static override flags = { yes: shared.unaskedYes }

  async run(): Promise<void> {
    const session = await this.session()
    const { log } = session
    const member = findMember(log, this.args.name)
    const { name, fingerprint, person } = member
    const nearest = nearestLayer(log, this.args.env, this.project().location.folder)
    const { targets, ours, stranded, kept, beyond } = await planRevocation(session, member, nearest)
    if (targets.length === 0) {
      warnOfUnconfirmed(log, person, [nearest])
      return say(`${name} has no access to ${placeName(nearest)}.`)
    }
    const result = await setRole(session, [...targets, ...ours], fingerprint, undefined)
    say(
      `${name} no longer has access to ${targets.map(placeName).join(', ')}. \`coffret rotation list\` shows the values they know.`,
    )
    if (ours.length > 0)
      say(`The same goes for ${ours.map(placeName).join(', ')}, which cannot load without that base.`)
    for (const each of stranded)
      warn(`${name} can no longer load ${placeName(each)} where it extends ${placeName(nearest)}`)
    if (kept.length > 0) warn(`${name} can still read ${kept.map(placeName).join(', ')}`)
    warnOfUnconfirmed(log, person, [...targets, ...ours])
    reportReencryption(result)
    if (beyond) requireRole(log, session.key.publicKey.fingerprint, 'owner', beyond)
  }
}
