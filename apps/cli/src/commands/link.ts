import { CoffretError } from '@coffret/base'
import { withoutCredentials } from '@coffret/project'
import { locateAny } from '@coffret/project/locate'
import { requireAdmin } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import { say } from '../ui/output.js'

export default class LinkCommand extends CoffretCommand<typeof LinkCommand> {
  static override summary = "Link the project to your account, to see it on the server's dashboard"
  static override description =
    "Any member can do this, and the link lasts while they are a member. Only an admin can name the project. In a vaultdotenv project, the proof is its VAULT_KEY and this machine's approved device."
  static override examples = ['coffret link', 'coffret link --name shop']
  static override flags = {
    name: Flags.string({
      char: 'n',
      helpValue: 'NAME',
      summary: "What the dashboard calls the project. Default: its present name, or else its folder's",
    }),
  }

  async run(): Promise<void> {
    const { context } = this
    const { isServerUrl, linkToAccount, linkVaultdotenv, requireServer } = await import('@coffret/project/manage')
    const found = locateAny(context)
    if (found && 'tool' in found && found.tool === 'vaultdotenv') {
      if (this.flags.name !== undefined) throw this.usage('a vaultdotenv project keeps the name it was created with')
      const { id, page } = await linkVaultdotenv(context, requireServer(context, undefined, 'link'), found.envFile)
      return say(`Linked the vaultdotenv project ${id} to your account:\n${page}`)
    }
    const { location } = this.project()
    const backend = withoutCredentials(location.url)
    if (!isServerUrl(location.url)) {
      const hint = 'Only an HTTP vault has accounts. `coffret backend move https://HOST` takes the project there.'
      throw new CoffretError('failure', `this project is kept in ${backend}`, hint)
    }
    const { log, key } = await this.session()
    if (this.flags.name !== undefined) requireAdmin(log, key.publicKey.fingerprint)
    const { name, email, page } = await linkToAccount(context, { ...location, key, name: this.flags.name })
    say(`Linked ${name} to ${email}:\n${page}`)
  }
}
