import { CoffretError } from '@coffret/base'
import { hasCredentials } from '@coffret/project'
import { planRevocation } from '@coffret/project/edit'
import { createToken } from '@coffret/project/manage'
import {
  type AccessLog,
  addedBy,
  allLayers,
  Bases,
  checkName,
  type Environment,
  findMember,
  grantable,
  labelOf,
  layersAt,
  type Member,
  removeMember,
  requireAdmin,
  requireRole,
  setRole,
  shape,
} from '@coffret/vault/internal'
import { alsoBases, listed, withConsent } from '../consent.js'
import { layerOf, route, type Visit } from '../visit.js'

const { environmentId, fingerprint, listOf, oneOf, optional, recordId, text } = shape

export const agreed = optional(recordId)
/** Lowest first. */
const ROLES = ['read', 'write', 'owner'] as const
export const role = oneOf(...ROLES)
export const environmentNames = listOf(text, 1000)
const yesOrNo = oneOf(true, false)

const ALLOWS = { read: 'read', write: 'read and change', owner: 'read, change and grant' }

/** The bases that a grant of these layers opens too. It throws where the caller may not grant all of that. */
export function basesFor({ session, me }: Visit, member: Pick<Member, 'name' | 'person'>, layers: Environment[]) {
  for (const layer of layers) requireRole(session.log, me, 'owner', layer)
  const added = layers.filter((each) => !session.log.personRole(each, member.person))
  return new Bases(session.store, session.log).lacking(me, member, added)
}

function isTheirsAlone(log: AccessLog, person: string, environment: Environment, role: 'read' | 'owner'): boolean {
  const holders = log.personRole(environment, person) ? log.holders(environment, role) : []
  return holders.length > 0 && holders.every((each) => each.person === person)
}

const ownedAlone = (log: AccessLog, person: string) =>
  log.environments.filter(
    (each) => !(each.personal && each.person === person) && isTheirsAlone(log, person, each, 'owner'),
  )

