import { Args, Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import { print, say } from '../ui/output.js'
import { readStdin } from '../ui/prompt.js'

const SET_UP = `To complete commands, flags and names with Tab, add one line to your shell's start-up file:
bash, in ~/.bashrc:       eval "$(coffret autocomplete bash)"
zsh, in ~/.zshrc:         eval "$(coffret autocomplete zsh)"
fish, in config.fish:     coffret autocomplete fish | source
PowerShell, in $PROFILE:  coffret autocomplete powershell | Out-String | Invoke-Expression`

export default class AutocompleteCommand extends CoffretCommand<typeof AutocompleteCommand> {
  static override summary = 'Set up Tab completion in your shell'
  static override description =
    "It prints a script that completes commands and flags, those of your plugins too, and in bash, zsh and fish the names of environments and variables. It never prompts, and uses no network. Without a shell's name, it says how to set it up."
  static override examples = [
    'eval "$(coffret autocomplete bash)"',
    'eval "$(coffret autocomplete zsh)"',
    'coffret autocomplete fish | source',
    'coffret autocomplete powershell | Out-String | Invoke-Expression',
  ]
  static override args = {
    shell: Args.string({
      description: 'bash, zsh, fish or powershell',
      options: ['bash', 'zsh', 'fish', 'powershell', 'pwsh'],
      ignoreStdin: true,
    }),
  }
  static override flags = {
    // What the scripts call, with the typed words on standard input.
    names: Flags.option({ options: ['environments', 'variables'] as const, hidden: true })(),
  }

  async run(): Promise<void> {
    const { shell } = this.args
    if (this.flags.names) {
      const { namesToOffer } = await import('../completion/names.js')
      const typed = process.stdin.isTTY ? '' : String(await readStdin(2 ** 20))
      return print(namesToOffer(this.flags.names, typed.split('\0').slice(0, -1)).join(' '))
    }
    if (shell === undefined) return say(SET_UP)
    const { SCRIPTS } = await import('../completion/scripts.js')
    const { completionTable } = await import('../completion/table.js')
    const { withPluginCommands } = await import('../plugins/commands.js')
    const { commands } = await withPluginCommands(this.config)
    print(SCRIPTS[shell as keyof typeof SCRIPTS](completionTable(commands)))
    if (process.stdout.isTTY) say(SET_UP)
  }
}
