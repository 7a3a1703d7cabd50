import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { appendAccess } from './access/append.js'
import type { Change, Role } from './access/changes.js'
import type { AccessLog, Environment } from './access/log.js'
import { requireMember, requireRole } from './access/lookup.js'
import { Bases, layersAt } from './bases.js'
import { unlessRefused } from './closed.js'
import { untilSwapped } from './contention.js'
import { filesFolderOf } from './files.js'
import { checkName, commandAt, idOfKey, isLayer, layersDownTo, type Place, placeName, refOf } from './names.js'
import { readEnvironment, stillThere } from './read.js'
import type { Session, Store } from './store.js'
import { findStranded } from './stranded.js'
import { runTask } from './task.js'
import { Variables } from './variables.js'
import { graphFolder } from './versions/graph.js'
import { History } from './versions/history.js'
import { sealVersion } from './versions/version.js'

export function firstVersion(key: PrivateKey, log: AccessLog, environment: Environment) {
  const payload = { variables: new Variables(), changes: [], note: 'created', parentKeys: {}, exposures: new Map() }
  return sealVersion(key, log, { environment, parents: [], payload })
}

export const isAt = (place: Place) => (each: Environment) => each.name === place.name && each.layer === place.layer

export function changeRef(store: Store, ref: string, change: (heads: string[]) => Promise<string[]>): Promise<true> {
  return untilSwapped(ref, async () => {
    const [heads = []] = await store.backend.getRefs([ref])
    const next = await change(heads)
    return next.join() === heads.join() || (await store.backend.swapRef(ref, heads, next)) || undefined
  })
}

/** Those of these records that were made for the environment. */
async function belongingTo(store: Store, environment: Environment, ids: readonly string[]): Promise<string[]> {
  const history = new History(store, environment)
  const own: string[] = []
  for (const id of ids) {
    try {
      if ((await runTask(history.peek(id)))?.header.environment === environment.id) own.push(id)
    } catch (error) {
      if (!hasCode(error, 'integrity')) throw error
    }
  }
  return own
}

type Creation = Extract<Change, { do: 'create-environment' }>

function planCreation(log: AccessLog, author: string, place: Place): Creation {
  const { name, layer } = place
  const { kind, name: ownName, keyName, confirmed } = requireMember(log, author)
  if (kind === 'token') throw new CoffretError('no-access', 'a token only reads', "Use a person's key.")
  if (log.environments.some(isAt(place))) {
    throw new CoffretError(
      'failure',
      `${placeName(place)} already exists`,
      '`coffret env list` shows the environments.',
    )
  }
  const namesakes = log.environments.filter((each) => each.name === name)
  if (namesakes.length === 0 && name !== ownName && [...log.members.values()].some((member) => member.name === name)) {
    const reason = `the name ${name} is kept for that member's personal environment`
    throw new CoffretError('failure', reason, 'Choose another name.')
  }
  if (namesakes.length === 0 && name === ownName && !confirmed) {
    const reason = `only a confirmed key makes ${ownName}'s personal environment`
    throw new CoffretError('no-access', reason, `With another key of theirs, run \`coffret key confirm ${keyName}\`.`)
  }
  const above = layersDownTo(layer).flatMap((folder) => namesakes.filter((each) => each.layer === folder))
  const below = namesakes.filter((each) => layersDownTo(each.layer).includes(layer))
  const writable = namesakes.find((each) => log.may(author, 'write', each))
  const joined = above.at(-1) ?? below[0] ?? writable
  if (!joined) return { do: 'create-environment', name, layer, ...onBehalf(log, author) }

  const isNearest = (each: Environment) =>
    !below.some((other) => layersDownTo(each.layer).slice(0, -1).includes(other.layer))
  for (const neighbour of [joined, ...below.filter(isNearest)]) requireRole(log, author, 'write', neighbour)
  const stranger = [...above, ...below].find(({ family }) => family !== joined.family)
  if (stranger) {
    const reason = `${placeName(joined)} and ${placeName(stranger)} were created separately, and a layer here would join them`
    throw new CoffretError('conflict', reason, 'Delete one of them first, or choose another name.')
  }
  // Loading stops at a layer that cannot be read, so a new one starts with the same people.
  return layerLike(log, author, joined, place)
}

/** What a further key creates is its person's. */
function onBehalf(log: AccessLog, author: string): { person?: string } {
  const person = log.personOf(author)
  return person === author ? {} : { person }
}

