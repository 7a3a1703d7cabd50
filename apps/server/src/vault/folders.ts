// A folder belongs to a name, and so outlives an environment. These rules keep its ciphertext from the name's next owner.
import { CoffretError } from '@coffret/base'
import { type AccessLog, type Environment, idOfKey, placeName, refOf } from '@coffret/vault/server'
import type { Compilable } from 'kysely'
import { type Caller, environmentsAt, folderOf } from './caller.js'

export function requireAdminTo(caller: Caller, deed: string, hint: (admins: string) => string): void {
  if (!caller.log || caller.member?.admin) return
  const admins = [...caller.log.people.values()].filter(({ admin }) => admin).slice(0, 5)
  throw new CoffretError(
    'no-access',
    `${caller.log.nameOf(caller.fingerprint)} is not an admin of this project, and only an admin can ${deed}`,
    hint(admins.map(({ name }) => name).join(' or ') || 'an admin'),
  )
}

/** Leaves to admins a folder that has no environment, but still holds one's history or files. */
export async function guardRemains(caller: Caller, folder: string | undefined): Promise<void> {
  if (caller.member?.admin || !(await caller.storage.hasRemains(`versions/${folder}`, `files/${folder}`))) return
  const deed = 'change the data of an earlier environment of that name'
  requireAdminTo(caller, deed, (admins) => `Ask ${admins} to run \`coffret prune\`.`)
}

const missingFrom = (log: AccessLog, environments: readonly Environment[]) => {
  const ids = new Set(log.environments.map(({ id }) => id))
  return environments.filter(({ id }) => !ids.has(id))
}

/** Only an admin may put a new environment in a folder that is, or was, another's. */
export async function checkNewEnvironments(caller: Caller, before: AccessLog, log: AccessLog): Promise<void> {
  for (const environment of missingFrom(before, log.environments)) {
    const ref = refOf(environment)
    if (environmentsAt(before, ref).length > 0 || environmentsAt(log, ref).length > 1) {
      requireAdminTo(caller, `create a second ${placeName(environment)}`, () => 'Choose another name.')
    }
    await guardRemains(caller, folderOf(ref))
  }
}

/** Takes one environment's versions out of a folder that goes on as another's. */
async function deleteVersions(
  { storage }: Caller,
  environment: Environment,
  access: readonly string[],
  gone: Set<string>,
) {
  const ref = refOf(environment)
  const keys = await storage.versionsOf(ref, environment.id)
  const [stored = []] = await storage.refs([ref])
  const heads = stored.filter((id) => !gone.has(id))
  for (const key of keys) gone.add(idOfKey(key))
  const kept = heads.filter((id) => !gone.has(id))
  return [...storage.swap(ref, heads, kept, access), ...storage.delete(keys)]
}

/**
 * Removes the ciphertext of the environments that the `added` records delete, once the access ref holds `access`. One
 * that is only dropped from the log keeps it, since its records may be put back.
 */
export async function clearDeleted(
  caller: Caller,
  { before, log, added, isAppend }: LogChange,
  access: readonly string[],
): Promise<Compilable[]> {
  const { storage } = caller
  const deleted = new Set(
    added.flatMap(({ changes }) =>
      changes.flatMap((each) => (each.do === 'delete-environment' ? each.environment : [])),
    ),
  )
  const statements: Compilable[] = []
  const gone = new Set<string>()
  for (const environment of missingFrom(log, before.environments).filter(({ id }) => deleted.has(id))) {
    const ref = refOf(environment)
    const heirs = environmentsAt(log, ref)
    if (heirs.length === 0) statements.push(...storage.deleteFolder(ref))
    else statements.push(...(await deleteVersions(caller, environment, access, gone)))
    // Files do not say whose they are, and a namesake's may be among them unless it begins with this very record.
    const hasOthers = isAppend ? missingFrom(before, heirs).length < heirs.length : heirs.length > 0
    if (!hasOthers) statements.push(...storage.deleteFolder(`files/${folderOf(ref)}`))
  }
  return statements
}

/** What a swap does to the access log. */
export interface LogChange {
  before: AccessLog
  log: AccessLog
  added: AccessLog['records']
  isAppend: boolean
}
