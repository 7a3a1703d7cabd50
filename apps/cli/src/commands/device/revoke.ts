import { deviceName } from '@coffret/project/manage'
import { declineDevice, findDevice, findKey, listDevices, requireAdmin } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import { confirmIfAble } from '../../support/confirm.js'
import * as shared from '../../support/flags.js'
import { removeLostKey } from '../../support/removing.js'
import { say } from '../../ui/output.js'

export default class DeviceRevokeCommand extends CoffretCommand<typeof DeviceRevokeCommand> {
  static override summary = 'Remove a device and re-encrypt what it could read, or turn down its request'
  static override examples = ['coffret device revoke bob-laptop']
  static override hiddenAliases = ['revoke-device']
  static override args = { name: shared.optional("The device's name or fingerprint") }
  static override flags = {
    id: Flags.string({ helpValue: 'ID', summary: 'Its id from `coffret device list`, in place of the name' }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const wanted = this.args.name === undefined ? this.flags.id : deviceName(this.args.name)
    if (wanted === undefined) throw this.usage('missing NAME')
    const session = await this.session()
    const device = findDevice(await listDevices(session.store), wanted, 'current')
    if (device.status === 'pending') {
      requireAdmin(session.log, session.key.publicKey.fingerprint)
      await declineDevice(session.store, device)
      return say(`Turned down the request of ${device.name}.`)
    }
    const key = findKey(session.log.members.values(), device.fingerprint)
    await removeLostKey(session, key, this.flags, (action, yes) => confirmIfAble(`This will ${action}. Go ahead?`, yes))
  }
}
