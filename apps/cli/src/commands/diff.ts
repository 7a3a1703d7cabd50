import { compareStates } from '@coffret/project/manage'
import { Flags } from '@oclif/core'
import { SIGNS, variableName } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { mask } from '../ui/mask.js'
import { printJson, say } from '../ui/output.js'
import { shownInFull } from '../ui/shown.js'
import { printTable } from '../ui/table.js'

export default class DiffCommand extends CoffretCommand<typeof DiffCommand> {
  static override summary = 'Compare two versions, two environments, or a git commit with now'
  static override examples = [
    'coffret diff',
    'coffret diff 3 5',
    'coffret diff staging production',
    'coffret diff main -e production --reveal',
  ]
  static override args = {
    from: shared.optional(
      'A version number or id, an environment, ENV@VERSION, or a git ref. Default: the version before',
    ),
    to: shared.optional('The same. Default: the current state'),
  }
  static override flags = {
    env: shared.env,
    ref: Flags.string({
      helpValue: 'REF',
      aliases: ['git'],
      summary: 'Compare from this git ref, even if its name looks like a version or an environment',
    }),
    reveal: shared.reveal,
    json: shared.json,
  }

  async run(): Promise<void> {
    const { env, ref, reveal, json } = this.flags
    const { from, to } = this.args
    const points = ref === undefined ? { from, to } : { from: `git:${ref}`, to: from }
    const differences = await compareStates(this.project(), await this.session(), env, points)
    const isShown = json ? () => reveal : shownInFull(this.project().location, !!reveal)
    const shown = (name: string, value: string | undefined) =>
      value === undefined || isShown(name) ? value : mask(value)
    const changes = differences.map(({ before, after, ...change }) => ({
      ...change,
      before: shown(change.name, before),
      after: shown(change.name, after),
    }))
    if (json) return printJson({ masked: !reveal, changes })
    if (changes.length === 0) return say('No variable differs.')
    const tones = { added: 'good', changed: 'warn', removed: 'bad' } as const
    printTable(
      ['', 'NAME', 'BEFORE', 'AFTER'],
      changes.map((each) => [
        { text: SIGNS[each.kind], tone: tones[each.kind] },
        variableName(each),
        each.before ?? '',
        each.after ?? '',
      ]),
    )
  }
}
