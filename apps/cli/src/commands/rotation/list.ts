import { allLayers, listExposures, placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { allBut, listExposedFiles } from '../../reports/exposed-files.js'
import { notSensitive, sayNotSensitive } from '../../reports/not-sensitive.js'
import { variableName } from '../../reports/words.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { printJson, say, warn } from '../../ui/output.js'
import { printTable } from '../../ui/table.js'

export default class RotationListCommand extends CoffretCommand<typeof RotationListCommand> {
  static override summary = 'List the variables and files that a former reader still knows'
  static override description =
    'Re-encrypting cannot make anyone forget a value. A variable or a tracked file stays on this list until its content changes. Those that the schema marks as not sensitive are named below the list, and have "sensitive": false in JSON.'
  static override examples = ['coffret rotation list', 'coffret rotation list -e production --json']
  static override flags = {
    env: Flags.string({
      char: 'e',
      helpValue: 'NAME',
      summary: 'Only this environment. Default: all that you can read',
    }),
    json: shared.json,
  }

  async run(): Promise<void> {
    const session = await this.session()
    const { log } = session
    const { env, json } = this.flags
    const environments = env === undefined ? log.environments : allLayers(log, env)
    const { exposed, unread } = await listExposures(session, environments)
    const hidden = unread.filter(({ environment, error }) => !(environment.personal && error.code === 'no-access'))
    for (const { environment, error } of hidden) warn(`${placeName(environment)} is left out: ${error.reason}`)
    const harmless = notSensitive(this.project().location, exposed)
    const variables = exposed.map((each) => ({
      environment: each.environment.name,
      layer: each.environment.layer,
      section: each.section,
      name: each.name,
      knownTo: each.knownTo.map((member) => member.name),
      ...(harmless.has(each) && { sensitive: false }),
    }))
    const known = await listExposedFiles(session, allBut(environments, unread))
    const files = known.map(({ environment, path, knownTo }) => ({
      environment: environment.name,
      layer: environment.layer,
      path,
      knownTo: knownTo.map((member) => member.name),
    }))
    if (json) return printJson({ variables, files })
    if (variables.length + files.length === 0) return say('Nobody who lost access knows a value that you can read.')
    printTable(
      ['ENVIRONMENT', files.length > 0 ? 'VARIABLE OR FILE' : 'VARIABLE', 'KNOWN TO'],
      [...exposed, ...known].map((each) => [
        placeName(each.environment),
        'path' in each ? `./${each.path}` : variableName(each),
        each.knownTo.map(({ name }) => name).join(', '),
      ]),
    )
    sayNotSensitive(exposed, harmless)
  }
}
