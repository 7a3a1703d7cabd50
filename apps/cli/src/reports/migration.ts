import type { MigrationReport } from '@coffret/project/migrate'
import { placeName } from '@coffret/vault/internal'
import { printJson, say } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { counted } from './words.js'

const FILE_STATES = {
  stored: 'from the last push',
  live: 'from this machine',
  tracked: 'none yet',
  kept: 'already in the vault',
}

/** What came along, what did not, and what is next. A fault in the source or a refused write sets the exit code. */
export function reportMigration(report: MigrationReport, { dryRun, json }: { dryRun: boolean; json: boolean }): void {
  const { environments, left, notes, created, declared, files = [] } = report
  process.exitCode = left.find(({ error }) => error)?.error?.exitCode
  if (json) {
    const leftBehind = left.map(({ what, why }) => ({ what, why }))
    printJson({ dryRun, created: created ?? null, environments, files, declared, leftBehind, notes })
    return
  }
  if (created) say(`${dryRun ? 'Would create' : 'Created'} a Coffret project in ${created}.`)
  if (environments.length > 0) {
    printTable(
      ['ENVIRONMENT', 'VARIABLES', dryRun ? 'TO WRITE' : 'WRITTEN', 'MEMBERS'],
      environments.map((each) => [
        placeName(each),
        String(each.variables),
        String(each.changed),
        each.members.join(', '),
      ]),
    )
  }
  if (files.length > 0)
    printTable(
      ['FILE', 'CONTENT'],
      files.map(({ path, state }) => [`~/${path}`, FILE_STATES[state]]),
    )
  if (declared > 0)
    say(`${dryRun ? 'Would declare' : 'Declared'} ${counted(declared, 'variable')} in coffret.schema.json.`)
  say(
    left.length === 0
      ? 'Nothing is left behind.'
      : ['Left behind:', ...left.map(({ what, why }) => `- ${what}: ${why}`)].join('\n'),
  )
  for (const note of notes) say(note)
  if (dryRun) say('This was a dry run: nothing was changed.')
  else if (environments.length > 0) say('Read back and compared with the source, which is unchanged.')
}
