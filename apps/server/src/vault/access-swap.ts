import { CoffretError, hasCode } from '@coffret/base'
import {
  ACCESS,
  type AccessLog,
  accessKey,
  LIMITS,
  labelOf,
  MOVED,
  placeName,
  requireAdmin,
} from '@coffret/vault/server'
import type { Compilable } from 'kysely'
import { networkOf } from '../address.js'
import type { AuditEvent } from '../audit.js'
import { inChunks } from '../database/database.js'
import type { Services } from '../module.js'
import type { Caller } from './caller.js'
import { checkNewEnvironments, clearDeleted, type LogChange, requireAdminTo } from './folders.js'
import type { Call } from './operation.js'
import type { Plan, Swap } from './plan.js'
import type { Storage } from './storage.js'

type AccessRecord = AccessLog['records'][number]

/** A minute, from one key: appends that are refused or still in flight, and logs checked from their first record. */
const [REFUSED_APPENDS, WHOLE_LOGS] = [60, 20]

/** Brings the index of members from one log to another. */
function indexMembers({ db, project }: Storage, before: AccessLog | undefined, after: AccessLog): Compilable[] {
  const gone = [...(before?.members.keys() ?? [])].filter((fingerprint) => !after.members.has(fingerprint))
  const added = [...after.members.values()]
    .filter(({ fingerprint }) => !before?.members.has(fingerprint))
    .map(({ fingerprint, kdf }) => ({ project_id: project, fingerprint, kdf: kdf ? JSON.stringify(kdf) : null }))
  return [
    ...inChunks(gone).map((chunk) =>
      db.deleteFrom('members').where('project_id', '=', project).where('fingerprint', 'in', chunk),
    ),
    ...inChunks(added, 3).map((chunk) =>
      db
        .insertInto('members')
        .values(chunk)
        .onConflict((conflict) => conflict.doNothing()),
    ),
  ]
}

function describeRecord(caller: Caller, log: AccessLog, { changes }: AccessRecord): AuditEvent[] {
  const known = [...log.environments, ...(caller.log?.environments ?? [])]
  return changes.map((change) => {
    const id = 'environment' in change ? change.environment : undefined
    const place = change.do === 'create-environment' ? change : known.find((each) => each.id === id)
    const event = (action: string, detail?: string) => ({
      ...caller.event(action),
      environment: place && placeName(place),
      detail,
    })
    if (change.do === 'create-environment' || change.do === 'delete-environment') return event(change.do)
    const key = log.everyone.get(change.member)
    if ('restores' in change) return event('grant', `${key?.name} as owner, of their own again`)
    const name = !key ? change.member : 'person' in change ? labelOf(key) : key.name
    const which = `${name} (${change.member})`
    if (change.do === 'remove-member' && change.person)
      return event(change.replaced ? 'replace-key' : 'remove-key', which)
    if (change.do === 'add-member' && change.person) {
      const action = caller.log?.members.has(change.member) ? 'confirm-key' : 'add-key'
      return event(action, change.confirmed ? which : `${which}, unconfirmed`)
    }
    if (change.do === 'grant') return event('grant', `${name} as ${change.role}`)
    if (change.do === 'revoke') return change.keep ? event('grant', `${name} as ${change.keep}`) : event('revoke', name)
    if (change.do === 'remove-member') return event('remove', `${name} (${change.member})`)
    return event(
      change.kind === 'device' ? 'approve' : 'add',
      `${name} (${change.member})${change.admin ? ' as admin' : ''}`,
    )
  })
}

/** The first swap turns a draft into a project. */
function planCreation({ services, caller }: Call, log: AccessLog): Compilable[] {
  const { db, audit, now } = services
  const { project } = caller.storage
  requireAdmin(log, caller.fingerprint)
  const account_id = db.selectFrom('drafts').select('account_id').where('project_id', '=', project)
  const detail = log.records.length > 1 ? 'from another backend' : undefined
  return [
    db.insertInto('projects').values({ id: project, account_id, name: null, created_at: now() }),
    db.deleteFrom('drafts').where('project_id', '=', project),
    audit.statement({ ...caller.event('create', undefined, detail), actor: log.nameOf(caller.fingerprint) }),
  ]
}

/** `prune` keeps the folder of a record that may yet win, so a refused one must not stay. */
function discard({ batch }: Services, { storage, standing: { access } }: Caller, { id }: AccessRecord) {
  return batch([...storage.swap(ACCESS, access, access, access), ...storage.delete([accessKey(id)])])
}

