import { Args, Command, Flags, loadHelpClass } from '@oclif/core'
import { endAs } from '../process/child.js'
import { execute } from '../run/execute.js'
import { type FlagSpec, isSupervised, parseRunCall, RUN_FLAGS } from '../run/flags.js'

export function helpFlags(specs: Record<string, FlagSpec>) {
  const flagOf = ({ summary, char, value }: FlagSpec) =>
    value ? Flags.string({ summary, char, helpValue: value }) : Flags.boolean({ summary, char })
  return Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, flagOf(spec)]))
}

/** The entry point takes most calls before oclif loads; this gives them help, and takes the rest the same way. */
export default class RunCommand extends Command {
  static override summary = 'Run a command with your variables set'
  static override description =
    "Put Coffret's flags before the command: everything after its name is passed to it. The command gets the " +
    'terminal, standard input and signals, and Coffret ends with its exit code or fatal signal. ' +
    'If the variables cannot be loaded or break the schema, it does not start.'
  static override examples = [
    'coffret run -- npm start',
    'coffret run -e production node server.js --port 8080',
    'coffret run -e development,test -- npm test',
    'coffret run --watch -- node server.js',
  ]
  static override strict = false
  static override args = { command: Args.string({ description: 'The command and its arguments', required: true }) }
  static override flags = helpFlags(RUN_FLAGS)

  async run(): Promise<void> {
    const id = this.id ?? 'run'
    this.parsed = true
    const call = parseRunCall(id, this.argv)
    if (call) endAs(await execute(id, call, isSupervised(call) ? await import('../run/supervised.js') : undefined))
    await new (await loadHelpClass(this.config))(this.config).showHelp([id])
  }
}
