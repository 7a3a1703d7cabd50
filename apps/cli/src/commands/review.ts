import { runsCode } from '@coffret/plugin/internal'
import { reviewBranch } from '@coffret/project/review'
import { Flags } from '@oclif/core'
import { NO_CHANGE, reviewAsMarkdown, reviewAsText, unopenedNote } from '../reports/review.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { print, printJson, reportError, say, warn } from '../ui/output.js'

export default class ReviewCommand extends CoffretCommand<typeof ReviewCommand> {
  static override summary = 'Show what merging a branch would change, without showing values'
  static override description =
    'It lists the variables, files, bases, members, roles and signers of every environment and layer, the schema and coffret.json. Without a key it shows what is public. It fails if the merge would conflict, or leave a reader unable to load.'
  static override examples = [
    'coffret review main',
    'coffret review main...feature',
    'coffret review origin/main --format markdown',
  ]
  static override args = {
    ref: shared.required('The branch to merge this working tree into, or TARGET...BRANCH'),
  }
  static override flags = {
    format: Flags.option({
      options: ['text', 'markdown'] as const,
      summary: 'Markdown suits a pull request',
      exclusive: ['json'],
    })(),
    json: shared.json,
  }

  async run(): Promise<void> {
    const review = await reviewBranch(this.project({ unpinned: true }), this.args.ref, runsCode)
    const { topics, warnings, problems } = review
    if (this.flags.json) {
      const listed = problems.map(({ code, reason, hint }) => ({ code, message: reason, hint }))
      printJson({ mergeable: problems.length === 0, ...review, problems: listed })
    } else if (this.flags.format === 'markdown') print(reviewAsMarkdown(review))
    else {
      print(reviewAsText(review))
      if (topics.length + problems.length === 0) say(NO_CHANGE)
      for (const { message, hint } of [...warnings, ...unopenedNote(review)])
        warn(hint ? `${message}\n${hint}` : message)
    }
    const codes = problems.map(reportError)
    // Damage comes before a conflict, and that before the rest.
    if (codes.length > 0) process.exitCode = [4, 5].find((code) => codes.includes(code)) ?? codes[0]
  }
}
