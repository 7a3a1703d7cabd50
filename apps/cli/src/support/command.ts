import { CoffretError } from '@coffret/base'
import { type Context, type MemberSession, type OpenOptions, Project } from '@coffret/project'
import { stageWrites } from '@coffret/project/checkout/staging'
import { chooseEnvironments, NotMigrated } from '@coffret/project/locate'
import {
  ForeignProject,
  type Loaded,
  type LoadRequest,
  loadVariables,
  openSource,
  type Reading,
  type Resolved,
  type Source,
  VaultSource,
  valuesOf,
} from '@coffret/project/variables'
import { runTask } from '@coffret/vault/internal'
import { Command, Flags, type Interfaces } from '@oclif/core'
import { withPersonalHint } from '../reports/personal.js'
import { RUN_FLAGS } from '../run/flags.js'
import { say } from '../ui/output.js'
import { canPrompt } from '../ui/terminal.js'
import { contextFor } from './context.js'
import { withFlagAliases } from './flag-aliases.js'
import * as shared from './flags.js'
import { withConfigSyncHint } from './other-tools.js'
import { appsGetOwn, warnOfOwnValues } from './own-values.js'
import { usageError } from './usage.js'

interface ReadingFlags {
  env?: string | undefined
  section?: string | undefined
  'local-only'?: boolean
  offline?: boolean
}

type Values = Omit<Reading, 'variables'> & { variables: Map<string, Resolved> }

export const requestOf = ({ env, section, offline, 'local-only': localOnly }: ReadingFlags): LoadRequest => ({
  environment: env,
  section,
  localOnly,
  offline: offline ? 'only' : undefined,
})

const withOptional = (args: Interfaces.ArgInput, names: readonly string[]): Interfaces.ArgInput =>
  Object.fromEntries(
    Object.entries(args).map(([name, arg]) => [name, names.includes(name) ? { ...arg, required: false } : arg]),
  )

/** Parses a command's input, finds its project, and afterwards stages what it wrote and closes the backend. */
export abstract class CoffretCommand<T extends typeof Command> extends Command {
  static override baseFlags = {
    global: Flags.boolean({ char: 'g', summary: RUN_FLAGS.global.summary, helpGroup: 'VAULT' }),
    vault: Flags.string({ char: 'V', helpValue: 'PATH', summary: RUN_FLAGS.vault.summary, helpGroup: 'VAULT' }),
    url: Flags.string({ helpValue: 'URL', summary: RUN_FLAGS.url.summary, helpGroup: 'VAULT' }),
  }

  protected args!: Interfaces.InferredArgs<T['args']>
  protected flags!: Interfaces.InferredFlags<(typeof CoffretCommand)['baseFlags'] & T['flags']>
  protected context!: Context
  #project: Project | undefined
  #source: Source | undefined
  #staging: ReturnType<typeof stageWrites> | undefined

  override async init(): Promise<void> {
    const { id = '' } = this
    const asking = /^(auth|env|key):/.test(id) && canPrompt() ? await import('./ask-arguments.js') : undefined
    try {
      // oclif copies only a class's own properties, which would leave a subclass without its arguments.
      const { ctor } = this
      const input = {
        args: withOptional(ctor.args, Object.keys(asking?.QUESTIONS[id] ?? {})),
        flags: ctor.flags,
        baseFlags: ctor.baseFlags,
        strict: ctor.strict,
      }
      const { args, flags } = await this.parse(input, withFlagAliases(ctor, this.argv))
      Object.assign(this, { args, flags })
      this.context = contextFor(this.flags)
      // A command may have a --url of its own, with another meaning.
      if (!this.ctor.flags?.url) this.context.backendUrl = this.flags.url
      this.#staging = stageWrites(this.context, say)
    } catch (error) {
      throw usageError(error, this.ctor)
    }
    await asking?.askArguments(id, this.args, () => this.project())
  }

  /** A command that only reports does so for another tool's project too. */
  override async catch(error: Error): Promise<void> {
    if (error instanceof NotMigrated) {
      const other = new ForeignProject(this.context, error.source)
      const report = (await import('../in-place/reports.js')).reportFor(this.id ?? '', other)
      if (report) return report(other, { ...this.flags, ...this.args })
    }
    throw this.context?.global ? withPersonalHint(error) : withConfigSyncHint(error, this.id, this.context)
  }

  override async finally(error?: Error): Promise<void> {
    // With a vault elsewhere, all that `init` writes here is coffret.json.
    this.#staging?.finish(this.id === 'init' && !error)
    await this.#project?.close()
  }

  protected project(options?: OpenOptions): Project {
    this.#project ??= Project.open(this.context, options)
    return this.#project
  }

  protected session(): Promise<MemberSession> {
    const project = this.project()
    // Of several keys that are members, the one is taken that opens the environment which the command is about.
    const { env, name } = this.args as Record<string, string | undefined>
    this.context.environment ??= env ?? (this.id?.startsWith('env:') ? name : undefined)
    if (this.ctor.flags?.env === shared.env) {
      this.context.environment ??= chooseEnvironments(this.context, undefined, project.location.id).names.join()
    }
    return project.session()
  }

  /** For commands that need the records of our own vault, and not only its values. */
  protected load(flags: ReadingFlags, more?: LoadRequest): Promise<Loaded> {
    return runTask(loadVariables(this.project(), { ...requestOf(flags), ...more }))
  }

  protected source(): Source {
    this.#source ??= openSource(this.context)
    return this.#source
  }

  /** The values, with templates resolved, from a project of ours or another tool's. */
  protected async values(flags: ReadingFlags, more?: LoadRequest): Promise<Values> {
    const source = this.source()
    const reading = await source.read({ ...requestOf(flags), ...more })
    return { ...reading, variables: valuesOf(source, reading) }
  }

  /** The values for a person to see, with a warning where apps here get others. `only` is the one name that is shown. */
  protected async shownValues(flags: ReadingFlags, more?: LoadRequest, only?: string): Promise<Values> {
    const source = this.source()
    const isDefault = flags.env === undefined && !flags.offline
    if (!isDefault || !(source instanceof VaultSource) || !appsGetOwn(source.context, source.place)) {
      return this.values(flags, more)
    }
    const loaded = await this.load(flags, more)
    const ofSection = flags.section === undefined ? undefined : [...loaded.variables.keys()]
    await warnOfOwnValues(this.project(), loaded, only === undefined ? ofSection : [only])
    return { ...loaded, variables: valuesOf(source, loaded) }
  }

  protected usage(reason: string, hint = `See \`coffret ${this.id?.replaceAll(':', ' ')} --help\`.`): CoffretError {
    return new CoffretError('usage', reason, hint)
  }
}
