// Commands work on development alone, while apps on this machine may get the personal environment on top of it.
import { CoffretError } from '@coffret/base'
import type { Context, MemberSession, Project } from '@coffret/project'
import { chooseEnvironments } from '@coffret/project/locate'
import {
  flatten,
  isPersonalByDefault,
  type Layer,
  type Loaded,
  layersOf,
  ownEnvironment,
  type Resolved,
  siteOf,
  valuesOf,
} from '@coffret/project/variables'
import { type Environment, layersDownTo } from '@coffret/vault/internal'
import { warn } from '../ui/output.js'
import { printable } from '../ui/text.js'

/** Beneath a `run`, commands follow its choice just as apps do. */
export function appsGetOwn(context: Context, location: Project['location']): boolean {
  if (!isPersonalByDefault({ context, location })) return false
  const { names, isNamed, handover } = chooseEnvironments(context, undefined, location.id)
  return !isNamed && !handover && names.join() === 'development'
}

/** This is only advice, so an environment that cannot be read does not fail the command. */
async function readOwn({ location: { folder } }: Project, session: Pick<MemberSession, 'store' | 'key' | 'log'>) {
  const personal = ownEnvironment(session.log, session.key.publicKey.fingerprint, layersDownTo(folder))
  if (!personal) return undefined
  try {
    return { personal, layers: await layersOf(session, personal, folder) }
  } catch (error) {
    if (error instanceof CoffretError) return undefined
    throw error
  }
}

const comesFrom = (what: string, personal: string) =>
  `apps here get ${printable(what)} from your personal environment, ${personal}`

const resultOf = (variable: Resolved | undefined) => (variable?.problem ? undefined : variable?.value)

/** Warns of each of `wanted`, or of any variable at all, that apps get otherwise than it was `loaded`. */
export async function warnOfOwnValues(project: Project, loaded: Loaded, wanted?: readonly string[]): Promise<void> {
  const { view, key, names, snapshots } = loaded
  const own = names.join() === 'development' && (await readOwn(project, { store: view.store, log: view.log, key }))
  if (!own) return
  const { personal, layers } = own
  const resolved = (all: Layer[]) => valuesOf(siteOf(project), { variables: flatten(all) })
  // Where the personal environment extends development, development is loaded once.
  const above = layers.filter(({ environment }) => !snapshots.some((each) => each.environment.id === environment.id))
  const [shown, forApps, whole] = [resolved(snapshots), resolved([...snapshots, ...above]), flatten(above)]
  const differing = (wanted ?? [...forApps.keys()])
    .filter((name) => resultOf(forApps.get(name)) !== resultOf(shown.get(name)))
    .map((name) => (whole.has(name) ? name : `part of ${name}`))
  if (differing.length === 0) return
  warn(`${comesFrom(differing.join(', '), personal)}\nAdd \`-e development,${personal}\` to see what apps get.`)
}

/** Warns if the personal environment keeps any of the names that were just written from reaching apps. */
export async function warnIfHidden(
  project: Project,
  session: MemberSession,
  target: Environment,
  written: readonly { name: string }[],
): Promise<void> {
  if (target.name !== 'development' || !appsGetOwn(project.context, project.location)) return
  const own = await readOwn(project, session)
  if (!own) return
  const { personal, layers } = own
  const variables = flatten(layers)
  const hidden = written.map(({ name }) => name).filter((name) => variables.get(name)?.environment === personal)
  if (hidden.length === 0) return
  warn(`${comesFrom(hidden.join(', '), personal)}\nSet it with \`-e ${personal}\` to change what apps get.`)
}
