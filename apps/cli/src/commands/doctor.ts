import { diagnose } from '@coffret/project/manage'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { printJson } from '../ui/output.js'
import { printTable } from '../ui/table.js'

export default class DoctorCommand extends CoffretCommand<typeof DoctorCommand> {
  static override summary = 'Check your key, the backend, permissions and git, and say what to fix'
  static override description = 'It exits with the code of the first check that fails; warnings do not change the code.'
  static override examples = ['coffret doctor']
  static override flags = { json: shared.json }

  async run(): Promise<void> {
    const checks = await diagnose(this.context)
    const failed = checks.find(({ level }) => level === 'error')
    if (this.flags.json) printJson({ healthy: !failed, checks })
    else {
      const tones = { ok: 'good', warning: 'warn', error: 'bad' } as const
      printTable(
        ['CHECK', 'RESULT', 'DETAIL'],
        checks.flatMap(({ topic, level, message, hint }) => [
          [topic, { text: level, tone: tones[level] }, message],
          ...(hint ? [[topic, { text: 'fix', tone: 'dim' as const }, hint]] : []),
        ]),
      )
    }
    if (failed) process.exitCode = failed.exitCode
  }
}
