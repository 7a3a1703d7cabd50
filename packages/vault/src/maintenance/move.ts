import type { Backend } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { requireAdmin } from '../access/lookup.js'
import { closedIn } from '../closed.js'
import { untilSwapped } from '../contention.js'
import { FILES } from '../files.js'
import { ACCESS, refOf } from '../names.js'
import { claimedProject } from '../project.js'
import { intact, MOVED, type Session, Store } from '../store.js'
import { isTurn } from '../turn.js'
import { look } from '../view.js'
import { verifyProject } from './verify.js'

const BATCH = 64
/** File objects run to megabytes. */
const FILE_BATCH = 4

/** Copies what the target lacks, or holds damaged from an earlier attempt. */
async function copyObjects(source: Backend, target: Backend, done: Set<string>, isLeftOut?: (key: string) => boolean) {
  const there = new Set(await target.listObjects(''))
  // An HTTP vault that an earlier attempt filled has checked each object against its id, and now guards it.
  const isGuarded = await closedIn(target)
  for (const key of there) if (isGuarded(key)) done.add(key)
  const keys = (await source.listObjects('')).filter((key) => !done.has(key) && !isLeftOut?.(key))
  for (let start = 0; start < keys.length; ) {
    const hasFiles = keys.slice(start, start + BATCH).some((key) => key.startsWith(FILES))
    const batch = keys.slice(start, start + (hasFiles ? FILE_BATCH : BATCH))
    start += batch.length
    const present = batch.filter((key) => there.has(key))
    for (const [index, bytes] of (await target.getObjects(present)).entries()) {
      const key = present[index] as string
      if (intact(key, bytes)) done.add(key)
    }
    const wanted = batch.filter((key) => !done.has(key))
    const found = await source.getObjects(wanted)
    const objects = wanted.flatMap((key, index) => {
      const bytes = intact(key, found[index])
      return bytes ? { key, bytes } : []
    })
    await target.putObjects(objects)
    for (const { key } of objects) done.add(key)
  }
}

/** Makes the target's refs exactly these, the access log last. */
async function setRefs(target: Backend, refs: ReadonlyMap<string, readonly string[]>): Promise<void> {
  const names = new Set([...refs.keys(), ...(await target.listRefs(''))])
  for (const ref of [...[...names].filter((name) => name !== ACCESS), ACCESS]) {
    const heads = refs.get(ref) ?? []
    await untilSwapped(ref, async () => {
      const [stored = []] = await target.getRefs([ref])
      return stored.join() === heads.join() || (await target.swapRef(ref, stored, heads)) || undefined
    })
  }
}

/**
 * Makes the target a verified copy of the project as it stands, leaving the source open to writers. An environment that
 * the source will not show is left out.
 */
export async function copyProject(store: Store, target: Backend): Promise<void> {
  const { environments } = (await look(store)).log
  const isClosed = await closedIn(store.backend)
  const open = environments.filter((each) => !isClosed(refOf(each)))
  const { refs } = await look(store, open)
  await copyObjects(store.backend, target, new Set(), isClosed)
  await setRefs(target, refs)
  const copy = new Store(target, store.project, { seen: store.memory.seen })
  await requireSound(copy, undefined, '`coffret verify` says how to repair the project. Then copy it again.', isClosed)
}

/** Adds the mark of a move to a ref, or takes it away. Returns the heads proper. */
function mark(backend: Backend, ref: string, isMoved: boolean): Promise<string[]> {
  return untilSwapped(ref, async () => {
    const [stored = []] = await backend.getRefs([ref])
    const heads = stored.filter((id) => id !== MOVED)
    if (stored.includes(MOVED) === isMoved) return heads
    return (await backend.swapRef(ref, stored, isMoved ? [...heads, MOVED] : heads)) ? heads : undefined
  })
}

/** Lets writers back into a store whose move was begun. The access log opens last, as it closed first. */
export async function cancelMove({ store, key }: Session): Promise<void> {
  requireAdmin((await look(store)).log, key.publicKey.fingerprint)
  for (const ref of await store.backend.listRefs('')) if (ref !== ACCESS) await mark(store.backend, ref, false)
  await mark(store.backend, ACCESS, false)
}

/** Refuses a target that holds anything but this project, frozen or as an earlier attempt left it. */
async function checkTarget(store: Store, target: Backend): Promise<void> {
  const found = await claimedProject(target)
  if (found === undefined) return
  if (found !== store.project) {
    throw new CoffretError('failure', `${target.location} already holds another project`, 'Choose another place.')
  }
  const isClosed = await closedIn(store.backend)
  const refs = (await target.listRefs('')).filter((ref) => !isTurn(ref))
  const keys = (await target.getRefs(refs)).flatMap((heads, index) =>
    heads.includes(MOVED) ? [] : heads.map((id) => `${refs[index]}/${id}`),
  )
  const [hidden, shown] = [keys.filter(isClosed), keys.filter((key) => !isClosed(key))]
  const listed = new Set(hidden.length > 0 ? await store.backend.listObjects('versions/') : [])
  if (hidden.some((key) => !listed.has(key)) || (await store.backend.getObjects(shown)).includes(undefined)) {
    throw new CoffretError(
      'conflict',
      `${target.location} holds changes to this project that ${store.backend.location} lacks`,
      'If the project has moved there already, get the new coffret.json. Otherwise choose another place.',
    )
  }
}

async function requireSound(
  store: Store,
  key: PrivateKey | undefined,
  hint: string,
  isLeftOut?: (ref: string) => boolean,
) {
  const { findings } = await verifyProject(store, async () => key, isLeftOut)
  const damage = findings.find(({ error }) => error && error.code !== 'conflict')?.error
  if (damage) throw new CoffretError(damage.code, `at ${store.backend.location}, ${damage.reason}`, hint)
}

/**
 * Copies a project, with all its history, and verifies the copy. The source is frozen before the last pass, so a write
 * made meanwhile is either copied or refused. It can be interrupted and called again. Returns the number of objects.
 */
export async function moveProject(session: Session, target: Backend): Promise<number> {
  const { store, key } = session
  const source = store.backend
  requireAdmin((await look(store)).log, key.publicKey.fingerprint)
  await checkTarget(store, target)
  await requireSound(store, key, 'Nothing was moved. `coffret verify` says how to repair it.')

  const done = new Set<string>()
  // The HTTP vault hands an admin other people's environments only once the project is frozen.
  await copyObjects(source, target, done, await closedIn(source))
  const accessHeads = await mark(source, ACCESS, true)
  const refs = new Map<string, string[]>()
  for (const ref of new Set((await look(store)).log.environments.map(refOf)))
    refs.set(ref, await mark(source, ref, true))
  await copyObjects(source, target, done)

  await setRefs(target, refs.set(ACCESS, accessHeads))
  await requireSound(
    new Store(target, store.project),
    key,
    'The project is frozen where it was. Run the move again, or cancel it by moving to the old URL.',
  )
  return done.size
}
