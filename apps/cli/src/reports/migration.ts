import { type EnvFilesReport, type MigrationReport, shellWord } from '@coffret/project/migrate'
import { placeName } from '@coffret/vault/internal'
import { printJson, say, warn } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { counted } from './words.js'

const FILE_STATES = {
  stored: 'from the last push',
  live: 'from this machine',
  tracked: 'none yet',
  kept: 'already in the vault',
}

interface Options {
  dryRun: boolean
  json: boolean
  /** What the migration has changed in the checkout. */
  toCommit: string[]
}

function showPlan({ sources, extending }: EnvFilesReport): void {
  printTable(
    ['FILE', 'GOES TO', 'VARIABLES', 'LOADER'],
    sources.map((each) => [
      each.path,
      each.environments.join(', '),
      String(each.variables),
      `${each.loader} (${each.evidence})`,
    ]),
  )
  if (extending.length > 0)
    say(`base is inherited by ${extending.join(', ')}. Whoever can read one of those can read it too.`)
}

function showVerdict({ isExact, removable, kept, warnings, commands }: EnvFilesReport, dryRun: boolean): void {
  if (!dryRun && isExact) say('Read back every environment and compared it with the files, which are unchanged.')
  for (const { path, why } of kept) say(`Keep ${path} for now: ${why}.`)
  if (removable.length > 0)
    say(`These files can go. Your app still reads them until they do:\nrm ${removable.map(shellWord).join(' ')}`)
  for (const warning of warnings) warn(warning)
  say([dryRun ? 'You would start your app with:' : 'Start your app with:', ...commands].join('\n'))
}

/** What came along, what did not, and what is next. A fault in the source or a refused write sets the exit code. */
export function reportMigration(report: MigrationReport, { dryRun, json, toCommit }: Options): void {
  const { environments, left, notes, created, declared, files = [], envFiles } = report
  process.exitCode = left.find(({ error }) => error)?.error?.exitCode
  if (json) {
    const leftBehind = left.map(({ what, why }) => ({ what, why }))
    printJson({ dryRun, created: created ?? null, environments, files, declared, leftBehind, notes, ...envFiles })
    return
  }
  if (created) say(`${dryRun ? 'Would create' : 'Created'} a Coffret project in ${created}.`)
  if (envFiles) showPlan(envFiles)
  else if (environments.length > 0) {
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
  if (left.length > 0) say(['Left behind:', ...left.map(({ what, why }) => `- ${what}: ${why}`)].join('\n'))
  else if (!envFiles) say('Nothing is left behind.')
  for (const note of notes) say(note)
  if (envFiles) showVerdict(envFiles, dryRun)
  if (dryRun) say('This was a dry run: nothing was changed.')
  else if (environments.length > 0 && !envFiles) say('Read back and compared with the source, which is unchanged.')
  if (toCommit.length > 0) say(`Next: commit ${toCommit.join(', ').replace(/, (?!.*, )/, ' and ')}.`)
}
