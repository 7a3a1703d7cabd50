// What a migration does about a layer whose source the caller cannot open.
import { CoffretError, hasCode } from '@coffret/base'
import {
  type AccessLog,
  type Environment,
  inspectHeads,
  look,
  readEnvironment,
  type Session,
} from '@coffret/vault/internal'
import { either } from '../input.js'
import { pastOf } from './history.js'
import { explained, type LeftBehind, type Plan, type PlannedLayer } from './plan.js'

function describe(plan: Plan, { origin: what, readers }: PlannedLayer, failure: CoffretError): LeftBehind {
  const names = plan.members.filter(({ key }) => readers?.includes(key.fingerprint)).map(({ name }) => name)
  const finish = `\`coffret migrate ${plan.tool}\``
  if (failure.code !== 'no-access') return { what, why: explained(failure), error: failure }
  if (names.length > 0) return { what, why: `you cannot open it. ${either(names)} can finish it with ${finish}.` }
  return { what, why: `${explained(failure)} Whoever can open it runs ${finish}.` }
}

/** Whoever left a placeholder has given up their role, so a layer last written by one of its readers is no longer one. */
async function isFilled(session: Session, log: AccessLog, environment: Environment): Promise<boolean> {
  const holders = log.holders(environment, 'read').map(({ name }) => name)
  try {
    return (await inspectHeads(session, environment)).every(
      ({ summary }) => summary && holders.includes(summary.author),
    )
  } catch (error) {
    // A server shows not even the authors of versions to those who may not read them.
    if (!hasCode(error, 'no-access')) throw error
    return log.may(environment.creator, 'read', environment)
  }
}

/**
 * It is listed unless someone has migrated it already. It also gets a placeholder with its readers, so that it neither
 * reads as empty nor lacks a layer unnoticed, and so that those readers have the right to finish it.
 */
export async function handleUnreadable(
  session: Session,
  plan: Plan,
  planned: PlannedLayer & { content: CoffretError },
  { environment, marker }: { environment: Environment | undefined; marker: string },
): Promise<{ left: LeftBehind[]; needsPlaceholder: boolean }> {
  const left = [describe(plan, planned, planned.content)]
  const ifDone = left.filter(({ error }) => error)
  if (!environment) {
    // Only its member can create a personal environment.
    const owner = plan.members.find(
      ({ name, key }) => name === planned.name && planned.readers?.includes(key.fingerprint),
    )
    const isPartlyOpen = plan.layers.some(
      ({ name, content }) => name === planned.name && !(content instanceof CoffretError),
    )
    return { left, needsPlaceholder: (!owner || isPartlyOpen) && planned.readers?.length !== 0 }
  }
  const { log } = await look(session.store)
  if (!log.may(session.key.publicKey.fingerprint, 'read', environment)) {
    const isDone = await isFilled(session, log, environment)
    return { left: isDone ? ifDone : left, needsPlaceholder: false }
  }
  const snapshot = await readEnvironment(session, environment)
  const { last, forgetsDeletions } = await pastOf(snapshot, plan.tool, marker)
  // A marker that somebody has deleted is not put back.
  const needsPlaceholder = last
    ? !!snapshot.variables.get(marker)
    : !forgetsDeletions && snapshot.variables.size().variables === 0
  return { left: last?.isDone ? ifDone : left, needsPlaceholder }
}
