import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { say } from '../ui/output.js'

export default class LogoutCommand extends CoffretCommand<typeof LogoutCommand> {
  static override summary = 'End your login to an HTTP vault'
  static override description = 'You can still read and write values, which needs only your key.'
  static override examples = ['coffret logout', 'coffret logout --all']
  static override args = { server: shared.optional("The server's URL. Default: as for `coffret login`") }
  static override flags = { all: Flags.boolean({ summary: 'End your logins to every server' }) }

  async run(): Promise<void> {
    const { logOut, requireServer } = await import('@coffret/project/manage')
    const { readLogins, serverName } = await import('@coffret/project/machine')
    const known = [...readLogins(this.context.env).keys()]
    if (known.length === 0) return say('You are not logged in.')
    for (const url of this.flags.all ? known : [requireServer(this.context, this.args.server, 'logout')]) {
      say(`${(await logOut(this.context, url)) ? 'Logged out of' : 'You are not logged in to'} ${serverName(url)}.`)
    }
  }
}
