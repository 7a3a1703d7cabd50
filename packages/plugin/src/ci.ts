import { CoffretError } from '@coffret/base'
import { runsCode } from './code-names.js'

export interface CiVariable {
  name: string
  value: string
  /** False only where the schema says that it is not sensitive. */
  secret: boolean
}

/** The step in which `ci export` runs. */
export interface CiJob {
  /** Its environment, without the variables that open a vault. */
  env: Readonly<Record<string, string | undefined>>
  /** The file named by `--output`. */
  output?: string | undefined
  /** Writes to stdout, where log commands go, and returns once it is written. */
  print(text: string): void
  warn(message: string): void
}

/** A CI service. `exportToCi` calls these in the order in which they stand here, and stops at a failure. */
export interface CiProvider {
  /** The service's name, for messages. */
  title: string
  /** Whether this is the environment of one of its jobs. */
  detect(env: CiJob['env']): boolean
  /** Throws if the job lacks something, so that no secret is printed where nothing would mask it. */
  check?(job: CiJob): void
  /** Whether a variable is handed over at all. Default: each is. */
  takes?(variable: CiVariable, all: readonly CiVariable[]): boolean
  /** Whether the service keeps this name for itself. `--allow` overrules it. */
  reserves?(name: string, job: CiJob): boolean
  /** Why this variable would not arrive intact, without quoting its value. Nothing overrules it. */
  cannotCarry?(variable: CiVariable, all: readonly CiVariable[], job: CiJob): string | undefined
  /** Hides these texts in the rest of the job's log. Absent where the service cannot. */
  mask?(secrets: readonly string[], job: CiJob): void | Promise<void>
  /** Hands the variables to later steps. */
  export(variables: readonly CiVariable[], job: CiJob): void | Promise<void>
}

interface Choices {
  /** Names to hand over although they are reserved or run code. */
  allow?: readonly string[] | undefined
  /** Names to leave out. They are still masked. */
  except?: readonly string[] | undefined
}

/** Percent-encodes what could make a log command of a name, since these messages go to the job's log. */
const shown = (name: string) => name.replace(/[^\p{L}\p{N}_. -]/gu, (character) => encodeURIComponent(character))

/** MAX_ARG_STRLEN, which also counts the `=` and the final NUL. Past it, no later step could start a program. */
const LINUX_VARIABLE_BYTES = 128 * 1024

function unfitForEnvironment({ name, value }: CiVariable): string | undefined {
  if (value.includes('\0')) return 'it has a NUL byte'
  const isTooLarge = process.platform === 'linux' && Buffer.byteLength(name + value) + 2 > LINUX_VARIABLE_BYTES
  return isTooLarge ? 'Linux allows 128 KiB for a name and its value, so keep it in a file' : undefined
}

function refuseUnfit(provider: CiProvider, variables: readonly CiVariable[], job: CiJob, allow: readonly string[]) {
  const refusals: string[] = []
  let isAllowable = false
  let canRun = true
  for (const variable of variables) {
    const { name } = variable
    const policy = allow.includes(name)
      ? undefined
      : runsCode(name)
        ? 'it can run code in later steps'
        : provider.reserves?.(name, job) && `${provider.title} reserves this name`
    const why = policy || unfitForEnvironment(variable) || provider.cannotCarry?.(variable, variables, job)
    if (why) refusals.push(`${shown(name)} (${why})`)
    if (policy) isAllowable = true
    if (unfitForEnvironment(variable)) canRun = false
  }
  if (refusals.length === 0) return
  throw new CoffretError(
    'invalid',
    `nothing was exported, because of ${refusals.join(', ')}`,
    `Leave it out with --except NAME${isAllowable ? ', accept it with --allow NAME' : ''}${canRun ? ', or use `coffret run --redact`' : ''}.`,
  )
}

/** Checks every variable, masks the secrets, then hands the variables over. Resolves to those that it handed over. */
export async function exportToCi(
  provider: CiProvider,
  variables: readonly CiVariable[],
  job: CiJob,
  { allow = [], except = [] }: Choices = {},
): Promise<CiVariable[]> {
  provider.check?.(job)
  const wanted = variables.filter(({ name }) => !except.includes(name))
  const taken = new Set(wanted.filter((variable) => provider.takes?.(variable, variables) ?? true))
  refuseUnfit(provider, [...taken], job, allow)

  const secrets = variables.filter(({ secret, value }) => secret && value.trim() !== '').map(({ value }) => value)
  if (secrets.length > 0) await provider.mask?.(secrets, job)
  await provider.export([...taken], job)

  const withheld = wanted.filter((variable) => !taken.has(variable)).map(({ name }) => shown(name))
  if (withheld.length > 0) job.warn(`left out, as ${provider.title} would not keep them secret: ${withheld.join(', ')}`)
  if (!provider.mask) {
    job.warn(
      `${provider.title} cannot mask values at run time, so a step that prints a secret puts it in the log.\n` +
        'Start such steps with `coffret run --redact -- COMMAND`.',
    )
  }
  return [...taken]
}
