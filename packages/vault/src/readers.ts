import { CoffretError } from '@coffret/base'
import type { AccessLog, Environment, Member } from './access/log.js'
import { listNames } from './access/lookup.js'
import { isRemoval } from './access/rights.js'
import { digestsIn, type Exposures, joinExposures, packExposures, unpackExposures } from './exposure.js'
import { unlessDamaged, unlessMalformed } from './inspect.js'
import { commandAt, placeName, shortId } from './names.js'
import { recipientsOf } from './recipients.js'
import type { Task } from './task.js'
import type { Snapshot } from './versions/snapshot.js'
import { newestFirst, type Version } from './versions/version.js'

/** Whether what a key could read is now in the wrong hands. A replaced key is still with its person. */
const isFormerReader = (log: AccessLog, environment: Environment, key: string) =>
  !log.may(key, 'read', environment) &&
  !(log.fateOf(key) === 'replaced' && log.personRole(environment, log.personOf(key)))

/** How the readers that a head was encrypted for differ from today's. */
export function readersSince(
  log: AccessLog,
  environment: Environment,
  head: Version,
): Record<'added' | 'gone', Member[]> {
  const { access } = head.header
  if (access.join() === log.heads.join() || !log.contains(access)) return { added: [], gone: [] }
  const then = log.at(access)
  return {
    added: log.holders(environment, 'read').filter(({ fingerprint }) => !then.may(fingerprint, 'read', environment)),
    gone: then.holders(environment, 'read').filter(({ fingerprint }) => isFormerReader(log, environment, fingerprint)),
  }
}

export function hasOtherReaders({ view, environment, heads }: Snapshot): boolean {
  return heads.some((head) => {
    const { added, gone } = readersSince(view.log, environment, head)
    return added.length + gone.length > 0
  })
}

/**
 * A removal falls with its author's rights, which gives the removed member their old grant back. Nothing is encrypted
 * for them until another owner has said so afresh: otherwise an admin could reopen an environment by backdating.
 */
export function refuseRevivedReaders({ view: { log }, environment }: Snapshot): void {
  const revived = log.revivedReaders(environment)
  if (!revived[0]) return
  const { name, fingerprint, person } = revived[0]
  const command = (verb: string, more = '') => commandAt(environment, `auth ${verb} ${environment.name} ${name}${more}`)
  const owners = listNames(log.holders(environment, 'owner').filter((owner) => !revived.includes(owner)))
  const fallen = log.fallen.filter(({ change }) => isRemoval(change))
  const isKey = fallen.some(
    ({ change }) => change.do === 'remove-member' && change.person && change.member === fingerprint,
  )
  throw new CoffretError(
    'conflict',
    `${name} can read ${placeName(environment)} only because a removal was ignored, as its author was removed at the same time: ` +
      fallen.map((entry) => `${log.describe(entry)} (${shortId(entry.record.id)})`).join(', '),
    (isKey ? `If that key is lost, run \`coffret key remove ${fingerprint}\` again. Otherwise: ` : '') +
      (owners
        ? `${owners} decides, with ${command('revoke')} or ${command('grant', ` --role ${log.personRole(environment, person)}`)}.`
        : 'No other owner is left to decide. An admin can remove them, or drop a record with `coffret resolve --drop ID`.'),
  )
}

/** What former readers could see by the heads alone, counting those who have gone since the heads were written. */
export function exposuresAtHeads({ view, environment, heads, opener }: Snapshot): Exposures {
  return joinExposures(
    ...heads.flatMap((head) => {
      const payload = opener.tryOpen(head)
      if (!payload) return []
      const { gone } = readersSince(view.log, environment, head)
      const exposure = gone.length > 0 && { through: head.header.number, digests: digestsIn(payload.variables) }
      const latest = exposure ? gone.map(({ fingerprint }) => [fingerprint, exposure] as const) : []
      return [unpackExposures(payload.exposures), latest]
    }),
  )
}

/** What the next version carries forward. */
export const exposuresOf = (snapshot: Snapshot): Exposures => packExposures(exposuresAtHeads(snapshot), snapshot)

/**
 * Which of these values former readers could see, by all the history that is kept. Only that shows a value which was
 * replaced and then set again. Whoever could open a version could open its ancestors.
 */
export function* exposuresInHistory(snapshot: Snapshot, variables = snapshot.variables): Task<Exposures> {
  const { view, environment, history, heads, opener } = snapshot
  const { log } = view
  const former = [...log.everyone.keys()].filter(
    (member) => log.everHad(member, 'read', environment) && isFormerReader(log, environment, member),
  )
  if (former.length === 0) return exposuresAtHeads(snapshot)
  yield* history.preload()
  const present = digestsIn(variables)
  const found = new Map<string, { through: number; digests: Set<string> }>()
  const note = (member: string, through: number, digests: Iterable<string>) => {
    const known = found.get(member) ?? { through, digests: new Set() }
    for (const digest of digests) if (present.has(digest)) known.digests.add(digest)
    found.set(member, { ...known, through: Math.max(through, known.through) })
  }
  const inherited = new Map<string, string[]>()
  const queue = [...heads]
  for (let version = queue.shift(); version; version = queue.sort(newestFirst).shift()) {
    const { id, header } = version
    const isRecipient = recipientsOf(version)
    const readers = former.filter((member) => isRecipient(member) || inherited.get(id)?.includes(member))
    // Damage deep in history is for `verify` to report.
    const payload = unlessMalformed(() => opener.tryOpen(version))
    const digests = payload && readers[0] ? [...digestsIn(payload.variables)].filter((each) => present.has(each)) : []
    for (const member of readers) note(member, header.number, digests)
    for (const [member, each] of unpackExposures(payload?.exposures ?? new Map()))
      note(member, each.through, each.digests)
    for (const parent of (yield* unlessDamaged(history.parentsOf(version))) ?? []) {
      if (!inherited.has(parent.id)) queue.push(parent)
      inherited.set(parent.id, [...(inherited.get(parent.id) ?? []), ...readers])
    }
  }
  // Someone who has lost the environment is listed once, however many keys they had.
  return joinExposures(
    [...exposuresAtHeads(snapshot), ...found].map(([key, exposure]) => {
      const person = log.personOf(key)
      return [log.personRole(environment, person) ? key : person, exposure] as const
    }),
  )
}
