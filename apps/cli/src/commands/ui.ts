import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import { canOpenBrowser, openInBrowser } from '../ui/browser.js'
import { print, reportError, say } from '../ui/output.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export default class UiCommand extends CoffretCommand<typeof UiCommand> {
  static override summary = 'See and change variables, history and access in your browser'
  static override description =
    'The page uses your key, and only this machine can open it. Its link is printed, and works once: reloading or closing the page prints a new one. It ends with Ctrl-C, or when it is left alone for 30 minutes.'
  static override examples = ['coffret ui', 'coffret ui --port 4747 --no-open']
  static override flags = {
    port: Flags.integer({ min: 0, max: 65_535, helpValue: 'N', summary: 'The port on 127.0.0.1. Default: a free one' }),
    'no-open': Flags.boolean({ aliases: ['no-browser'], summary: 'Only print the link' }),
  }

  async run(): Promise<void> {
    // A passphrase is asked for now, while the user is at the terminal.
    const { name } = await this.session()
    const { IDLE_MINUTES, startUi, withLauncher } = await import('@coffret/ui')
    let first: string | undefined
    let entered = () => {}
    const isEntered = new Promise<void>((resolve) => {
      entered = resolve
    })
    const ui = await startUi(this.context, {
      port: this.flags.port,
      onLink(link) {
        say(
          first
            ? 'The page is locked. This link opens it again:'
            : `Open this link to work as ${name}. It works once. Ctrl-C stops the page.`,
        )
        first ??= link
        print(`${link}\n`)
      },
      onEntered() {
        say('A browser has opened the link.')
        entered()
      },
      onError: reportError,
    })
    // The first signal lets a save finish. A second one ends the process at once.
    for (const signal of SIGNALS) process.once(signal, ui.stop)
    if (first && !this.flags['no-open'] && canOpenBrowser()) {
      await withLauncher(first, (path) => {
        openInBrowser(path)
        return Promise.race([isEntered, ui.ended])
      }).catch(reportError)
    }
    if ((await ui.ended) === 'idle') say(`Ended after ${IDLE_MINUTES} minutes without use.`)
  }
}
