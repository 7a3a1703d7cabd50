import { chooseEnvironments } from '@coffret/project/locate'
import { approveAsKey, approveAsMember, deviceName, planApproval } from '@coffret/project/manage'
import { Flags } from '@oclif/core'
import { announceFormat2, places, reportKey } from '../../reports/keys.js'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import { confirmIfAble } from '../../support/confirm.js'
import * as shared from '../../support/flags.js'
import { say, warn } from '../../ui/output.js'
import { canPrompt } from '../../ui/prompt.js'

export default class DeviceApproveCommand extends CoffretCommand<typeof DeviceApproveCommand> {
  static override summary = 'Approve a request to join the project'
  static override description =
    'You must be an admin, unless you approve a device of your own with --for. The device gets access at once.'
  static override examples = [
    'coffret device approve bob -e development --role write --fingerprint SHA256:...',
    'coffret device approve bob-laptop --for bob --fingerprint SHA256:...',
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
    for: Flags.string({
      helpValue: 'PERSON',
      summary:
        'Add it as another key of this member, with their roles. If an admin does this for them, it opens only environments that the admin owns',
    }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { id, fingerprint, env, role, yes } = this.flags
    const wanted = this.args.name === undefined ? id : deviceName(this.args.name)
    if (wanted === undefined) throw this.usage('missing NAME')
    if (this.flags.for !== undefined && this.argv.some((each) => /^--role(=|$)/.test(each))) {
      throw this.usage(
        '--role does not go with --for',
        "A key added with --for gets that member's roles. Leave out --role or --for.",
      )
    }
    const session = await this.session()
    const approval = await planApproval(session, {
      device: wanted,
      fingerprint,
      person: this.flags.for,
      environments: env === undefined ? undefined : chooseEnvironments(this.context, env).names,
    })
    const { device, holder, isOwn, environments } = approval
    const access = !holder
      ? `the role ${role} in ${places(environments)}`
      : isOwn
        ? `all of ${holder.name}'s roles`
        : `${holder.name}'s role in ${places(environments)}`
    const isWider = isOwn ? env !== undefined : env === undefined
    if (isWider) {
      const why = isOwn
        ? 'A key of your own is not limited by -e.'
        : 'To give it fewer, name them, as in -e development.'
      warn(`${device.name} gets ${access}\n${why}`)
    }
    // Anyone who can write to the store can leave a request under any name; only the key says whose it is.
    if (fingerprint === undefined && wanted !== device.id && wanted !== device.fingerprint) {
      if (!yes && !canPrompt()) {
        throw this.usage(
          `${device.name} has the fingerprint ${device.fingerprint}`,
          'Compare it with what its owner sent you, then pass it as --fingerprint.',
        )
      }
      await confirmIfAble(`${device.name} gets ${access}. Did its owner send you ${device.fingerprint}?`, yes)
    } else if (isWider) await confirmIfAble('Go ahead?', yes)
    if (holder) {
      await announceFormat2(session.log, yes)
      const change = await approveAsKey(session, approval, holder)
      say(`Approved ${device.name} as a key of ${holder.name}.`)
      return reportKey(change)
    }
    const result = await approveAsMember(session, approval, role)
    say(`Approved ${device.name}, with ${access}.`)
    reportReencryption(result)
  }
}