/** The change that makes a layer with the people and roles of another. */
export function layerLike(log: AccessLog, author: string, joined: Environment, { name, layer }: Place): Creation {
  const grants = Object.fromEntries(log.rolesIn(joined).filter(([person]) => person !== log.personOf(author)))
  return { do: 'create-environment', name, layer, joins: joined.id, grants, ...onBehalf(log, author) }
}

/** Creates an empty environment, or a layer of one, owned by the caller. */
export function createEnvironment(session: Session, name: string, layer = ''): Promise<Environment> {
  return createWithGrants(session, { name, layer })
}

/** `grants` take the place of those that a new layer would inherit. */
export async function createWithGrants(
  session: Session,
  { name, layer }: Place,
  grants?: Record<string, Role>,
): Promise<Environment> {
  const { store, key } = session
  checkName(name, 'an environment')
  if (!isLayer(layer))
    throw new CoffretError('usage', "this folder's name cannot be used for a layer", 'Rename the folder.')
  const place = { name, layer }
  const ref = refOf(place)
  let created: Environment | undefined
  await appendAccess(session, ({ log }) => ({
    changes: [{ ...planCreation(log, key.publicKey.fingerprint, place), ...(grants && { grants }) }],
    // The first version is in place before the record counts. It joins the ref's heads, which may be a rival's.
    async prepare(next) {
      created = next.environments.find(isAt(place)) as Environment
      const { id, object } = firstVersion(key, next, created)
      await store.backend.putObjects([object])
      await changeRef(store, ref, async (heads) => [...new Set([...heads, id])].sort())
    },
  }))
  const environment = created as Environment
  await changeRef(store, ref, (heads) => belongingTo(store, environment, heads))
  // Reading it leaves a copy on this machine, which `trust --restore` can put back.
  if (store.memory.copy) await readEnvironment(session, environment)
  return environment
}

/** The topmost layer of a name holds up whatever extends that name. */
async function refuseIfExtended(store: Store, log: AccessLog, environment: Environment): Promise<void> {
  if (layersAt(log, environment.name, environment.layer).length > 1) return
  const isLast = log.environments.every((each) => each === environment || each.family !== environment.family)
  const [first, ...others] = await new Bases(store, log).restingOn([environment], log.environments, { orBelow: isLast })
  if (!first) return
  throw new CoffretError(
    'failure',
    `${placeName(environment)} is the base of ${[first, ...others].map(placeName).join(', ')}, so it was not deleted`,
    `Give each another base first, or none, as with ${commandAt(first, `env extend ${first.name} --none`)}.`,
  )
}

/** Deletes an environment, its versions and its files. Its owners may, and so may an admin. */
export async function deleteEnvironment(session: Session, environment: Environment): Promise<void> {
  const { store, key } = session
  const me = key.publicKey.fingerprint
  const ref = refOf(environment)
  const keys = await store.backend.listObjects(`${ref}/`)
  const files = await store.backend.listObjects(filesFolderOf(ref))
  const log = await appendAccess(session, async ({ log }) => {
    if (!requireMember(log, me).admin) requireRole(log, me, 'owner', environment)
    await refuseIfExtended(store, log, stillThere(log, environment))
    return { changes: [{ do: 'delete-environment', environment: environment.id }] }
  })
  const { graph } = store.memory
  graph?.update(graphFolder(environment), [], graph.list(graphFolder(environment)))
  // A namesake from another branch shares the folder; so may one being created at this moment, but not in `keys`.
  const others = (await runTask(findStranded(store, log))).filter((each) => each.environment.id !== environment.id)
  const shared = [...log.environments, ...others.map((each) => each.environment)].some(isAt(environment))
  const removeVersions = async () => {
    const doomed = new Set(shared ? await belongingTo(store, environment, keys.map(idOfKey)) : keys.map(idOfKey))
    await changeRef(store, ref, async (heads) => {
      for (const id of await belongingTo(store, environment, heads)) doomed.add(id)
      return heads.filter((id) => !doomed.has(id))
    })
    await store.backend.deleteObjects([...doomed].map((id) => `${ref}/${id}`))
  }
  // On the HTTP vault the folder is then the namesake's, whose writers can prune it.
  if (shared) return void (await unlessRefused(removeVersions()))
  await removeVersions()
  // Beside a namesake, they wait for a `prune`, which can tell whose they are.
  if (files.length > 0) await store.backend.deleteObjects(files)
}
