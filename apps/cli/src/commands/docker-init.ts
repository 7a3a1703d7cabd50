import { CONTAINER_PATHS } from '@coffret/project/locate'
import { copyForContainer } from '@coffret/project/manage'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import { say } from '../ui/output.js'

export default class DockerInitCommand extends CoffretCommand<typeof DockerInitCommand> {
  static override summary = 'Copy the encrypted vault to where a container will find it'
  static override description =
    'The copy is a snapshot. Create the token first, and copy again after values or members change.'
  static override examples = ['coffret docker-init --path ./deploy/coffret', 'coffret docker-init --copy-from /src/app']
  static override flags = {
    path: Flags.string({ helpValue: 'PATH', default: CONTAINER_PATHS[0] as string, summary: 'The folder to copy to' }),
    'copy-from': Flags.string({
      helpValue: 'PATH',
      summary: 'The project to copy. Default: the one above this folder',
    }),
    force: Flags.boolean({ char: 'f', aliases: ['yes'], summary: 'Replace another vault that is there' }),
  }

  async run(): Promise<void> {
    const { path, force, 'copy-from': source } = this.flags
    if (source !== undefined) this.context.vaultPath = source
    const target = await copyForContainer(this.project(), path, { replace: force })
    say(`Copied the encrypted vault to ${target}. No key was copied.`)
    say(
      `In the container, have it at ${CONTAINER_PATHS.join(' or ')} or at COFFRET_VAULT_PATH, and set COFFRET_KEY to a token.`,
    )
  }
}
