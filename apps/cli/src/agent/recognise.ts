import { type Context, Project } from '@coffret/project'
import { type KeySource, LockedKey, memberKeys, protectedKeys } from '@coffret/project/keys'
import { ACCESS, type AccessLog, look, runTask } from '@coffret/vault/internal'

type ShownKey = Pick<KeySource, 'source' | 'publicKey' | 'protection' | 'unlockedUntil'>

/** Who the user is here, with no passphrase asked for. An HTTP vault shows no log to a key that is locked. */
export async function recognise(
  project: Project,
): Promise<{ log: AccessLog | undefined; keys: [ShownKey, ...ShownKey[]] }> {
  const { location, copy } = project
  const context: Context = { ...project.context, ask: undefined }
  // Without the cache, so that a locked key does not withdraw the offline copy.
  const quiet = new Project(context, location, { cache: false })
  let log: AccessLog | undefined
  try {
    log = (await look(quiet.store())).log
    const [first, ...others] = memberKeys(context, log)
    const isHidden = (each: KeySource) => each.named && !each.publicKey
    if (first && !protectedKeys(context).some(isHidden)) {
      quiet.remember()
      return { log, keys: [first, ...others] }
    }
    const { key, source, wasLocked } = await runTask(quiet.identify(log))
    return { log, keys: [{ source, publicKey: key.publicKey, protection: wasLocked ? 'passphrase' : undefined }] }
  } catch (error) {
    if (!(error instanceof LockedKey) || error.lacking === 'right-passphrase') throw error
    const copied = !log && copy?.confirmed(ACCESS) && (await look(project.offlineStore(copy))).log
    const [member, ...members] = copied ? memberKeys(context, copied) : []
    if (copied && member) {
      project.context.warn(
        "your key is locked, so this comes from this machine's offline copy; `coffret unlock` lets Coffret ask the server",
      )
      return { log: copied, keys: [member, ...members] }
    }
    const [first, ...others] = protectedKeys(context).filter(({ publicKey }) => !log || !publicKey)
    if (!first) throw error
    return { log: undefined, keys: [first, ...others] }
  } finally {
    await quiet.close()
  }
}