async function planChange({ services, caller }: Call, change: LogChange, next: string[]): Promise<Compilable[]> {
  const { before, log, added, isAppend } = change
  const isKept = log.contains(before.heads)
  // Only an admin may take records away, or bring a branch that voids changes: others could backdate one.
  if (!isKept || log.fallen.length > before.fallen.length) {
    requireAdmin(before, caller.fingerprint)
    requireAdmin(log, caller.fingerprint)
  }
  // People add keys of their own, so the count is not only in the admins' hands.
  if (log.members.size > Math.max(LIMITS.members, before.members.size)) {
    throw new CoffretError('invalid', 'the project is at its limit of 1,000 members', 'Remove one first.')
  }
  const [record] = added
  await checkNewEnvironments(caller, before, log).catch(async (error) => {
    if (hasCode(error, 'no-access') && record?.author === caller.fingerprint) await discard(services, caller, record)
    throw error
  })
  const events =
    isAppend && record?.author === caller.fingerprint
      ? describeRecord(caller, log, record)
      : [
          isKept
            ? caller.event('restore', undefined, `${added.length} access records`)
            : caller.event('rollback', undefined, 'the access log'),
        ]
  return [...(await clearDeleted(caller, change, next)), ...events.map(services.audit.statement)]
}

/** The log that these heads would make. Checking one can take long, so it is rationed, and most of it is for admins. */
async function verifyNext({ services: { limits }, gate, caller }: Call, heads: string[]) {
  const { storage, log: before, fingerprint, address } = caller
  const { project } = storage
  const ration = (bucket: string, most: number) => limits.take(bucket, most, 60, 'access logs to check')
  const extend = before && (await gate.logs.extension(project, before, heads))
  if (extend) {
    const bucket = `append ${project} ${fingerprint}`
    await ration(bucket, REFUSED_APPENDS)
    const log = extend()
    if (log) return limits.refund(bucket).then(() => ({ log, isAppend: true }))
    const reason = `the access record ${heads[0]?.slice(0, 12)} is badly signed, or its author had no right to make that change`
    throw new CoffretError('integrity', reason, '`coffret whoami` shows what you may do.')
  }
  const hint = (admins: string) =>
    `Ask ${admins} to do this: \`coffret trust --restore\` puts back what the server has lost.`
  requireAdminTo(caller, 'put back or drop access records', hint)
  if (before) await ration(`verify ${project} ${fingerprint}`, WHOLE_LOGS)
  else if (heads.join() !== project) await ration(`verify ${networkOf(address)}`, WHOLE_LOGS)
  return { log: await gate.logs.verify(project, heads), isAppend: false }
}

/** Verifies the log that a swap would make current. Emptying the ref destroys the project. */
export async function planAccessSwap(call: Call, { expected, next }: Swap): Promise<Plan> {
  const { services, gate, caller } = call
  const { storage, log: before } = caller
  const record = (action: string, detail?: string) => services.audit.statement(caller.event(action, undefined, detail))
  if (next.length === 0) {
    caller.requireAdmin()
    return { statements: [...storage.deleteProject(), record('destroy')] }
  }
  const heads = next.filter((id) => id !== MOVED)
  if (heads.length === 0) throw new CoffretError('invalid', 'the access log needs a head', 'Name one.')
  const isFrozen = next.includes(MOVED)
  const marks =
    isFrozen === expected.includes(MOVED) ? [] : [record('move', isFrozen ? 'frozen' : 'open to writers again')]
  if (before?.heads.join() === heads.join()) return { statements: marks }

  const { log, isAppend } = await verifyNext(call, heads)
  if (log.disputed.length > 0) {
    const hint = 'Settle that with `coffret resolve` on another backend first.'
    throw new CoffretError('conflict', 'changes of access in that log contradict each other', hint)
  }
  const added = log.records.filter(({ id }) => !before?.contains([id]))
  return {
    statements: [
      ...storage.requireStored(
        ACCESS,
        added.map(({ id }) => accessKey(id)),
      ),
      ...(before ? await planChange(call, { before, log, added, isAppend }, next) : planCreation(call, log)),
      ...indexMembers(storage, before, log),
      ...marks,
    ],
    done: () => void gate.logs.keep(storage.project, log),
  }
}
