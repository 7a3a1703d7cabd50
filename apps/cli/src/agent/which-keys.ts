import { CoffretError, hasCode } from '@coffret/base'
import { type Context, Project } from '@coffret/project'
import {
  type KeySource,
  keyAt,
  LockedKey,
  memberKeys,
  openOne,
  pathOrSshName,
  protectedKeys,
  type Unlockable,
} from '@coffret/project/keys'
import { locate } from '@coffret/project/locate'
import { runTask } from '@coffret/vault/internal'
import { canPrompt, choose } from '../ui/prompt.js'

/** A key that a session has opened, and that has no file to say whose it is, in the form of one that has. */
const asSource = ({ key, source }: Unlockable): KeySource => ({
  source,
  file: { publicKey: key.publicKey, locked: false, open: () => key },
  publicKey: key.publicKey,
  named: false,
  protection: 'passphrase',
})

/** The user's keys that are members of the project here; undefined where there is none, or it cannot say. */
async function ofProject(context: Context): Promise<KeySource[] | undefined> {
  const location = locate(context)
  // Without the cache, so that a wrong passphrase does not withdraw the offline copy.
  const project = location && new Project(context, location, { cache: false, impatient: true })
  try {
    const session = await project?.session()
    if (!session) return undefined
    const keys = memberKeys(context, session.log)
    const isListed = keys.some(({ publicKey }) => publicKey?.line === session.key.publicKey.line)
    return isListed ? keys : [asSource(session), ...keys]
  } catch (error) {
    if (error instanceof LockedKey || !hasCode(error, 'no-access', 'unreachable')) throw error
    if (error.code === 'no-access' && protectedKeys(context).length === 0) throw error
    return undefined
  } finally {
    await project?.close()
  }
}

async function ofUser(context: Context): Promise<KeySource[]> {
  const keys = protectedKeys(context)
  if (keys[0]?.named) return keys.slice(0, 1)
  if (keys.length < 2 || !canPrompt()) return keys
  const at = await choose(
    'Which key should be unlocked?',
    keys.map(({ source }) => source),
  )
  return keys.slice(at, at + 1)
}

/** The protected keys that `unlock` is about, opened. One that stays shut is an error only if all do. */
export async function keysToUnlock(context: Context, named: string | undefined) {
  const candidates = named
    ? [keyAt(context, pathOrSshName(context, named))]
    : ((await ofProject(context)) ?? (await ofUser(context)))
  const opened: (Unlockable & Pick<KeySource, 'unlockedUntil'>)[] = []
  const failures: CoffretError[] = []
  for (const candidate of candidates.filter(({ protection }) => protection)) {
    const key = await runTask(openOne(context, candidate))
    if (key instanceof CoffretError) failures.push(key)
    else
      opened.push({ key, source: candidate.source, digest: candidate.digest, unlockedUntil: candidate.unlockedUntil })
  }
  if (opened.length === 0 && failures[0]) throw failures[0]
  for (const { reason } of failures) context.warn(`not unlocked: ${reason}`)
  return opened
}
