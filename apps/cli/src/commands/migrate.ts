import { Args, Flags } from '@oclif/core'
import { reportMigration } from '../reports/migration.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { ownKey } from '../support/own-key.js'
import { say } from '../ui/output.js'
import { canPrompt, confirm } from '../ui/prompt.js'

const TOOLS = ['dotenc', 'eforge', 'vaultdotenv', 'configsync'] as const

export default class MigrateCommand extends CoffretCommand<typeof MigrateCommand> {
  static override summary = "Carry another tool's project into Coffret"
  static override description =
    'It makes the project if there is none, reads back what it wrote and compares, and lists what is left behind. It never changes the source. ConfigSync goes into your personal vault. Running it again brings over what has changed there, and keeps what you have changed here.'
  static override examples = [
    'coffret migrate dotenc --dry-run',
    'coffret migrate eforge -e production',
    'coffret migrate vaultdotenv --url https://vault.example.com',
    'coffret migrate configsync',
  ]
  static override args = { tool: Args.string({ description: TOOLS.join(', '), required: true, ignoreStdin: true }) }
  static override flags = {
    'dry-run': Flags.boolean({ summary: 'Report what would happen, and change nothing' }),
    env: Flags.string({
      char: 'e',
      helpValue: 'A,B',
      summary: 'eforge: the environment to fill. vaultdotenv: more environments to look for',
    }),
    offline: Flags.boolean({ summary: 'vaultdotenv: take .vault-cache as the environment of -e, and ask no server' }),
    from: Flags.string({ helpValue: 'FOLDER', summary: 'configsync: its folder. Default: ~/.configsync' }),
    name: Flags.string({ char: 'n', helpValue: 'MEMBER', summary: 'Your name in a new project. dotenc has its own' }),
    backend: Flags.string({ helpValue: 'URL', summary: 'Where a new vault is kept. Default: file:.coffret' }),
    ...shared.ownKey,
    json: shared.json,
    yes: Flags.boolean({
      char: 'f',
      aliases: ['force', 'confirm'],
      charAliases: ['y'],
      summary: "dotenc: grant its recipients an environment that also holds values, files or history of Coffret's",
    }),
  }

  async run(): Promise<void> {
    const { context, flags } = this
    const { 'dry-run': dryRun = false, json = false, env: environment, url, offline, name, backend } = flags
    const tool = TOOLS.find((each) => each === this.args.tool.toLowerCase().replace('environment-forge', 'eforge'))
    if (!tool) {
      const hint = 'From dotenvx, SOPS or any other tool, pipe its dotenv or JSON output into `coffret import -`.'
      throw this.usage(`TOOL is one of ${TOOLS.join(', ')}`, hint)
    }
    const mayGrant = async (place: string, members: string[]) => {
      if (flags.yes) return true
      const question = `${place} has values, files or history that did not come from ${tool}.`
      return !dryRun && canPrompt() && confirm(`${question}\nMake ${members.join(', ')} an owner of it?`)
    }
    const request = { dryRun, environment, url, offline, name, backend, mayGrant, ownKey: () => ownKey(context, flags) }
    if (flags.from !== undefined && tool !== 'configsync') throw this.usage('--from is for configsync')
    const report =
      tool === 'configsync'
        ? await (await import('@coffret/project/migrate')).migrateConfigSync(context, {
            ...request,
            from: flags.from,
          })
        : await (await import('@coffret/project/migrate')).migrate(context, { ...request, tool })
    reportMigration(report, { dryRun, json })
    const isShared = tool !== 'configsync' && !context.global
    if (report.created && isShared && !dryRun && !json)
      say(`Next: commit coffret.json${backend ? '' : ' and .coffret/'}.`)
  }
}
