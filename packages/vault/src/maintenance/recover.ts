import { CoffretError } from '@coffret/base'
import type { Role } from '../access/changes.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { adminsOf, listNames, requireRole } from '../access/lookup.js'
import { requireInPlace } from '../contention.js'
import { changeRef, createWithGrants, isAt } from '../environments.js'
import { digestsIn, joinExposures, packExposures, unpackExposures } from '../exposure.js'
import { mergeFiles } from '../files.js'
import { unlessDamaged } from '../inspect.js'
import { copyFiles } from '../layers/carry.js'
import { movedTo } from '../layers/moved.js'
import { placeName, shortId } from '../names.js'
import { readEnvironment } from '../read.js'
import { recipientsOf } from '../recipients.js'
import type { Session } from '../store.js'
import { findStranded, type Stranded } from '../stranded.js'
import { runTask } from '../task.js'
import { Variables } from '../variables.js'
import { reopening } from '../versions/acceptance.js'
import { signBase } from '../versions/base.js'
import { Opener } from '../versions/opener.js'
import { look } from '../view.js'
import { type Written, writeEnvironment } from '../write.js'
import { type Contents, type Preview, previewOf } from './preview.js'

/** The layer that has taken the place of a gone one, or else the one that it was moved to. */
export const successorOf = (log: AccessLog, { environment }: Stranded): Environment | undefined =>
  log.environments.find(isAt(environment)) ?? movedTo(log, environment)

/** Who may adopt stranded work. They must have been granted it: being an admin opens nothing. */
export function adoptersOf(log: AccessLog, stranded: Stranded): Member[] {
  const roleOf = ({ fingerprint }: Member) => log.meantRole(stranded.environment, fingerprint)
  const isRecipient = recipientsOf(stranded.head)
  const readers = [...log.members.values()].filter(
    (member) => member.kind !== 'token' && roleOf(member) && isRecipient(member.fingerprint),
  )
  const successor = successorOf(log, stranded)
  if (successor) return readers.filter(({ fingerprint }) => log.may(fingerprint, 'write', successor))
  // The adopter will own it, so a mere reader is the last resort.
  const entitled = readers.filter((member) => member.admin || roleOf(member) !== 'read')
  return entitled.length > 0 ? entitled : readers
}

/** What the stranded work holds, and how it changes the contents of the environment that takes it in. */
async function openStranded({ key }: Session, log: AccessLog, stranded: Stranded) {
  const { environment, history, head, line } = stranded
  const me = key.publicKey.fingerprint
  const adopters = adoptersOf(log, stranded)
  if (!adopters.some(({ fingerprint }) => fingerprint === me)) {
    throw new CoffretError(
      'no-access',
      `${log.nameOf(me)} may not adopt version ${shortId(head.id)} of ${placeName(environment)}`,
      adopters[0]
        ? `Ask ${listNames(adopters)} to run \`coffret resolve\`.`
        : 'Nobody can yet. First adopt a member who had access to it, or let one write to the environment of that name.',
    )
  }
  const opener = new Opener(history, key, [head])
  const payload = await runTask(opener.open(head))
  const dropped = await runTask(unlessDamaged(history.dropped([head])))
  const stored = new Set(line.map(({ id }) => id))
  // A deletion took the versions that it knew, so those that are left are exactly what it had not seen.
  const isWhole = line.every(({ header }) => header.parents.every((id) => stored.has(id) || dropped?.has(id)))
  const all = payload.variables.differencesFrom(new Variables())
  const edited = isWhole ? all : line.flatMap((version) => opener.tryOpen(version)?.changes ?? all)
  const hasFiles = isWhole || !environment.wasDeleted

  const apply = (current: Contents | undefined): Contents => {
    const variables = (current ?? payload).variables.clone()
    for (const { section, name } of current ? edited : []) {
      const cell = payload.variables.sections.get(section)?.cells.get(name)
      if (cell) variables.keep(name, cell, section)
      else variables.delete(name, section)
    }
    const files = mergeFiles(undefined, current?.files, hasFiles ? payload.files : undefined)
    return { variables, files, bases: current?.bases ?? head.header.bases ?? [] }
  }
  return { payload, apply, losesFiles: !hasFiles && !!payload.files?.state }
}

/** Everyone who would read it. Those whose membership fell too get their role once they are adopted. */
function readersAfter(log: AccessLog, stranded: Stranded, me: string): { member: Member; role: Role }[] {
  const successor = successorOf(log, stranded)
  return [...log.everyone].flatMap(([person, member]) => {
    const meant = person === log.personOf(me) ? 'owner' : log.personRole(stranded.environment, person, 'meant')
    const role = successor ? log.personRole(successor, person) : meant
    return role ? { member, role } : []
  })
}

