import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { loginName } from '@coffret/project/keys'
import { findSource, PROJECT_FILE } from '@coffret/project/locate'
import { checkFounder, initProject, linkProject, rootForNew } from '@coffret/project/manage'
import { shortId } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { forPersonalVault } from '../reports/personal.js'
import { CoffretCommand } from '../support/command.js'
import { contextFor } from '../support/context.js'
import * as shared from '../support/flags.js'
import { ownKey } from '../support/own-key.js'
import { say } from '../ui/output.js'
import { canPrompt, choose } from '../ui/prompt.js'

/** How far down to look for .env files: enough for apps/web. */
const NEARBY = 2

const account = () => import('@coffret/project/manage')

export default class InitCommand extends CoffretCommand<typeof InitCommand> {
  static override summary = 'Start a project in this folder, or join one'
  static override description =
    'Creates the environments development, staging and production, and a personal one named after you. It uses your SSH key, or generates a key if you have none.'
  static override examples = [
    'coffret init',
    'coffret init --name alice --backend s3://my-bucket/secrets',
    'coffret init --link redis://vault.internal:6379/0',
    'coffret init --link https://vault.example.com',
  ]
  static override flags = {
    name: Flags.string({
      char: 'n',
      helpValue: 'MEMBER',
      summary: 'Your name in the project. Default: your login name',
    }),
    backend: Flags.string({ helpValue: 'URL', summary: 'Where the vault is kept. Default: file:.coffret' }),
    link: Flags.string({
      helpValue: 'URL',
      summary:
        "Join a project that is already at this URL. On an HTTP vault, you can pick from your account's projects",
      exclusive: ['backend'],
    }),
    project: Flags.string({
      helpValue: 'ID',
      summary: "With --link: the project's id, the first digits of it, or its name in your account",
      dependsOn: ['link'],
    }),
    ...shared.ownKey,
  }

  /** `--link` without a URL, as vaultdotenv has it, means the server that the user is logged in to. */
  override async init(): Promise<void> {
    const { argv } = this
    const at = argv.findIndex((word) => /^--link(=|$)/.test(word))
    const value = argv[at] === '--link' ? argv[at + 1] : argv[at]
    if (at >= 0 && !value?.includes(':') && !argv.some((word) => /^--url(=|$)/.test(word))) {
      const [{ defaultServer, requireAcceptedServer }, context] = [await account(), contextFor({})]
      if (defaultServer(context)) argv.push('--url', await requireAcceptedServer(context, undefined, 'init'))
    }
    await super.init()
  }

  async run(): Promise<void> {
    const { context, flags } = this
    const root = rootForNew(context)
    if (flags.link !== undefined && flags.agent) {
      throw this.usage(
        '--agent does not go with --link',
        'Link without --agent, and then run `coffret device register --agent`.',
      )
    }
    if (flags.link !== undefined) return this.#link(root, flags.link)
    const name = flags.name ?? loginName(context)
    checkFounder(name)
    const other = findSource(context)
    const key = await ownKey(context, flags)
    const { id, url, wasFound, environments } = await initProject(context, root, { key, name }, flags.backend)
    if (wasFound) return say(`Found project ${shortId(id)} in ${url}, and wrote ${PROJECT_FILE} for it.`)
    const made = `environment${environments.length > 1 ? 's' : ''} ${environments.join(', ')}`
    say(`Created project ${shortId(id)} in ${url} for ${name}, with the ${made}.`)
    await this.#showOnDashboard({ url, id, root, key })
    if (other) {
      const hint = `\`coffret migrate ${other.tool}\` brings its values over`
      return context.warn(
        `commands here now use this empty project, not the ${other.tool} one in ${other.root}; ${hint}`,
      )
    }
    if (context.global) return say('Next: `coffret set -g NAME`.')
    const { files } = (await import('@coffret/project/migrate')).findEnvFiles(context, NEARBY)
    const found = `${files[0]?.path}${files.length > 1 ? ` and ${files.length - 1} more` : ''}`
    const fill = files.length > 0 ? `\`coffret migrate dotenv\` brings in ${found}. Then` : '`coffret set NAME`, then'
    say(`Next: ${fill} commit ${PROJECT_FILE}${url === 'file:.coffret' ? ' and .coffret/' : ''}.`)
  }

  /** The project exists by now, so a failure here is no failure of `init`. */
  async #showOnDashboard(project: { url: string; id: string; root: string; key: PrivateKey }): Promise<void> {
    const { isServerUrl, linkToAccount } = await account()
    const { loginToken } = await import('@coffret/project/machine')
    if (!isServerUrl(project.url) || !loginToken(this.context.env, project.url)) return
    try {
      say(`See it at ${(await linkToAccount(this.context, project)).page}`)
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      this.context.warn(`${error.reason}; \`coffret link\` attaches the project to your account`)
    }
  }

  /** The id, or the start of it, of the project to join: the one given, or one of the account's. */
  async #pick(url: string): Promise<string | undefined> {
    const { project } = this.flags
    const { accountProjects, isServerUrl } = await account()
    if (!isServerUrl(url) || /^[0-9a-f]{12,64}$/.test(project ?? '')) return project
    if (/^[0-9a-f]{8}-[0-9a-f-]{27}$/.test(project ?? '')) {
      const hint =
        'Put its VAULT_KEY in .env. `coffret run` then reads it, and `coffret migrate vaultdotenv` converts it.'
      throw this.usage("that is a vaultdotenv project's id", hint)
    }
    const offered = (await accountProjects(this.context, url)).filter(
      ({ id, name }) => project === undefined || name === project || id.startsWith(project),
    )
    if (offered.length < 2) return offered[0]?.id ?? project
    const labels = offered.map(({ id, name }) => `${shortId(id)}  ${name}`)
    if (canPrompt()) return offered[await choose('Which of your projects belongs in this folder?', labels)]?.id
    throw this.usage(
      `your account has ${offered.length} projects there`,
      `Pick one with --project:\n${labels.join('\n')}`,
    )
  }

  async #link(root: string, link: string): Promise<void> {
    const { id, url, used } = await linkProject(this.context, root, link, await this.#pick(link))
    const { global } = this.context
    say(`Linked ${global ? 'your personal vault' : 'this folder'} to project ${shortId(id)} at ${url}.`)
    if (!this.flags.project || !id.startsWith(this.flags.project)) {
      say(
        global
          ? 'Check that id on another of your machines: `coffret status -g` shows it.'
          : 'Check that id with a teammate: `coffret status` shows it to them.',
      )
    }
    this.context.backendUrl = used
    try {
      say(`You are the member ${(await this.session()).name}.`)
      if (global) say('Next: `coffret files pull -g`.')
    } catch (error) {
      if (!hasCode(error, 'no-access')) throw error
      say(`You cannot read it yet: ${global ? forPersonalVault(error.message) : error.message}`)
    }
  }
}
