import type { MemberSession } from '@coffret/project'
import { commandAt, type Environment, labelOf, listExposures, placeName, type Removal } from '@coffret/vault/internal'
import { say, warn } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { allBut, listExposedFiles } from './exposed-files.js'
import { variableName } from './words.js'
import { reportReencryption } from './writes.js'

/** What a removal did, which values the member still knows, and what is left for others to finish. */
export async function reportRemoval(session: MemberSession, removal: Removal): Promise<void> {
  const { member, keys, isAlone, abandoned, done, unfinished } = removal
  const who = isAlone ? `The key ${member.keyName}` : member.name
  const names = keys.length > 1 ? `, with the keys ${keys.map(({ keyName }) => keyName).join(', ')}` : ''
  say(
    isAlone
      ? `Removed the key of ${labelOf(member)}. ${member.name} stays.`
      : `Removed ${member.name} from the project${names}.`,
  )
  for (const environment of abandoned) {
    const what = `${environment.personal ? 'the personal environment ' : ''}${placeName(environment)}`
    const command = commandAt(environment, `env delete ${environment.name}`)
    say(
      `Only ${isAlone ? 'that key' : member.name} could read ${what}, which nobody loads any more; ${command} deletes it.`,
    )
  }
  const environments = [...done, ...unfinished.map(({ environment }) => environment)]
  const personal = environments.find((each) => !isAlone && each.personal && each.person === member.person)
  if (personal) {
    warn(
      `\`coffret dev\` no longer loads ${member.name}'s personal environment for anyone\n` +
        `Its readers can still use \`coffret run -e development,${personal.name}\`. To change a key and keep it, use \`key replace\`.`,
    )
  }
  // They also know the values of an environment that was revoked from them earlier.
  const { log } = session
  const onceRead = log.environments.filter((each) => keys.some((key) => log.everHad(key.fingerprint, 'read', each)))
  const seen = [...new Map([...environments, ...onceRead].map((each) => [each.id, each])).values()]
  const { exposed, unread } = await listExposures(session, seen)
  // Where a person has no role left, what their keys read is listed under the person.
  const isKnown = ({ environment, knownTo }: { environment: Environment; knownTo: { fingerprint: string }[] }) =>
    knownTo.some(({ fingerprint }) =>
      isAlone && log.personRole(environment, member.person)
        ? fingerprint === member.fingerprint
        : log.personOf(fingerprint) === member.person,
    )
  const known = exposed.filter(isKnown)
  const files = (await listExposedFiles(session, allBut(seen, unread))).filter(isKnown)
  if (known.length + files.length > 0)
    say(`${who} could read these. Change them at their source; \`coffret rotation list\` keeps track.`)
  if (known.length > 0) {
    printTable(
      ['ENVIRONMENT', 'VARIABLE'],
      known.map((each) => [placeName(each.environment), variableName(each)]),
    )
  }
  if (files.length > 0) {
    printTable(
      ['ENVIRONMENT', 'FILE'],
      files.map(({ environment, path }) => [placeName(environment), `./${path}`]),
    )
  }
  reportReencryption(removal)
}
