import { locate, PROJECT_FILE, readProjectFile } from '@coffret/project/locate'
import { ifPossible } from '@coffret/project/machine'
import { IMPORTERS, type MigrationReport, migrate } from '@coffret/project/migrate'
import { SCHEMA_FILE } from '@coffret/project/variables'
import { Flags, type Interfaces } from '@oclif/core'
import { reportMigration } from '../reports/migration.js'
import { CoffretCommand } from '../support/command.js'
import { requireConsent } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { ownKey } from '../support/own-key.js'
import { canPrompt, confirm } from '../ui/prompt.js'

/** The flags that only some tools take, each with what it means to those. */
function toolFlags(): Interfaces.FlagInput {
  const uses = Object.entries(IMPORTERS).flatMap(([tool, { flags }]) =>
    Object.entries(flags).flatMap(([name, flag]) => (flag.summary ? { tool, name, ...flag } : [])),
  )
  const entries = uses.map(({ name, char, placeholder }) => {
    const same = uses.filter((each) => each.name === name)
    const toolsOf = (meaning?: string) => same.filter(({ summary }) => summary === meaning).map(({ tool }) => tool)
    const summary = [...new Set(same.map((each) => `${toolsOf(each.summary).join(', ')}: ${each.summary}`))].join('. ')
    const common = { summary, ...(char && { char }) }
    return [name, placeholder ? Flags.string({ ...common, helpValue: placeholder }) : Flags.boolean(common)]
  })
  return Object.fromEntries(entries)
}

const TOOL_FLAGS = toolFlags()

export default class MigrateCommand extends CoffretCommand<typeof MigrateCommand> {
  static override summary = "Bring your .env files, or another tool's project, into Coffret"
  static override description =
    'It creates the project if there is none, checks the result against the source, and lists anything that it could not bring over. It never changes or deletes the source. ConfigSync goes into your personal vault. Running it again brings over what has changed there, and keeps what you have changed here.'
  static override examples = [
    'coffret migrate dotenv',
    'coffret migrate dotenv --dry-run --loader bash',
    'coffret migrate sops --from secrets.yaml -e production',
    'coffret migrate eforge -e production',
    'coffret migrate vaultdotenv --url https://vault.example.com',
  ]
  static override args = { tool: shared.required(Object.keys(IMPORTERS).join(', ')) }
  static override flags = {
    'dry-run': Flags.boolean({ summary: 'Report what would happen, and change nothing' }),
    ...(TOOL_FLAGS as Record<never, never>),
    name: Flags.string({
      char: 'n',
      helpValue: 'MEMBER',
      summary: "Your name in a new project. A dotenc project keeps its members' names",
    }),
    backend: Flags.string({ helpValue: 'URL', summary: 'Where a new vault is kept. Default: file:.coffret' }),
    ...shared.ownKey,
    json: shared.json,
    yes: Flags.boolean({
      char: 'f',
      aliases: ['force', 'confirm'],
      charAliases: ['y'],
      summary: 'In a project that is in use, replace values and widen access without asking',
    }),
  }

  async run(): Promise<void> {
    const { context, flags } = this
    const { tool } = this.args
    const { 'dry-run': dryRun = false, json = false, yes = false, name, backend } = flags
    const given = Object.entries(flags as object).filter(([flag, value]) => flag in TOOL_FLAGS && value !== false)
    const report = await migrate(context, tool, {
      dryRun,
      name,
      backend,
      flags: Object.fromEntries(given.map(([flag, value]) => [flag, value === true ? '' : value])),
      ownKey: () => ownKey(context, flags),
      consent: (changes) => requireConsent(changes.join(';\n'), yes),
      async mayGrant(place, members) {
        if (yes) return true
        const question = `${place} has values, files or history that did not come from ${tool}.`
        return !dryRun && canPrompt() && confirm(`${question}\nMake ${members.join(', ')} an owner of it?`)
      },
    })
    const isShared = !report.isPersonal && !context.global
    reportMigration(report, { dryRun, json, toCommit: isShared && !dryRun ? this.#changedFiles(report) : [] })
  }

  #changedFiles({ created, isConfigured, declared, environments }: MigrationReport): string[] {
    const file = created ? readProjectFile(created) : undefined
    const url = file?.backend ?? ifPossible(() => locate({ ...this.context, vaultPath: undefined }))?.configuredUrl
    // A folder that is named from the project's root, and lies below it.
    const folder = /^file:(?![\\/~]|[A-Za-z]:|\.\.)(.+?)\/?$/.exec(url ?? '')?.[1]
    const isWritten = created || environments.some(({ changed }) => changed > 0)
    return [
      ...(created || isConfigured ? [PROJECT_FILE] : []),
      ...(folder && isWritten ? [`${folder}/`] : []),
      ...(declared > 0 ? [SCHEMA_FILE] : []),
    ]
  }
}
