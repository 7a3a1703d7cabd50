import { approveAsKey, approveAsMember, planApproval } from '@coffret/project/manage'
import { declineDevice, findDevice, listDevices, requireAdmin, shape } from '@coffret/vault/internal'
import { alsoBases, listed, withConsent } from '../consent.js'
import { route } from '../visit.js'
import { agreed, basesFor, environmentNames, role } from './people.js'

const { fingerprint, matching, optional, text } = shape
const id = matching(/^[0-9a-f]{32}$/)

export const devices = {
  requests: route({}, async ({ session }) =>
    (await listDevices(session.store))
      .filter(({ status }) => status === 'pending')
      .map(({ id, name, fingerprint, time }) => ({ id, name, fingerprint, time })),
  ),

  /** `fingerprint` is what the device's owner sent. With `person`, it becomes a further key of theirs. */
  approve: route(
    { id, fingerprint: text, environments: environmentNames, role, person: optional(fingerprint), agreed },
    async (visit, input) => {
      const { session } = visit
      const { person, fingerprint } = input
      const names = person === undefined ? input.environments : undefined
      const approval = await planApproval(session, { device: input.id, fingerprint, person, environments: names })
      const { device, holder, isOwn, environments } = approval
      const { name } = device
      const matches = `The fingerprint matches: ${device.fingerprint}.`
      if (!holder) {
        const effects = [
          matches,
          `${name} becomes a member, with the role ${input.role} in ${listed(environments)}.`,
          alsoBases(name, await basesFor(visit, { name, person: device.fingerprint }, environments)),
        ]
        return withConsent(input.agreed, effects, async () => ({
          ...(await approveAsMember(session, approval, input.role)),
          said: `Approved ${name}.`,
        }))
      }
      const effects = [
        matches,
        isOwn
          ? `${name} gets all of your roles.`
          : `${name} gets ${holder.name}'s role in ${listed(environments)}. They give it the rest with \`coffret key confirm ${name}\`.`,
        session.log.format < 2 &&
          'Afterwards, the first release of Coffret can no longer open the project. Every teammate, CI job and server must have been upgraded.',
      ]
      return withConsent(input.agreed, effects, async () => ({
        ...(await approveAsKey(session, approval, holder)),
        said: `Approved ${name} as a key of ${holder.name}.`,
      }))
    },
  ),

  decline: route({ id }, async ({ session, me }, input) => {
    requireAdmin(session.log, me)
    const device = findDevice(await listDevices(session.store), input.id, 'pending')
    await declineDevice(session.store, device)
    return `Turned down the request of ${device.name}.`
  }),
}
