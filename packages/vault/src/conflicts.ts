import { CoffretError } from '@coffret/base'
import type { Environment } from './access/log.js'
import { placeName, shortId } from './names.js'
import type { Session } from './store.js'
import { runTask, type Task } from './task.js'
import { summarize, type VersionSummary } from './timeline.js'
import type { Conflict, Side } from './variables.js'
import type { Snapshot } from './versions/snapshot.js'
import type { Version } from './versions/version.js'
import { type Written, writeEnvironment } from './write.js'

export interface DescribedConflict {
  section: string
  name: string
  /** Each value (null for a deletion), with the version that brought it in. */
  sides: { value: string | null; template?: true | undefined; id: string; made: VersionSummary | undefined }[]
}

/** Follows a side back from its branch's head to the version that made it. */
function* originOf({ history, opener }: Snapshot, { section, name }: Conflict, side: Side): Task<Version | undefined> {
  const holds = function* (version: Version): Task<boolean> {
    return ((yield* opener.open(version)).variables.get(name, section) ?? null) === side.value
  }
  let origin = yield* history.find(side.version)
  for (let at = origin; at; ) {
    origin = at
    const { changes } = yield* opener.open(at)
    if (changes.some((change) => change.name === name && change.section === section)) break
    const parents: Version[] = yield* history.parentsOf(at)
    at = undefined
    for (const parent of parents) if (!at && (yield* holds(parent))) at = parent
  }
  return origin
}

export async function describeConflicts(snapshot: Snapshot): Promise<DescribedConflict[]> {
  const described: DescribedConflict[] = []
  for (const conflict of snapshot.variables.conflicts()) {
    const sides: DescribedConflict['sides'] = []
    for (const side of conflict.sides) {
      const origin = await runTask(originOf(snapshot, conflict, side))
      sides.push({
        value: side.value,
        template: side.template,
        id: origin?.id ?? side.version,
        made: origin && summarize(snapshot, origin),
      })
    }
    described.push({ ...conflict, sides })
  }
  return described
}

export interface Choice {
  name: string
  /** Needed only where the name is in conflict in several sections. */
  section?: string | undefined
  /** The start of the id of the version whose side to keep. */
  version: string
}

/** Settles conflicts by keeping one side of each. */
export function settleConflicts(
  session: Session,
  environment: Environment,
  choices: readonly Choice[],
): Promise<Written> {
  return writeEnvironment(session, environment, async (next, current) => {
    const conflicts = await describeConflicts(current)
    for (const choice of choices) {
      const conflict = conflicts.find(
        ({ name, section }) => name === choice.name && section === (choice.section ?? section),
      )
      if (!conflict) {
        const reason = `${choice.name} is not in conflict in ${placeName(environment)}`
        throw new CoffretError('not-found', reason, '`coffret resolve` lists the conflicts.')
      }
      const { name, section, sides } = conflict
      const heads = current.variables.sections.get(section)?.cells.get(name)?.sides ?? []
      const answers = (id = '') => choice.version.length >= 4 && id.startsWith(choice.version)
      const [kept, ambiguous] = sides.filter(({ id }, index) => answers(id) || answers(heads[index]?.version))
      if (!kept || ambiguous) {
        const hint = `Give --version ${sides.map(({ id }) => shortId(id)).join(' or --version ')}.`
        throw new CoffretError('usage', `that version is not one side of the conflict over ${name}`, hint)
      }
      if (kept.value === null) next.variables.delete(name, section)
      else if (kept.template) next.variables.setTemplate(name, kept.value, section)
      else next.variables.set(name, kept.value, section)
    }
  })
}
