import type { MemberSession } from '@coffret/project'
import { commandAt, listExposures, placeName, type Removal } from '@coffret/vault/internal'
import { say } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { allBut, listExposedFiles } from './exposed-files.js'
import { variableName } from './words.js'
import { reportReencryption } from './writes.js'

/** What a removal did, which values the member still knows, and what is left for others to finish. */
export async function reportRemoval(session: MemberSession, removal: Removal): Promise<void> {
  const { member, abandoned, done, unfinished } = removal
  say(`Removed ${member.name} from the project.`)
  for (const environment of abandoned) {
    say(
      `Only ${member.name} could read ${placeName(environment)}; ${commandAt(environment, `env delete ${environment.name}`)} deletes it.`,
    )
  }
  const environments = [...done, ...unfinished.map(({ environment }) => environment)]
  const { exposed, unread } = await listExposures(session, environments)
  const isKnown = ({ knownTo }: { knownTo: { fingerprint: string }[] }) =>
    knownTo.some(({ fingerprint }) => fingerprint === member.fingerprint)
  const known = exposed.filter(isKnown)
  const files = (await listExposedFiles(session, allBut(environments, unread))).filter(isKnown)
  if (known.length + files.length > 0)
    say(`${member.name} could read these. Change them at their source; \`coffret rotation list\` keeps track.`)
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
