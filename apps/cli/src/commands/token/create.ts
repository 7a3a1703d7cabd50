import { hasCredentials } from '@coffret/project'
import { chooseEnvironments } from '@coffret/project/locate'
import { createToken } from '@coffret/project/manage'
import { Flags } from '@oclif/core'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { print, say, warn } from '../../ui/output.js'

export default class TokenCreateCommand extends CoffretCommand<typeof TokenCreateCommand> {
  static override summary = 'Create a read-only token for CI or a server'
  static override description =
    'You must be an admin, and own those environments. With the token in COFFRET_KEY, a machine needs no key file and no home folder; on a remote backend it needs no checkout either.'
  static override examples = [
    'coffret token create ci -e staging,production',
    'coffret token create web -e production --backend rediss://reader:PASSWORD@vault.internal:6380/0',
  ]
  static override args = { name: shared.required("The token's name, by which `coffret token revoke` removes it") }
  static override flags = {
    env: Flags.string({
      char: 'e',
      helpValue: 'A,B',
      summary: 'The environments it may read, in all their layers. Default: COFFRET_ENV, NODE_ENV, development',
    }),
    backend: Flags.string({
      helpValue: 'URL',
      summary: 'The URL to put in the token, such as one with read-only credentials. Default: that of coffret.json',
    }),
  }

  async run(): Promise<void> {
    const { name } = this.args
    const project = this.project()
    const { names } = chooseEnvironments(this.context, this.flags.env)
    const { token, result } = await createToken(project, await this.session(), { name, names, url: this.flags.backend })
    print(`${token}\n`)
    say(
      `Created the token ${name}, which reads ${names.join(', ')}. Set it as COFFRET_KEY; it is shown only this once.`,
    )
    if (hasCredentials(project.location.url) && this.flags.backend === undefined) {
      warn('your backend credentials are not in the token; give the server its own in COFFRET_BACKEND')
    }
    reportReencryption(result)
  }
}
