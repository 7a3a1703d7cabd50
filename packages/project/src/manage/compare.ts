import { CoffretError, hasCode } from '@coffret/base'
import {
  type Difference,
  type Environment,
  look,
  nearestLayer,
  readEnvironment,
  refOf,
  Store,
  Variables,
  variablesAt,
  variablesBefore,
} from '@coffret/vault/internal'
import { backendAtCommit } from '../checkout/git.js'
import type { MemberSession, Project } from '../project.js'
import { targetOf } from '../variables/editing.js'

export interface ValueDifference extends Difference {
  before: string | undefined
  after: string | undefined
}

async function atCommit(
  project: Project,
  session: MemberSession,
  target: Environment,
  revision: string,
): Promise<Variables> {
  const { context, storage, location } = project
  if (!project.isInRepository || storage.folder === undefined) {
    const reason = `${revision} is not a version or an environment, and this vault is not in git`
    throw new CoffretError('not-found', reason, '`coffret versions` and `coffret env list` show what there is.')
  }
  const backend = backendAtCommit(context, storage.folder, revision)
  if ((await backend.listObjects('')).length === 0) return new Variables()
  const store = new Store(backend, location.id)
  const then = (await look(store, [target])).log.environments.find(({ id }) => id === target.id)
  if (!then) return new Variables()
  try {
    return (await readEnvironment({ store, key: session.key }, then)).variables
  } catch (error) {
    // From before the member joined: today's history holds the key to it.
    const [head, another] = (await look(store, [then])).refs.get(refOf(then)) ?? []
    if (!hasCode(error, 'no-access') || !head || another) throw error
    return variablesAt(await readEnvironment(session, target), head)
  }
}

/** What a word on the command line stands for: ENV, ENV@VERSION, a version, `git:REF`, or else a git ref. */
async function stateAt(
  project: Project,
  session: MemberSession,
  target: () => Environment,
  point: string,
): Promise<Variables> {
  if (point.startsWith('git:')) return atCommit(project, session, target(), point.slice(4))
  const { log } = session
  const isEnvironment = (name = '') => log.environments.some((each) => each.name === name)
  const layerOf = (name: string) => readEnvironment(session, nearestLayer(log, name, project.location.folder))
  if (isEnvironment(point)) return (await layerOf(point)).variables
  const [, name, version] = /^(.+)@(v?\d+|[0-9a-f]{8,64})$/.exec(point) ?? []
  if (name && version && isEnvironment(name)) return variablesAt(await layerOf(name), version)
  try {
    if (/^(v?\d+|[0-9a-f]{8,64})$/.test(point))
      return await variablesAt(await readEnvironment(session, target()), point)
  } catch (error) {
    // A commit's id looks like a version's, and a tag may look like its number.
    if (!hasCode(error, 'not-found') || /^\d{1,6}$/.test(point)) throw error
  }
  return atCommit(project, session, target(), point)
}

/** Compares two states of the nearest layer. `to` defaults to now, and `from` to the version before now. */
export async function compareStates(
  project: Project,
  session: MemberSession,
  environment: string | undefined,
  { from, to }: { from: string | undefined; to: string | undefined },
): Promise<ValueDifference[]> {
  const target = () => targetOf(project, session, environment)
  const current = () => readEnvironment(session, target())
  const before =
    from === undefined ? await variablesBefore(await current()) : await stateAt(project, session, target, from)
  const after = to === undefined ? (await current()).variables : await stateAt(project, session, target, to)
  return after.differencesFrom(before).map((difference) => {
    const { name, section } = difference
    return { ...difference, before: before.get(name, section), after: after.get(name, section) }
  })
}
