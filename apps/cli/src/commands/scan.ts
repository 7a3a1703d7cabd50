import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { refuseHalfCommit } from '@coffret/project/checkout/staging'
import { withoutKeys } from '@coffret/project/variables'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { print, printJson, say } from '../ui/output.js'
import { printable } from '../ui/text.js'

export default class ScanCommand extends CoffretCommand<typeof ScanCommand> {
  static override summary = "Find this project's secrets, and Coffret tokens, in the files that git tracks"
  static override description =
    'It looks for the values of every environment that you can read, plain or encoded, but for those that the schema marks as not sensitive. It shows the file, the line and the name, never the value, and exits with 1 if it finds any.'
  static override examples = ['coffret scan', 'coffret scan --staged --json', 'coffret scan --install-hook']
  static override flags = {
    staged: Flags.boolean({
      summary: 'Only what the next commit would add or change. It also refuses half a change to the vault',
    }),
    'install-hook': Flags.boolean({ summary: 'Scan before every commit. An existing pre-commit hook is kept' }),
    json: shared.json,
  }

  async run(): Promise<void> {
    if (this.flags['install-hook']) return this.installHook()
    const { projectSecrets } = await import('@coffret/project/variables')
    const { scanRepository } = await import('@coffret/leaks')
    const { leakRows } = await import('../reports/leaks.js')
    const { staged, json } = this.flags
    if (staged) refuseHalfCommit(this.context, this.project().location)
    const { secrets, closed } = await projectSecrets(this.project())
    const result = await scanRepository(secrets, { staged, env: withoutKeys(process.env) })
    const findings = leakRows(result.findings)
    const skipped = [...new Set(result.skipped.map(({ name }) => name))]

    if (json) printJson({ findings, files: result.files, skipped, unreadEnvironments: closed })
    else {
      const lines = findings.map(({ file, line, name, environments }) =>
        printable(`${file}:${line}: ${name === null ? 'a Coffret token' : `${name} (${environments.join(', ')})`}`),
      )
      print(lines.map((line) => `${line}\n`).join(''))
    }
    if (closed.length > 0) say(`Not looked for, as you cannot read them: the values of ${closed.join(', ')}.`)
    if (skipped.length > 0 && !staged) say(`Too short or too common to look for: ${skipped.join(', ')}.`)
    const files = counted(result.files, staged ? 'staged file' : 'tracked file')
    if (findings.length === 0) return say(`No secret in ${files}.`)
    throw new CoffretError(
      'failure',
      `${counted(findings.length, 'secret')} in ${files}`,
      'Remove each, and replace any that was pushed. If one is no secret: `coffret schema add NAME --no-sensitive`.',
    )
  }

  private async installHook(): Promise<void> {
    const { root } = this.project().location
    if (root === undefined) throw this.usage('a hook needs a project in this repository', 'Run `coffret init` first.')
    const { installHook } = await import('@coffret/leaks')
    const command = [process.execPath, join(this.config.root, 'bin', 'run.js')]
    const result = installHook({ command, project: root, env: withoutKeys(process.env) })
    if (this.flags.json) return printJson(result)
    const messages = {
      created: `Created ${result.path}, which scans before each commit.`,
      extended: `Added the scan to ${result.path}. The rest of it runs as before.`,
      chained: `Created ${result.path}. It scans, then runs your hook, which is now ${result.moved}.`,
      present: `${result.path} already scans before each commit.`,
    }
    say(messages[result.outcome])
  }
}
