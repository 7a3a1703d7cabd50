import { CoffretError } from '@coffret/base'
import { FILE_FORMATS } from '@coffret/dotenv'
import type { MemberSession } from '@coffret/project'
import { expandFile, misplacement, reviewImport, shellWord, withoutSealed } from '@coffret/project/migrate'
import {
  flatten,
  importVariables,
  layersUnder,
  siteOf,
  valuesOf,
  withTemplates,
  writeChecked,
  writeTargetOf,
} from '@coffret/project/variables'
import { type Environment, readEnvironment, type Variable } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted, tally } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import { confirmIfAble } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { type Plaintext, readPlaintext, variablesIn, warnIfInGit } from '../support/plaintext.js'
import { say, warn } from '../ui/output.js'
import { canPrompt, confirm } from '../ui/prompt.js'

export default class ImportCommand extends CoffretCommand<typeof ImportCommand> {
  static override summary = 'Add the variables of a .env or JSON file to an environment'
  static override description =
    'Variables that the file does not name stay as they are. If the file is refused, nothing changes. Values are stored as dotenv reads them, and each line that another loader would read differently is named. `coffret migrate dotenv` takes a whole set of .env files.'
  static override examples = [
    'coffret import .env',
    'coffret import .env.production -e production --expand',
    'cat values.json | coffret import -',
  ]
  static override args = { file: shared.required('A .env or JSON file, or - for standard input') }
  static override flags = {
    env: shared.env,
    section: shared.section,
    format: Flags.option({ options: FILE_FORMATS, summary: 'Default: dotenv or JSON, by the content' })(),
    expand: Flags.boolean({
      allowNo: true,
      summary:
        "Expand $NAME and escapes as your app's .env loader does. --no-expand keeps them as typed, with no warning",
    }),
    loader: Flags.string({
      helpValue: 'NAME',
      summary: 'Expand as this loader does. `coffret migrate --help` lists them',
    }),
  }

  async run(): Promise<void> {
    const { file } = this.args
    const { env, section } = this.flags
    const session = await this.session()
    const input = await readPlaintext(file)
    const target = await writeTargetOf(this.project(), session, env)
    const other = misplacement(file, target, session.log)
    if (other) {
      const create = other.exists ? '' : `\`coffret env create ${other.name}\` and then `
      const command = `coffret import ${shellWord(file)} -e ${other.name}`
      warn(
        `the name ${file} suggests ${other.name}, not ${target.name}. If you meant that, use ${create}\`${command}\``,
      )
      if (env === undefined && file !== '-') await confirmIfAble(`Import it into ${target.name}?`, false)
    }
    const incoming = withoutSealed((await this.#asTyped(input)) ?? (await this.#expanded(input, session, target)), warn)
    const written = await writeChecked(this.project(), session, target, ({ variables }) =>
      importVariables(variables, incoming, section),
    )
    say(
      `Imported ${counted(incoming.length, 'variable')} into ${whereOf(written, section)}: ${tally(written.changes)}.`,
    )
    warnIfInGit(this.context, file)
  }

  /** Undefined where the user wants them expanded. */
  async #asTyped(input: Plaintext): Promise<Variable[] | undefined> {
    const { format, loader, expand = loader === undefined ? undefined : true } = this.flags
    const isScript = format === undefined ? !/^\s*\{/.test(input.text) : format === 'dotenv' || format === 'shell'
    if (expand && !isScript)
      throw this.usage('only a .env file or a shell script can be expanded', 'Leave out --expand.')
    if (expand) return undefined
    const { entries, footer } = variablesIn(input, format)
    if (input.path === '-' && entries.length === 0 && !footer?.trim()) throw emptyInput()
    const variables = withTemplates(entries, warn)
    if (expand === false || !isScript || format === 'shell') return variables
    const review = reviewImport(this.context, input, variables)
    for (const line of review.lines) warn(line)
    if (!review.loader) return variables
    const how = review.loader === 'common' ? 'as most loaders do' : `as the ${review.loader} loader does`
    if (input.path !== '-' && canPrompt()) return (await confirm(`Read those lines ${how}?`)) ? undefined : variables
    say(`Those lines are stored as they are typed. Add --expand to read them ${how}.`)
    return variables
  }

  async #expanded(input: Plaintext, session: MemberSession, target: Environment): Promise<Variable[]> {
    const layers = [...(await layersUnder(session, target)), await readEnvironment(session, target)]
    const values = [...valuesOf(siteOf(this.project()), { variables: flatten(layers) }).values()]
    const held = values.filter(({ problem }) => !problem).map(({ name, value }) => [name, value] as const)
    const named = this.flags.loader ?? (this.flags.format === 'shell' ? 'bash' : undefined)
    const { variables, loader } = expandFile(this.context, input, { loader: named, held, target })
    if (input.path === '-' && variables.length === 0) throw emptyInput()
    say(`Read ${input.source} with the ${loader} loader.`)
    return variables
  }
}

const emptyInput = () =>
  new CoffretError('invalid', 'standard input has no variables', 'Check that the command before the pipe works.')
