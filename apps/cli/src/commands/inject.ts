import { write } from '@coffret/dotenv'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { ownShellFormat } from '../support/shell.js'
import { print } from '../ui/output.js'

export default class InjectCommand extends CoffretCommand<typeof InjectCommand> {
  static override summary = 'Print commands that set the variables in your shell'
  static override examples = [
    'eval "$(coffret inject)"',
    'coffret inject --shell fish | source',
    'coffret inject --shell pwsh | Out-String | Invoke-Expression',
  ]
  static override flags = {
    ...shared.reading,
    shell: Flags.option({
      options: ['bash', 'zsh', 'sh', 'fish', 'pwsh'] as const,
      summary: 'The shell to write for. Default: zsh if SHELL names it, else bash',
    })(),
  }

  async run(): Promise<void> {
    const { shell } = this.flags
    const { variables } = await this.values(this.flags, { forProcess: true })
    const entries = [...variables.values()].map(({ name, value }) => ({ name, value }))
    print(write(entries, shell === 'bash' || shell === 'sh' ? 'shell' : (shell ?? ownShellFormat())))
  }
}
