import { CoffretError } from '@coffret/base'
import type { Change, Conflict, Pulled, Pushed } from '@coffret/files'
import { say, warn } from '../ui/output.js'
import { printable } from '../ui/text.js'
import { counted } from './words.js'

export const FILE_SIGNS = { added: '+', changed: '~', deleted: '-' } as const

const MOST_NAMED = 20

export const named = (paths: readonly string[], most = MOST_NAMED): string =>
  paths.slice(0, most).map(printable).join(', ') + (paths.length > most ? ` and ${paths.length - most} more` : '')

const pathsOf = (list: readonly { path: string }[]) => list.map(({ path }) => path)

/** "2 added, 1 changed". */
export const fileTally = (changes: readonly Change[]): string =>
  Object.keys(FILE_SIGNS)
    .map((kind) => [changes.filter((change) => change.kind === kind).length, kind])
    .flatMap(([amount, kind]) => (amount ? `${amount} ${kind}` : []))
    .join(', ')

export function sayChanges(changes: readonly Change[], most = MOST_NAMED): void {
  for (const { path, kind } of changes.slice(0, most)) say(`${FILE_SIGNS[kind]} ${printable(path)}`)
  if (changes.length > most) say(`and ${changes.length - most} more`)
}

export function warnOfCollisions(collisions: readonly string[][]): void {
  for (const names of collisions.slice(0, MOST_NAMED)) {
    warn(
      `${names.map(printable).join(' and ')} collide on a case-insensitive disk, which can hold only one\nRename one.`,
    )
  }
  if (collisions.length > MOST_NAMED) warn(`${collisions.length - MOST_NAMED} more names collide`)
}

/** `scope` holds the flags that lead to the same files. */
export function conflictError(conflicts: readonly Conflict[], scope: string): CoffretError | undefined {
  if (conflicts.length === 0) return undefined
  const command = (words: string) => `\`coffret files ${words}${scope}\``
  const kinds = {
    both: [
      'changed both here and in the vault',
      `${command('diff')} compares them. ${command('pull --force')} takes the vault's and backs yours up; ` +
        `${command('push --force')} keeps yours.`,
    ],
    branches: [
      'changed differently on two branches',
      `${command('history PATH')} shows both. Choose with ${command('rollback PATH --version ID')}, ` +
        `or keep this machine's with ${command('push --force PATH')}.`,
    ],
    blocked: [
      'could not be written: a link, a folder or another file is in the way',
      `Move what is in the way, or stop tracking with ${command('remove PATH')}. Links are never followed.`,
    ],
  }
  const found = Object.entries(kinds).flatMap(([kind, [problem, hint]]) => {
    const paths = pathsOf(conflicts.filter((conflict) => conflict.kind === kind))
    return paths.length > 0 ? { reason: `${named(paths)} ${problem}`, hint } : []
  })
  const reasons = found.map(({ reason }) => reason).join('; ')
  return new CoffretError('conflict', `conflict: ${reasons}`, found.map(({ hint }) => hint).join('\n'))
}

export function foreignHint({ foreign }: Pushed, target: string, scope: string): string | undefined {
  if (foreign.length === 0) return undefined
  const from = [...new Set(foreign.map(({ environment }) => environment))].join()
  return `To share such a file with everyone who reads ${target}, run \`coffret files push PATH --allow-from ${from}${scope}\`.`
}

function withheldError({ withheld }: Pushed, scope: string): CoffretError | undefined {
  if (withheld.length === 0) return undefined
  return new CoffretError(
    'usage',
    `most tracked files are gone from here, and their deletion was not pushed: ${named(withheld, 5)}`,
    `\`coffret files pull PATH${scope}\` brings files back. \`coffret files push --yes${scope}\` deletes them for everyone.`,
  )
}

/** The first of a push's problems. The others are given as warnings. */
export function pushError(pushed: Pushed, scope: string): CoffretError | undefined {
  const [first, ...others] = pushProblems(pushed, scope)
  for (const { message } of others) warn(message)
  return first
}

export function pushProblems(pushed: Pushed, scope: string): CoffretError[] {
  const { conflicts, unsteady } = pushed
  const reason = `${named(unsteady)} kept changing while being read, and was not pushed`
  const restless =
    unsteady.length > 0 ? new CoffretError('failure', reason, 'Push again when nothing is writing to it.') : undefined
  return [withheldError(pushed, scope), conflictError(conflicts, scope), restless].filter((each) => each !== undefined)
}

export function pullError({ conflicts, refused }: Pulled, scope: string): CoffretError | undefined {
  const conflict = conflictError(conflicts, scope)
  if (refused.length === 0) return conflict
  if (conflict) warn(conflict.message)
  return new CoffretError(
    'integrity',
    `the vault lists ${named(refused)}, where Coffret never writes`,
    `\`coffret files history${scope}\` shows who added it, and \`coffret files remove PATH${scope}\` takes it out.`,
  )
}

export function sayPulled({ changes, kept, conflicts, backup }: Pulled, where: string, scope: string, dryRun = false) {
  sayChanges(changes, dryRun ? changes.length : undefined)
  if (changes.length > 0) say(`${dryRun ? 'Would pull' : 'Pulled'} from ${where}: ${fileTally(changes)}.`)
  else say(`Nothing ${conflicts.length > 0 ? 'else ' : ''}to pull from ${where}.`)
  if (backup) say(`What was replaced is in the backup ${backup}. \`coffret files restore${scope}\` puts it back.`)
  const deleted = pathsOf(kept.filter(({ kind }) => kind === 'deleted'))
  if (kept.length > 0)
    say(`${counted(kept.length, 'change')} made here ${kept.length === 1 ? 'is' : 'are'} not pushed yet.`)
  if (deleted.length > 0) say(`You deleted ${named(deleted, 5)}. \`coffret files pull PATH${scope}\` brings one back.`)
}
