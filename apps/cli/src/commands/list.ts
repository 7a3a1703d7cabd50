import { overviewOf } from '@coffret/project/edit'
import { placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { printOverview, printOverviewJson } from '../reports/overview.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { mask } from '../ui/mask.js'
import { printJson, say, warn } from '../ui/output.js'
import { shownInFull } from '../ui/shown.js'
import { printTable } from '../ui/table.js'

const NO_RESULT = '(no result)'

export default class ListCommand extends CoffretCommand<typeof ListCommand> {
  static override summary = 'List variables, with their values masked'
  static override description = 'On a terminal, values that the schema marks as not sensitive are shown in full.'
  static override examples = ['coffret list', 'coffret list -e production --json', 'coffret list --all']
  static override hiddenAliases = ['ls']
  static override flags = {
    ...shared.reading,
    all: Flags.boolean({
      summary: 'Every variable against every environment: what is missing, shared or inherited',
      exclusive: ['env', 'offline', 'local-only'],
    }),
    reveal: shared.reveal,
    json: shared.json,
  }

  async run(): Promise<void> {
    const { all, reveal = false, json, env } = this.flags
    if (all) return this.#all()
    const { variables, names, version } = await this.shownValues(this.flags)
    const rows = [...variables.values()].map((each) => {
      const { name, section, environment, layer, template, problem } = each
      const value = problem ? undefined : each.value
      return {
        name,
        value,
        masked: value === undefined ? NO_RESULT : mask(value),
        section,
        environment,
        layer,
        template,
        problem,
      }
    })
    if (json) {
      const listed = rows.map(({ value, template, problem, ...row }) => ({
        ...row,
        ...(template !== undefined && { template: true, problem: problem?.reason }),
        ...(reveal && { value, text: template }),
      }))
      return printJson({ version, variables: listed })
    }
    if (rows.length === 0) {
      const flags = `${env !== undefined && names.length === 1 ? ` -e ${names[0]}` : ''}${this.context.global ? ' -g' : ''}`
      return say(
        `${names.join(', ')} has no variables yet. Add some with \`coffret set KEY${flags}\` or \`coffret import FILE${flags}\`.`,
      )
    }
    const isShown = shownInFull(this.source().place, reveal)
    const hasTemplates = rows.some(({ template }) => template !== undefined)
    printTable(
      ['NAME', 'VALUE', 'SECTION', 'FROM', ...(hasTemplates ? ['TEMPLATE'] : [])],
      rows.map(({ name, value, masked, section, environment, layer, template }) => [
        name,
        value !== undefined && (reveal || (value && isShown(name))) ? value : { text: masked, tone: 'dim' },
        section,
        placeName({ name: environment, layer }),
        ...(hasTemplates ? [template === undefined ? '' : isShown(name) ? template : 'template'] : []),
      ]),
    )
    for (const problem of new Set(rows.map((row) => row.problem))) if (problem) warn(problem.message)
  }

  async #all(): Promise<void> {
    const { section, reveal = false, json } = this.flags
    const project = this.project()
    const overview = await overviewOf(project, await this.session(), section)
    if (json) printOverviewJson(overview, reveal)
    else printOverview(overview, shownInFull(project.location, reveal))
  }
}
