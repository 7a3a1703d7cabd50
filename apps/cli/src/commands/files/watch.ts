import { Flags } from '@oclif/core'
import { fileTally, foreignHint, pushProblems, sayChanges, warnOfCollisions } from '../../reports/files.js'
import { allowFrom, FilesCommand, noCache } from '../../support/files.js'
import * as shared from '../../support/flags.js'
import { print, say, warn } from '../../ui/output.js'

export default class FilesWatchCommand extends FilesCommand<typeof FilesWatchCommand> {
  static override summary = 'Push whenever a tracked file changes'
  static override description =
    'It sees new files in tracked folders, and keeps trying while the backend cannot be reached. It never pulls or settles a conflict, and does not push the deletion of most of your files. Ctrl-C stops it.'
  static override examples = ['coffret files watch', 'coffret files watch -g --debounce 5000']
  static override flags = {
    env: shared.env,
    debounce: Flags.integer({
      min: 0,
      max: 3_600_000,
      default: 500,
      helpValue: 'MS',
      summary: 'How long the files must be quiet before a push',
    }),
    'allow-from': allowFrom,
    'no-cache': noCache,
    json: Flags.boolean({ summary: 'Print a line of JSON for each push that changed something' }),
  }

  async run(): Promise<void> {
    const files = await this.files()
    const stopping = new AbortController()
    // The first signal lets a push under way finish; a second one ends the process.
    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => stopping.abort())
    let isFirst = true
    let trouble: string | undefined
    const report = (message: string | undefined) => {
      if (message && message !== trouble) warn(message)
      trouble = message
    }
    await files.watch({
      debounceMs: this.flags.debounce,
      allowFrom: this.flags['allow-from'],
      signal: stopping.signal,
      onPush: (pushed) => {
        this.progress.end()
        const where = this.where(files, pushed.version)
        if (pushed.changes.length > 0) {
          warnOfCollisions(pushed.collisions)
          if (this.flags.json) print(`${JSON.stringify(pushed)}\n`)
          else sayChanges(pushed.changes)
          say(`Pushed to ${where}: ${fileTally(pushed.changes)}.`)
        }
        const problems = pushProblems(pushed, this.scope).map(({ message }) => message)
        report([...problems, foreignHint(pushed, files.options.environment.name, this.scope) ?? []].flat().join('\n'))
        if (isFirst) say(`Watching the files of ${where}. Ctrl-C stops.`)
        isFirst = false
      },
      onError: ({ reason }) => {
        this.progress.end()
        report(`${reason}\nStill watching; the push will be tried again.`)
      },
    })
  }
}
