import { Flags } from '@oclif/core'
import { conflictError, named, sayChanges } from '../../reports/files.js'
import { counted, moment } from '../../reports/words.js'
import { requireConsent } from '../../support/confirm.js'
import { FilesCommand } from '../../support/files.js'
import * as shared from '../../support/flags.js'
import { printJson, say } from '../../ui/output.js'
import { printTable } from '../../ui/table.js'

export default class FilesRestoreCommand extends FilesCommand<typeof FilesRestoreCommand> {
  static override summary = 'Put back the files that `files pull --force` replaced'
  static override description =
    'Backups are encrypted, and stay on this machine until you delete them. Restored files count as changed here: push to keep them.'
  static override examples = ['coffret files restore', 'coffret files restore -g --list']
  static override args = { id: shared.optional("The backup's id, or its start. Default: the newest") }
  static override flags = {
    env: shared.env,
    list: Flags.boolean({ summary: 'List the backups', exclusive: ['delete'] }),
    delete: Flags.boolean({ summary: 'Delete the named backup' }),
    yes: shared.yes,
    json: shared.json,
  }

  async run(): Promise<void> {
    const { id } = this.args
    const { list, yes, json } = this.flags
    const files = await this.files()
    if (list) {
      const backups = await files.backups()
      if (json) return printJson({ backups })
      if (backups.length === 0) return say('There is no backup on this machine.')
      return printTable(
        ['ID', 'TIME', 'FILES'],
        backups.map((backup) => [backup.id, moment(backup.time), named(backup.paths, 5)]),
      )
    }
    if (this.flags.delete) {
      if (!id)
        throw this.usage('name the backup to delete', `\`coffret files restore --list${this.scope}\` shows them.`)
      await requireConsent(`delete the backup ${id}`, yes)
      await files.deleteBackup(id)
      return say(`Deleted the backup ${id}.`)
    }
    const beforeCreating = await this.ignoring(files)
    const restored = await this.transfer(() => files.restore(id, { beforeCreating }))
    if (json) printJson(restored)
    else sayChanges(restored.changes)
    say(`Restored ${counted(restored.changes.length, 'file')} from the backup ${restored.id}.`)
    if (restored.backup) say(`What they replaced is in the backup ${restored.backup}.`)
    const error = conflictError(restored.conflicts, this.scope)
    if (error) throw error
  }
}
