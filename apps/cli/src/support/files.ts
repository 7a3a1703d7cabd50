import { constants, homedir } from 'node:os'
import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { FileSync, Pulled, PullOptions } from '@coffret/files'
import type { FilesRequest } from '@coffret/project/checkout'
import { placeName } from '@coffret/vault/internal'
import { Args, type Command, Flags } from '@oclif/core'
import { progressDisplay } from '../ui/progress.js'
import { CoffretCommand } from './command.js'

export const paths = (description: string) => Args.string({ description, multiple: true, ignoreStdin: true })

export const noCache = Flags.boolean({ summary: 'Read every file again, without using or updating the cache' })

export const dryRun = Flags.boolean({ summary: 'Say what would change, and change nothing' })

export const allowFrom = Flags.string({
  multiple: true,
  multipleNonGreedy: true,
  delimiter: ',',
  helpValue: 'ENV',
  summary: 'Allow files whose content comes from ENV. Everyone who reads this environment will see them',
})

export const preset = Flags.string({
  multiple: true,
  multipleNonGreedy: true,
  delimiter: ',',
  helpValue: 'A,B',
  summary: "With -g: a tool's usual files, such as git, ssh, zsh, vim, vscode, npm or aws",
})

/** A quoted pattern reaches us with its tilde unexpanded, and so does any path on Windows. */
const withHome = (path: string) => (/^~[\\/]/.test(path) ? join(homedir(), path.slice(2)) : path)

/** A command on one environment's files. */
export abstract class FilesCommand<T extends typeof Command> extends CoffretCommand<T> {
  protected readonly progress = progressDisplay()

  protected get paths(): string[] {
    return [(this.args as { paths?: string[] }).paths ?? []].flat().map(withHome)
  }

  /** The flags that a command in a hint needs, to reach the same files as this one. */
  protected get scope(): string {
    const { global, env } = this.flags as { global?: boolean; env?: string }
    return `${global ? ' -g' : ''}${env === undefined ? '' : ` -e ${env}`}`
  }

  protected where({ options }: FileSync, version: number): string {
    const name = placeName(options.environment)
    return `${this.context.global ? `your personal vault's ${name}` : name} (version ${version})`
  }

  protected requirePathsOr(presets: readonly string[]): void {
    if (this.paths.length + presets.length === 0) throw this.usage('name a file, a folder or a pattern')
    if (presets.length === 0 || this.context.global) return
    throw new CoffretError('usage', 'presets name files in the home folder', 'Add -g, for your personal vault.')
  }

  protected async files(request: FilesRequest = {}): Promise<FileSync> {
    const { env, 'no-cache': noCache } = this.flags as { env?: string; 'no-cache'?: boolean }
    const session = await this.session()
    const { openFiles } = await import('@coffret/project/checkout')
    const onProgress = this.progress.show
    return openFiles(this.project(), session, { environment: env, cache: !noCache, onProgress, ...request })
  }

  /** Waits for work that writes files. A signal ends it through `exit`, which removes any that are unfinished. */
  protected async transfer<R>(work: () => Promise<R>): Promise<R> {
    const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
    const stop = (signal: NodeJS.Signals) => {
      this.progress.end()
      process.exit(128 + constants.signals[signal])
    }
    for (const signal of signals) process.on(signal, stop)
    try {
      return await work()
    } finally {
      for (const signal of signals) process.off(signal, stop)
      this.progress.end()
    }
  }

  /** Has git ignore files, finished or not, before they are written. */
  protected async ignoring(files: FileSync): Promise<PullOptions['beforeCreating']> {
    const { ignoreInCheckout } = await import('@coffret/project/checkout')
    return (rules) => ignoreInCheckout(this.project(), files, rules)
  }

  protected async pull(files: FileSync, options: PullOptions): Promise<Pulled> {
    const { warnOfGit } = await import('@coffret/project/checkout')
    const beforeCreating = await this.ignoring(files)
    const pulled = await this.transfer(() => files.pull({ ...options, paths: this.paths, beforeCreating }))
    const added = pulled.changes.flatMap(({ path, kind }) => (kind === 'added' ? path : []))
    if (!options.dryRun) warnOfGit(this.project(), files, added)
    return pulled
  }
}
