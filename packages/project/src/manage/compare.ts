import { CoffretError, hasCode } from '@coffret/base'
import {
  ACCESS,
  type Difference,
  type Environment,
  look,
  movedTo,
  nearestLayer,
  placeName,
  readEnvironment,
  refOf,
  type Store,
  Variables,
  variablesAt,
  variablesBefore,
} from '@coffret/vault/internal'
import { requireCommit, Tree } from '../checkout/tree.js'
import type { MemberSession, Project } from '../project.js'
import { targetOf } from '../variables/editing.js'

export interface ValueDifference extends Difference {
  before: string | undefined
  after: string | undefined
}

/** The git refs that a comparison has opened, each with its vault if it had one. */
type Commits = { revision: string; store: Store | undefined }[]

async function atCommit(
  project: Project,
  session: MemberSession,
  target: Environment,
  revision: string,
  commits: Commits,
): Promise<Variables> {
  const { context, storage, location } = project
  if (!project.isInRepository || storage.folder === undefined) {
    const reason = `${revision} is not a version or an environment, and this vault is not in git`
    throw new CoffretError('not-found', reason, '`coffret versions` and `coffret env list` show what there is.')
  }
  const hint = 'Give a version number, an environment, or a branch, tag or commit of this repository.'
  const commit = requireCommit(context, storage.folder, revision, hint)
  const store = Tree.at(context, storage.folder, commit).store('', location.id)
  commits.push({ revision, store })
  if (!store) return new Variables()
  const { environments } = (await look(store, [target])).log
  const then =
    environments.find(({ id }) => id === target.id) ??
    environments.find((each) => movedTo(session.log, each)?.id === target.id)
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
  commits: Commits,
): Promise<Variables> {
  if (point.startsWith('git:')) return atCommit(project, session, target(), point.slice(4), commits)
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
  return atCommit(project, session, target(), point, commits)
}

/** A comparison with a git ref shows one layer, which must not pass for all that the branch changes. */
async function warnOfOthers({ context }: Project, session: MemberSession, shown: Environment, [from, to]: Commits) {
  if (!from) return
  const others = session.log.environments.filter(({ id }) => id !== shown.id)
  const labels = new Map([
    ...others.map((each) => [refOf(each), placeName(each)] as const),
    [ACCESS, 'members or roles'],
  ])
  const backends = [from.store, to ? to.store : session.store].map((store) => store?.backend)
  const listed = await Promise.all(backends.map((backend) => backend?.listRefs('') ?? []))
  const refs = [...new Set(listed.flat())].filter((ref) => ref !== refOf(shown))
  const [before, after] = await Promise.all(backends.map((backend) => backend?.getRefs(refs)))
  const changed = refs.filter((_, index) => String(before?.[index] ?? '') !== String(after?.[index] ?? ''))
  if (changed.length === 0) return
  const names = new Set(changed.map((ref) => labels.get(ref) ?? 'a deleted environment'))
  context.warn(
    `this compares only ${placeName(shown)}, and there are differences in ${[...names].join(', ')} too\n` +
      `\`coffret review ${from.revision}${to ? `...${to.revision}` : ''}\` shows all that the branch changes.`,
  )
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
  const commits: Commits = []
  const before =
    from === undefined ? await variablesBefore(await current()) : await stateAt(project, session, target, from, commits)
  const after = to === undefined ? (await current()).variables : await stateAt(project, session, target, to, commits)
  if (commits.length === (to === undefined ? 1 : 2)) await warnOfOthers(project, session, target(), commits)
  return after.differencesFrom(before).map((difference) => {
    const { name, section } = difference
    return { ...difference, before: before.get(name, section), after: after.get(name, section) }
  })
}
