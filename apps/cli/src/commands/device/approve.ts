import { chooseEnvironments } from '@coffret/project/locate'
import { approveDevice, findDevice, grantable, listDevices, placeName, requireAdmin } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import { confirmIfAble } from '../../support/confirm.js'
import * as shared from '../../support/flags.js'
import { say } from '../../ui/output.js'
import { canPrompt } from '../../ui/prompt.js'

export default class DeviceApproveCommand extends CoffretCommand<typeof DeviceApproveCommand> {
  static override summary = 'Make a device that has asked to join a member'
  static override description = 'Only an admin may. The device reads at once.'
  static override examples = [
    'coffret device approve bob-laptop',
    'coffret device approve bob-laptop -e development,staging --fingerprint SHA256:...',
  ]
  static override hiddenAliases = ['approve-device']
  static override args = { name: shared.optional('The name it asked for') }
  static override flags = {
    id: Flags.string({ helpValue: 'ID', summary: 'Its id from `coffret device list`, in place of the name' }),
    fingerprint: Flags.string({ helpValue: 'SHA256:...', summary: 'The fingerprint that its owner sent you' }),
    env: Flags.string({
      char: 'e',
      helpValue: 'A,B',
      summary: 'The environments to grant, in all their layers. Default: every shared one that you own',
    }),
    role: shared.role,
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { id, fingerprint, env, role, yes } = this.flags
    const wanted = this.args.name ?? id
    if (wanted === undefined) throw this.usage('missing NAME')
    const session = await this.session()
    requireAdmin(session.log, session.key.publicKey.fingerprint)
    const device = findDevice(await listDevices(session.store), wanted, 'pending', fingerprint)
    const environments = grantable(session, env === undefined ? undefined : chooseEnvironments(this.context, env).names)
    const access = `the role ${role} in ${environments.map(placeName).join(', ') || 'no environment'}`
    // Anyone who can write to the store can leave a request under any name; only the key says whose it is.
    if (fingerprint === undefined && wanted !== device.id && wanted !== device.fingerprint) {
      if (!yes && !canPrompt()) {
        throw this.usage(
          `${device.name} has the fingerprint ${device.fingerprint}`,
          'Compare it with what its owner sent you, then pass it as --fingerprint.',
        )
      }
      await confirmIfAble(`${device.name} gets ${access}. Did its owner send you ${device.fingerprint}?`, yes)
    }
    const result = await approveDevice(
      session,
      device,
      environments.map((environment) => ({ environment, role })),
    )
    say(`Approved ${device.name}, with ${access}.`)
    reportReencryption(result)
  }
}
