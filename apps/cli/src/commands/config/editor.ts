import { readSettings, writeSettings } from '@coffret/project/machine'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { print, say } from '../../ui/output.js'

export default class ConfigEditorCommand extends CoffretCommand<typeof ConfigEditorCommand> {
  static override summary = 'Set or show the editor that `env edit` opens'
  static override description =
    'Editors that open a window, such as code, subl, zed and gvim, are told to wait until you close the file.'
  static override examples = ['coffret config editor code', 'coffret config editor --remove']
  static override args = { command: shared.optional('The command, with its arguments') }
  static override flags = { remove: Flags.boolean({ char: 'r', summary: 'Go back to VISUAL or EDITOR' }) }

  async run(): Promise<void> {
    const { command } = this.args
    const settings = readSettings(this.context)
    if (command === undefined && !this.flags.remove) {
      return settings.editor ? print(`${settings.editor}\n`) : say('No editor is set, so VISUAL or EDITOR is used.')
    }
    const path = writeSettings(this.context, { ...settings, editor: this.flags.remove ? undefined : command })
    say(`${this.flags.remove ? 'Removed the editor from' : 'Saved the editor in'} ${path}.`)
  }
}