export const people = {
  people: route({}, async ({ session: { log }, me }) =>
    [...log.people.values()].map(({ name, fingerprint, person, kind, admin }) => ({
      name,
      fingerprint,
      kind,
      admin,
      isMe: person === log.personOf(me),
      isLastOwner: ownedAlone(log, person).length > 0,
      keys: log
        .keysOf(person)
        .map((key) => ({ name: key.keyName, fingerprint: key.fingerprint, confirmed: key.confirmed })),
      roles: Object.fromEntries(log.environments.map((each) => [each.id, log.personRole(each, person)])),
    })),
  ),

  grant: route(
    { member: fingerprint, environment: environmentId, role, everyLayer: yesOrNo, agreed },
    async (visit, input) => {
      const { session } = visit
      const { log } = session
      const member = findMember(log, input.member)
      const { name, person } = member
      const layer = layerOf(visit, input.environment)
      const targets = input.everyLayer ? allLayers(log, layer.name) : [layer]
      const closed = layersAt(log, layer.name, layer.layer).filter(
        (each) => !targets.includes(each) && !log.personRole(each, person),
      )
      const lowered = targets.filter(
        (each) => ROLES.indexOf(log.personRole(each, person) ?? 'read') > ROLES.indexOf(input.role),
      )
      const unconfirmed = log.keysOf(person).filter(({ confirmed }) => !confirmed)
      const effects = [
        `${name} may ${ALLOWS[input.role]} ${listed(targets)}, and see all its history.`,
        alsoBases(name, await basesFor(visit, member, targets)),
        lowered[0] && `${name} loses their higher role in ${listed(lowered)}.`,
        closed[0] && `${name} cannot load it without ${listed(closed)}, which this does not grant.`,
        unconfirmed[0] && `This role does not apply to the unconfirmed key ${unconfirmed.map(labelOf).join(', ')}.`,
      ]
      return withConsent(input.agreed, effects, async () => ({
        ...(await setRole(session, targets, member.fingerprint, input.role)),
        said: `${name} now has the role ${input.role} in ${listed(targets)}.`,
      }))
    },
  ),

  revoke: route({ member: fingerprint, environment: environmentId, agreed }, async (visit, input) => {
    const { session } = visit
    const { log } = session
    const member = findMember(log, input.member)
    const { name, person } = member
    const layer = layerOf(visit, input.environment)
    const { targets, ours, stranded, kept } = await planRevocation(session, member, layer)
    if (!targets[0]) throw new CoffretError('not-found', `${name} has no access to ${listed([layer])}`)
    const added = new Set([...targets, ...ours].flatMap((each) => log.unconfirmedIn(each)))
    const theirs = [...added].filter((key) => key.person !== person && log.personOf(key.addedBy) === person)
    const effects = [
      `${name} loses ${listed(targets)}, which is re-encrypted. The values that they know go on the rotation list.`,
      ours[0] && `They also lose ${listed(ours)}, which cannot load without it.`,
      stranded[0] && `They can no longer load ${listed(stranded)}, which extends it.`,
      kept[0] && `They can still read ${listed(kept)}.`,
      theirs[0] && `${name} added the unconfirmed key ${theirs.map(labelOf).join(', ')}, which still reads there.`,
    ]
    return withConsent(input.agreed, effects, async () => ({
      ...(await setRole(session, [...targets, ...ours], member.fingerprint, undefined)),
      said: `${name} no longer has access to ${listed([...targets, ...ours])}.`,
    }))
  }),

  token: route({ name: text, environments: environmentNames, agreed }, async (visit, input) => {
    const { project, session, me } = visit
    const { name, environments: names } = input
    requireAdmin(session.log, me)
    checkName(name, 'a member')
    if (!names[0]) throw new CoffretError('usage', 'a token needs an environment', 'Choose at least one.')
    const layers = grantable(session, names)
    const effects = [
      `Whoever has the token ${name} may read ${listed(layers)}, and all its history.`,
      alsoBases(name, await basesFor(visit, { name, person: '' }, layers)),
      hasCredentials(project.location.url) &&
        'Your backend credentials are not in it. Give it its own in COFFRET_BACKEND.',
    ]
    return withConsent(input.agreed, effects, async () => {
      const { token, result } = await createToken(project, session, { name, names, url: undefined })
      return { ...result, token, said: `Created the token ${name}.` }
    })
  }),

  offboard: route({ member: fingerprint, allowOwnerless: yesOrNo, agreed }, async ({ session, me }, input) => {
    const { log } = session
    requireAdmin(log, me)
    const { name, person, fingerprint } = findMember(log, input.member)
    const everTheirs = [...log.everyone.values()].filter((each) => each.person === person)
    const keys = everTheirs.map((each) => each.fingerprint)
    const added = addedBy(log, keys, me)
    const readable = log.environments.filter((each) => log.personRole(each, person))
    const abandoned = readable.filter((each) => isTheirsAlone(log, person, each, 'read'))
    const ownerless = ownedAlone(log, person)
    const shared = readable.filter((each) => !abandoned.includes(each))
    const others = shared.filter((each) => !log.may(me, 'write', each))
    const effects = [
      `${name} is removed from the project, with every key of theirs.`,
      shared[0] && `They lose ${listed(shared)}. The values that they know go on the rotation list.`,
      others[0] && `You cannot re-encrypt ${listed(others)}. A writer there must, with \`coffret env rotate\`.`,
      abandoned[0] && `Nobody can read ${listed(abandoned)} afterwards.`,
      ownerless[0] && `They are the last owner of ${listed(ownerless)}, where nobody could grant access afterwards.`,
      added[0] && `They added ${added.map(labelOf).join(', ')}, and may still hold those keys. These stay.`,
    ]
    return withConsent(input.agreed, effects, async () => ({
      ...(await removeMember(session, fingerprint, { allowOwnerless: input.allowOwnerless })),
      said: `Removed ${name} from the project.`,
    }))
  }),
}
