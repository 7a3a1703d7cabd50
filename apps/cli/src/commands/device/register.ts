import { hostname } from 'node:os'
import { hasCode } from '@coffret/base'
import { asName, loginName } from '@coffret/project/keys'
import { checkName, isName, leaveRequest, look } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { ownKey } from '../../support/own-key.js'
import { print, say } from '../../ui/output.js'

export default class DeviceRegisterCommand extends CoffretCommand<typeof DeviceRegisterCommand> {
  static override summary = "Ask to join the project with this machine's key"
  static override description =
    "It leaves a signed request in the vault, and prints your key's fingerprint. Send that to an admin, who approves the request."
  static override examples = [
    'coffret device register',
    'coffret device register --name bob-laptop',
    'coffret device register --agent',
  ]
  static override hiddenAliases = ['register-device']
  static override flags = {
    name: Flags.string({
      char: 'n',
      helpValue: 'NAME',
      summary: 'The member name to ask for. Default: your login and host names',
    }),
    ...shared.ownKey,
  }

  async run(): Promise<void> {
    const project = this.project()
    const given = this.flags.name ?? asName(`${loginName(this.context)}-${hostname().split('.')[0]}`)
    const name = isName(given) ? given : asName(given)
    checkName(name, 'a member')
    if (name !== given) say(`A member's name cannot have spaces or most symbols, so this device is called ${name}.`)
    const store = project.store()
    const { http } = project.storage
    const seen = http ? await http.check().then(() => undefined) : await look(store)
    project.remember()
    const key = await ownKey(this.context, this.flags)
    const { fingerprint } = key.publicKey
    // An HTTP vault wants a signature first, and shows its access log only to members.
    http?.signWith(key)
    const log = (
      seen ?? (await look(store).catch((error) => (hasCode(error, 'no-access') ? undefined : Promise.reject(error))))
    )?.log
    if (log?.members.has(fingerprint)) return say(`This key is already the member ${log.nameOf(fingerprint)}.`)
    await leaveRequest({ store, key }, name)
    print(`${fingerprint}\n`)
    say(`Asked to join as ${name}.${project.isInRepository ? ' Commit and push the request in .coffret/.' : ''}`)
    const approve = `coffret device approve ${name} -e development --role write${this.context.global ? ' -g' : ''}`
    say(
      `Send that fingerprint to an admin yourself, by chat or in person. They run: ${approve} --fingerprint ${fingerprint}`,
    )
    if (log && !log.environments.some((each) => each.name === 'development')) {
      say('This project has no environment named development, so they should name the ones that you need after -e.')
    }
  }
}
