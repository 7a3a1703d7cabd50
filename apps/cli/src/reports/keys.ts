import { type AccessLog, type Environment, type KeyChange, placeName } from '@coffret/vault/internal'
import { confirmIfAble } from '../support/confirm.js'
import { say, warn } from '../ui/output.js'
import { reportReencryption } from './writes.js'

export const places = (environments: readonly Environment[]): string =>
  environments.map(placeName).join(', ') || 'no environment'

export const FORMAT_2 =
  'this upgrades the access log to format 2, so the first release of Coffret can no longer open the project'

/** Comes before any change that needs format 2. Only the first is worth a word. */
export async function announceFormat2(log: AccessLog, yes: boolean): Promise<void> {
  if (log.format > 1) return
  warn(`${FORMAT_2}\nEvery teammate, CI job, app and server must have been upgraded.`)
  await confirmIfAble('Go ahead?', yes)
}

/** What a further key opens, and how it gets the rest of its person's. */
export function reportKey(change: KeyChange): void {
  const { member, open, closed } = change
  const { name, keyName, confirmed } = member
  say(confirmed ? `It has all of ${name}'s roles.` : `It is not confirmed, and opens ${places(open)}.`)
  if (!confirmed) {
    say(`${name} gives it all their roles by running \`coffret key confirm ${keyName}\` with another key of theirs.`)
  }
  const shared = closed.filter(({ personal }) => !personal)
  if (shared[0]) {
    say(`For ${places(shared)}, an owner can also run \`coffret key confirm ${keyName} -e ${shared[0].name}\`.`)
  }
  reportReencryption(change)
}

/** A key that a person added for someone else may be their own, and outlasts their role. */
export function warnOfUnconfirmed(log: AccessLog, person: string, environments: readonly Environment[]): void {
  for (const key of new Set(environments.flatMap((each) => log.unconfirmedIn(each)))) {
    if (key.person === person || log.personOf(key.addedBy) !== person) continue
    warn(
      `${log.nameOf(key.addedBy)} added ${key.name}'s key ${key.keyName}, which still reads here and is not confirmed\n` +
        `If ${key.name} does not hold it, run \`coffret key remove ${key.fingerprint}\`.`,
    )
  }
}
