import { CoffretError } from '@coffret/base'
import type { Role } from '../access/changes.js'
import type { Environment } from '../access/log.js'
import { findLayers } from '../access/lookup.js'
import { listRequests } from '../members/requests.js'
import { readEnvironment } from '../read.js'
import { exposuresInHistory, refuseRevivedReaders } from '../readers.js'
import type { Session } from '../store.js'
import { runTask, type Task } from '../task.js'
import { type ExposedVariable, exposedVariables } from '../timeline.js'
import { verifiedHeads } from '../versions/heads.js'
import { History } from '../versions/history.js'
import { conflictIn, readSnapshot } from '../versions/snapshot.js'
import { look, type View, withView } from '../view.js'
import {
  baseFindings,
  type Finding,
  findingOf,
  keyFindings,
  mergeFindings,
  pendingWork,
  singleKeyRisks,
} from './health.js'

export interface EnvironmentState {
  environment: Environment
  role: Role | undefined
  version?: number | undefined
  variables?: number
  /** `closed` is one that the caller may not read; `unfinished` awaits re-encryption. */
  state: 'ok' | 'closed' | 'unfinished' | 'conflict' | 'refused'
}

const ours = (error: unknown): CoffretError => {
  if (error instanceof CoffretError && error.code !== 'unreachable') return error
  throw error
}

function* environmentStatus(
  view: View,
  { key }: Session,
  environment: Environment,
): Task<[EnvironmentState, Finding[], number]> {
  const { log, store } = view
  const role = log.roleOf(environment, key.publicKey.fingerprint)
  findLayers(log, environment.name, environment.layer)
  const heads = yield* verifiedHeads(view, new History(store, environment))
  const findings = pendingWork(log, environment, heads)
  const state: EnvironmentState = {
    environment,
    role,
    version: heads[0]?.header.number,
    state: findings.length > 0 ? 'unfinished' : role ? 'ok' : 'closed',
  }
  findings.push(...(yield* baseFindings(view, environment)))
  if (!role) return [state, findings, 0]
  try {
    const snapshot = yield* readSnapshot(view, key, environment)
    state.variables = snapshot.variables.size().variables
    refuseRevivedReaders(snapshot)
    const conflict = conflictIn(snapshot)
    if (conflict) throw conflict
    return [state, findings, exposedVariables(snapshot).length]
  } catch (error) {
    // A reader for whom it is not yet encrypted has been told so by the findings above.
    if (ours(error).code === 'no-access' && state.state === 'unfinished') return [state, findings, 0]
    if (ours(error).code !== 'conflict') throw error
    return [{ ...state, state: 'conflict' }, [findingOf(ours(error)), ...findings], 0]
  }
}

/** Every environment's state, and all that someone should act on. */
export async function projectStatus(
  session: Session,
): Promise<{ environments: EnvironmentState[]; findings: Finding[] }> {
  const { store, key } = session
  const [{ log, moved }, requests] = await Promise.all([look(store), listRequests(store)])
  const statuses = await Promise.all(
    log.environments.map((environment) =>
      runTask(withView(store, [environment], (view) => environmentStatus(view, session, environment))).catch(
        (error): [EnvironmentState, Finding[], number] => {
          const role = log.roleOf(environment, key.publicKey.fingerprint)
          const { code } = ours(error)
          // The HTTP vault shows not even a header to someone who is no reader.
          if (!role && code === 'no-access') return [{ environment, role, state: 'closed' }, [], 0]
          const state = code === 'conflict' ? 'conflict' : 'refused'
          return [{ environment, role, state }, [findingOf(ours(error))], 0]
        },
      ),
    ),
  )
  const exposed = statuses.reduce((sum, [, , amount]) => sum + amount, 0)
  const waiting = [
    ...new Set(requests.filter((each) => !log.members.has(each.key.fingerprint)).map(({ name }) => name)),
  ]
  const notes: (Finding | false)[] = [
    moved && {
      message: 'this copy of the vault is frozen: the project has moved',
      hint: 'Get the new coffret.json, or run `coffret backend move` again.',
    },
    exposed > 0 && {
      message: `someone who lost access knows the value of ${exposed} of the variables`,
      hint: '`coffret rotation list` shows them.',
    },
    waiting.length > 0 && {
      message: `waiting to join: ${waiting.join(', ')}`,
      hint: 'An admin runs `coffret device approve NAME -e development --role write --fingerprint F`, with the fingerprint that its owner sent.',
    },
  ]
  return {
    environments: statuses.map(([state]) => state),
    findings: [
      ...statuses.flatMap(([, findings]) => findings),
      ...(await runTask(mergeFindings(store, log, { recentOnly: true }))),
      ...notes.filter((note) => note !== false),
      ...keyFindings(log, key.publicKey.fingerprint),
      ...singleKeyRisks(log),
    ],
  }
}

/** The variables that former readers know, in those of these environments that can be read. */
export async function listExposures(session: Session, environments: readonly Environment[]) {
  const exposed: (ExposedVariable & { environment: Environment })[] = []
  const unread: { environment: Environment; error: CoffretError }[] = []
  for (const environment of environments) {
    try {
      const snapshot = await readEnvironment(session, environment)
      const known = await runTask(exposuresInHistory(snapshot))
      exposed.push(...exposedVariables(snapshot, known).map((each) => ({ ...each, environment })))
    } catch (error) {
      unread.push({ environment, error: ours(error) })
    }
  }
  return { exposed, unread }
}