export async function previewStranded(session: Session, log: AccessLog, stranded: Stranded): Promise<Preview> {
  const { apply, losesFiles } = await openStranded(session, log, stranded)
  const successor = successorOf(log, stranded)
  const before = successor && (await readEnvironment(session, successor))
  return {
    ...previewOf(log, before, apply(before), stranded.line),
    readers: readersAfter(log, stranded, session.key.publicKey.fingerprint).map(({ member, role }) => ({
      name: member.name,
      role,
      isMember: log.people.has(member.fingerprint),
    })),
    losesFiles,
  }
}

/** Writes stranded work to its successor, which is created with the same readers if there is none. */
export async function adoptStranded(session: Session, log: AccessLog, stranded: Stranded): Promise<Written> {
  const { key } = session
  const { environment: gone, head, line } = stranded
  const me = key.publicKey.fingerprint
  const { payload, apply, losesFiles } = await openStranded(session, log, stranded)
  const successor = successorOf(log, stranded)
  const readers = readersAfter(log, stranded, me).filter(({ member }) => member.fingerprint !== log.personOf(me))
  const refusal =
    !successor &&
    reopening(
      log,
      gone,
      head,
      readers.map(({ member }) => log.people.get(member.fingerprint) ?? member),
    )
  if (refusal) throw refusal
  const grants = Object.fromEntries(readers.map(({ member, role }) => [member.fingerprint, role]))
  const environment: Environment = successor ?? (await createWithGrants(session, gone, grants))
  if (environment.layer !== gone.layer && !losesFiles) await copyFiles(session.store, gone, environment)

  const written = await writeEnvironment(session, environment, (next, current) => {
    const { log } = current.view
    Object.assign(next, apply(successor && current), { note: `adopted ${shortId(head.id)}` })
    // A choice of base is signed for one environment. One that cannot be signed again stops readers, and names the way out.
    if (!successor) {
      next.bases = next.bases?.map((base) => {
        const readable = log.environments.find((each) => each.family === base.family && log.may(me, 'read', each))
        return readable ? signBase(key, log, environment, readable) : base
      })
    }
    const isRecipient = recipientsOf(head)
    const known = { through: current.number + 1, digests: digestsIn(payload.variables) }
    const former = [...log.everyone.keys()].filter((each) => isRecipient(each) && !log.may(each, 'read', environment))
    const earlier = [...unpackExposures(payload.exposures)].map(
      ([member, { digests }]) => [member, { ...known, digests }] as const,
    )
    const all = joinExposures(
      unpackExposures(next.exposures),
      earlier,
      former.map((each) => [each, known] as const),
    )
    next.exposures = packExposures(all, next)
  })
  // With shared ancestors gone, another branch's work is only what it changed itself.
  await remove(
    session,
    stranded,
    line.map(({ id }) => id),
  )
  return written
}

/** Deletes stranded work for good, but for what another stranded branch rests on. */
export async function dropStranded(session: Session, stranded: Stranded): Promise<void> {
  const { environment, head, line } = stranded
  const view = await look(session.store)
  const { log } = view
  const me = session.key.publicKey.fingerprint
  requireInPlace(view)
  if (!log.members.get(me)?.admin && log.meantRole(environment, me) !== 'owner') {
    const successor = successorOf(log, stranded)
    if (successor && log.meantRole(environment, me) === 'write') requireRole(log, me, 'write', successor)
    else {
      const reason = `${log.nameOf(me)} may not drop the work in ${placeName(environment)}`
      throw new CoffretError('no-access', reason, `Ask ${listNames(adminsOf(log)) || 'an admin'} to do this.`)
    }
  }
  const others = (await runTask(findStranded(session.store, log))).filter((each) => each.head.id !== head.id)
  const shared = new Set(others.flatMap((each) => each.line.map(({ id }) => id)))
  await remove(
    session,
    stranded,
    line.map(({ id }) => id).filter((id) => !shared.has(id)),
  )
}

async function remove({ store }: Session, { history }: Stranded, ids: readonly string[]): Promise<void> {
  await changeRef(store, history.ref, async (heads) => heads.filter((id) => !ids.includes(id)))
  // Oldest first, so that an interruption leaves no earlier version looking like the latest.
  await store.backend.deleteObjects(ids.toReversed().map((id) => history.keyOf(id)))
}
