import { CoffretError } from '@coffret/base'
import { type MemberSession, withoutCredentials } from '@coffret/project'
import { chooseEnvironments } from '@coffret/project/locate'
import {
  type Environment,
  type Finding,
  findingOf,
  placeName,
  projectStatus,
  readEnvironment,
} from '@coffret/vault/internal'
import { conflictError } from '../reports/files.js'
import { findingsJson, warnOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { print, printJson } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { printable } from '../ui/text.js'

/** How many files an environment holds; undefined if it has never had any. What is wrong with them joins `findings`. */
async function countFiles(
  session: MemberSession,
  environment: Environment,
  findings: Finding[],
): Promise<number | undefined> {
  try {
    const snapshot = await readEnvironment(session, environment)
    if (!snapshot.files) return undefined
    const { files, disputed } = await (await import('@coffret/project/checkout')).summarizeFiles(snapshot)
    const conflicts = disputed.map((path) => ({ path, kind: 'branches' as const }))
    const error = conflictError(conflicts, ` -e ${environment.name}`)
    if (error) findings.push(findingOf(error))
    return files
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    findings.push(findingOf(error))
    return undefined
  }
}

export default class StatusCommand extends CoffretCommand<typeof StatusCommand> {
  static override summary = 'Show the project, its environments, and anything that needs doing'
  static override description =
    'It exits with 0 even if it finds problems. For a check that fails, use `coffret verify`.'
  static override examples = ['coffret status', 'coffret status --json']
  static override flags = { env: shared.env, json: shared.json }

  async run(): Promise<void> {
    const { location } = this.project()
    const session = await this.session()
    const { environments, findings } = await projectStatus(session)
    const { checkoutFindings } = await import('@coffret/project/checkout')
    findings.unshift(...(await checkoutFindings(this.project(), session.log)))
    const backend = withoutCredentials(location.url)
    const current = chooseEnvironments(this.context, this.flags.env, location.id).names
    const chosen = environments.find(
      ({ environment: { name, layer }, variables }) =>
        name === current.at(-1) && layer === '' && variables !== undefined,
    )
    const files = chosen && (await countFiles(session, chosen.environment, findings))
    if (this.flags.json) {
      return printJson({
        project: location.id,
        root: location.root,
        backend,
        member: session.name,
        environment: current.join(),
        files,
        environments: environments.map(({ environment: { name, layer }, ...state }) => ({ name, layer, ...state })),
        findings: findingsJson(findings),
      })
    }
    print(
      `project      ${location.id}\nbackend      ${printable(backend)}\nmember       ${session.name}\nenvironment  ${printable(current.join())}\n`,
    )
    print(files === undefined ? '\n' : `files        ${files}\n\n`)
    printTable(
      ['ENVIRONMENT', 'ROLE', 'VERSION', 'VARIABLES', 'STATE'],
      environments.map(({ environment, role, version, variables, state }) => [
        placeName(environment),
        role ?? { text: 'none', tone: 'dim' },
        String(version ?? '-'),
        String(variables ?? '-'),
        {
          text: state,
          tone: state === 'ok' ? 'good' : state === 'unfinished' ? 'warn' : state === 'closed' ? 'dim' : 'bad',
        },
      ]),
    )
    warnOf(findings)
  }
}
