import {
  allLayers,
  extending,
  findMember,
  layersDownTo,
  nearestLayer,
  placeName,
  requireRole,
  setRole,
} from '@coffret/vault/internal'
import { warnOfUnconfirmed } from '../../reports/keys.js'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { say, warn } from '../../ui/output.js'

export default class AuthRevokeCommand extends CoffretCommand<typeof AuthRevokeCommand> {
  static override summary = "Take away a member's access to an environment"
  static override description =
    'Only an owner may. It covers the nearest layer and every layer below it, and whatever extends them, and re-encrypts them. The member stays in the project.'
  static override examples = ['coffret auth revoke production bob']
  static override args = {
    env: shared.required('The environment'),
    name: shared.required("The member's name or fingerprint"),
  }
  static override flags = { yes: shared.unaskedYes }

  async run(): Promise<void> {
    const session = await this.session()
    const { log } = session
    const { name, fingerprint, person } = findMember(log, this.args.name)
    const nearest = nearestLayer(log, this.args.env, this.project().location.folder)
    const held = allLayers(log, nearest.name).filter((each) => log.personRole(each, person))
    const covered = held.filter(({ layer }) => layersDownTo(layer).includes(nearest.layer))
    const me = session.key.publicKey.fingerprint
    requireRole(log, me, 'owner', nearest)
    // A layer that someone else owns, or that the member has taken for their own, must not hold up the others.
    const targets = covered.filter((each) => log.may(me, 'owner', each))
    const beyond = covered.find((each) => !targets.includes(each))
    if (beyond && targets.length === 0) requireRole(log, me, 'owner', beyond)
    if (targets.length === 0) {
      warnOfUnconfirmed(log, person, [nearest])
      return say(`${name} has no access to ${placeName(nearest)}.`)
    }
    const { ours, stranded } = await extending(session, log, fingerprint, targets)
    const result = await setRole(session, [...targets, ...ours], fingerprint, undefined)
    say(
      `${name} no longer has access to ${targets.map(placeName).join(', ')}. \`coffret rotation list\` shows the values they know.`,
    )
    if (ours.length > 0)
      say(`The same goes for ${ours.map(placeName).join(', ')}, which cannot load without that base.`)
    for (const each of stranded)
      warn(`${name} can no longer load ${placeName(each)} where it extends ${placeName(nearest)}`)
    const kept = held.filter((each) => !targets.includes(each))
    if (kept.length > 0) warn(`${name} can still read ${kept.map(placeName).join(', ')}`)
    warnOfUnconfirmed(log, person, [...targets, ...ours])
    reportReencryption(result)
    if (beyond) requireRole(log, me, 'owner', beyond)
  }
}
