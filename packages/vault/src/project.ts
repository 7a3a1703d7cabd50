import type { Backend } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { type PrivateKey, randomBytes } from '@coffret/crypto'
import { signChanges } from './access/append.js'
import { accessHeader, type Change } from './access/changes.js'
import { accessKey } from './access/load.js'
import { unlessRefused } from './closed.js'
import { firstVersion } from './environments.js'
import { ACCESS, checkName, refOf } from './names.js'
import { readRecord } from './record.js'
import { intact, MOVED } from './store.js'
import { isTurn } from './turn.js'

export interface NewProject {
  /** The first member's key and name. They are an admin, and own every environment. */
  key: PrivateKey
  name: string
  environments: readonly string[]
}

/** Creates a project and returns its id. A store shared by several projects is given as a function of that id. */
export async function createProject(
  storage: Backend | ((project: string) => Backend),
  { key, name, environments }: NewProject,
): Promise<string> {
  checkName(name, 'a member')
  for (const environment of environments) checkName(environment, 'an environment')
  const { fingerprint, line } = key.publicKey
  const changes: Change[] = [
    { do: 'add-member', member: fingerprint, name, key: line, kind: 'person', admin: true },
    ...[...new Set(environments)].map((each) => ({ do: 'create-environment', name: each, layer: '' }) as const),
  ]
  const { id, object, log } = signChanges(key, { nonce: randomBytes(16).toString('hex') }, changes)
  const backend = typeof storage === 'function' ? storage(id) : storage
  const occupied = new CoffretError(
    'failure',
    `${backend.location} already holds a project`,
    'Join it with `coffret init --link URL`, or choose another place.',
  )
  if ((await backend.getRefs([ACCESS]))[0]?.length) throw occupied

  const versions = log.environments.map((each) => ({ ref: refOf(each), ...firstVersion(key, log, each) }))
  await backend.putObjects([object, ...versions.map((version) => version.object)])
  // Whatever these refs hold is left from an attempt that never reached the swap below.
  const pointRefs = async () => {
    const found = await backend.getRefs(versions.map(({ ref }) => ref))
    for (const [index, version] of versions.entries()) {
      const heads = found[index] ?? []
      if (heads.join() !== version.id) await backend.swapRef(version.ref, heads, [version.id])
    }
  }
  await pointRefs()
  if (!(await backend.swapRef(ACCESS, [], [id]))) throw occupied
  await pointRefs()
  return id
}

/** The id of the project that a backend says it holds. This is storage's word: nothing has been verified yet. */
export async function claimedProject(backend: Backend): Promise<string | undefined> {
  const head = (await backend.getRefs([ACCESS]))[0]?.find((id) => id !== MOVED)
  if (!head) return undefined
  const key = accessKey(head)
  const bytes = intact(key, (await backend.getObjects([key]))[0])
  if (!bytes) {
    const reason = `the access log at ${backend.location} is damaged`
    throw new CoffretError('integrity', reason, 'Restore it from git or a backup.')
  }
  return readRecord('access', accessHeader, key, bytes).header.project ?? head
}

/** A folder that is named by mistake, such as .git, may have `objects` and `refs` of its own. */
const OUR_KEY = /^(access|requests|(versions|files)\/.+)\/[0-9a-f]{64}$/

/** Removes a project's every ref and object. The access log goes last, so that an interrupted call can be repeated. */
export async function eraseProject(backend: Backend): Promise<void> {
  const clear = async (ref: string) => {
    for (let swapped = false; !swapped; )
      swapped = await backend.swapRef(ref, (await backend.getRefs([ref]))[0] ?? [], [])
  }
  const ourKeys = async () => (await backend.listObjects('')).filter((key) => OUR_KEY.test(key))
  const clearEnvironments = async () => {
    for (const ref of await backend.listRefs('')) if (ref.startsWith('versions/') || isTurn(ref)) await clear(ref)
    await backend.deleteObjects((await ourKeys()).filter((key) => !key.startsWith(`${ACCESS}/`)))
  }
  // The HTTP vault keeps an admin out of other people's environments, and removes them itself with the access log.
  await unlessRefused(clearEnvironments())
  await clear(ACCESS)
  await clearEnvironments()
  await backend.deleteObjects(await ourKeys())
}
