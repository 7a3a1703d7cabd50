import { CoffretError } from '@coffret/base'
import { refuseHalfCommit } from '@coffret/project/checkout/staging'
import { ForeignProject, withoutKeys } from '@coffret/project/variables'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { print, printJson, say } from '../ui/output.js'
import { printable } from '../ui/text.js'

export default class ScanCommand extends CoffretCommand<typeof ScanCommand> {
  static override summary = "Find this project's secrets, and Coffret tokens, in the files that git tracks"
  static override description =
    'It looks for the secret values and files of every environment that you can read, plain or encoded. It tells secrets from settings by name and value, unless the schema says which they are. It shows the file, the line and the name, never the value, and exits with 1 if it finds any.'
  static override examples = ['coffret scan', 'coffret scan --staged --json', 'coffret scan --install-hook']
  static override flags = {
    staged: Flags.boolean({
      summary:
        'Only what the next commit would add or change. It also fails if only part of a change to the vault is staged',
    }),
    'install-hook': Flags.boolean({
      summary: 'Scan before every commit, also under husky, lefthook or pre-commit. An existing hook is kept',
    }),
    'uninstall-hook': Flags.boolean({ summary: 'Undo --install-hook', exclusive: ['install-hook'] }),
    json: shared.json,
  }

  async run(): Promise<void> {
    if (this.flags['install-hook']) return this.installHook()
    if (this.flags['uninstall-hook']) return this.uninstallHook()
    const { projectSecrets } = await import('@coffret/project/variables')
    const { storedFiles } = await import('@coffret/files/internal')
    const { scanFor } = await import('@coffret/leaks/internal')
    const { leakLine, leakRows, someOf } = await import('../reports/leaks.js')
    const { staged, json } = this.flags
    const other = ForeignProject.find(this.context)
    if (staged && !other) refuseHalfCommit(this.context, this.project().location)
    const { secrets, skipped, wholeOnly, closed } = other
      ? await (await import('@coffret/project/migrate')).foreignSecrets(other)
      : await projectSecrets(this.project(), storedFiles)
    // eforge has a schema of its own, which cannot say that a value is no secret.
    const isEforge = other?.source.tool === 'eforge'
    const result = await scanFor(secrets, { staged, env: withoutKeys(process.env) })
    const findings = leakRows(result.findings)

    if (json) printJson({ findings, files: result.files, skipped, wholeOnly, unreadEnvironments: closed })
    else print(findings.map((row) => `${printable(leakLine(row))}\n`).join(''))
    if (closed.length > 0) say(`Not looked for, as you cannot read them: the values of ${closed.join(', ')}.`)
    if (skipped.length > 0 && !staged) {
      say(printable(`Not looked for, as they seem ordinary or are too short: the values of ${someOf(skipped)}.`))
      const mark = `${isEforge ? 'eforge' : 'coffret'} schema add NAME --sensitive --optional`
      say(`If one is a secret: \`${mark}\`. Without --optional it is required.`)
    }
    if (wholeOnly.length > 0 && !staged) say(printable(`Looked for only as exact copies: ${someOf(wholeOnly, 5)}.`))
    const files = counted(result.files, staged ? 'staged file' : 'tracked file')
    if (findings.length === 0) return say(`No secret in ${files}.`)
    const remedy = findings.every(({ kind }) => kind === 'file')
      ? 'coffret files remove PATH -e ENV'
      : 'coffret schema add NAME --no-sensitive'
    throw new CoffretError(
      'failure',
      `${counted(findings.length, 'secret')} in ${files}`,
      `Remove each, and replace any that was pushed. If one is not a secret: ${isEforge ? '`coffret migrate eforge`, then ' : ''}\`${remedy}\`.`,
    )
  }

  private hookPlace() {
    // The hook looks for coffret.json, so in another tool's project it would let every commit pass.
    const { root } = this.project().location
    if (root === undefined) throw this.usage('a hook needs a project in this repository', 'Run `coffret init` first.')
    return { project: root, env: withoutKeys(process.env) }
  }

  private async installHook(): Promise<void> {
    const { installHook } = await import('@coffret/leaks')
    const { hookMessage } = await import('../reports/leaks.js')
    const { ownCommand } = await import('../process/self.js')
    const result = installHook({ command: ownCommand(), ...this.hookPlace() })
    if (this.flags.json) printJson(result)
    else say(hookMessage(result))
  }

  private async uninstallHook(): Promise<void> {
    const { uninstallHook } = await import('@coffret/leaks/internal')
    const paths = uninstallHook(this.hookPlace())
    if (this.flags.json) printJson({ paths })
    else say(paths.length > 0 ? `Removed the scan from ${paths.join(' and ')}.` : 'No hook scans for this project.')
  }
}
