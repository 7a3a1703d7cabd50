import { CoffretError } from '@coffret/base'
import { commandAt, isName, layersDownTo, placeName } from '../names.js'
import type { Role } from './changes.js'
import type { AccessLog, Environment, GoneEnvironment, Member } from './log.js'

/** Whom to ask. A recovery passphrase is nobody, so it is named only as the last resort. */
export function listNames(all: readonly Member[]): string {
  const names = [...new Set(all.filter(({ kind }) => kind !== 'recovery').map(({ name }) => name))]
  if (names.length === 0 && all[0]) return `whoever has the passphrase of ${all[0].name}`
  return names.length > 5 ? `${names.slice(0, 5).join(', ')} or ${names.length - 5} more` : names.join(' or ')
}

/** A key in words: "bob", or for a further key "bob (bob-laptop)". */
export const labelOf = ({ name, keyName }: Pick<Member, 'name' | 'keyName'>): string =>
  keyName === name ? name : `${name} (${keyName})`

export const adminsOf = (log: AccessLog): Member[] => [...log.members.values()].filter(({ admin }) => admin)

/**
 * A current member, by their name or the fingerprint of one of their keys. Never by the name of a further key: anyone
 * chooses those, and could catch a grant that was meant for somebody else.
 */
export function findMember(log: AccessLog, name: string): Member {
  const exact = log.members.get(name)
  if (exact) return exact
  const found = [...log.people.values()].filter((member) => member.name === name)
  const key = found[0] ? undefined : [...log.members.values()].find(({ keyName }) => keyName === name)
  if (key) {
    throw new CoffretError(
      'usage',
      `${name} is a key of ${key.name}, and this command needs a member's name`,
      `Name ${key.name} if you mean them. \`coffret key remove ${name}\` removes that key alone.`,
    )
  }
  return onlyOne(found, name)
}

/** One of these keys, by its name or fingerprint. A person's name never leads to a key of someone else's. */
export function findKey(keys: Iterable<Member>, name: string): Member {
  const all = [...keys]
  const theirs = all.filter((each) => each.name === name)
  const found = (theirs[0] ? theirs : all).filter(
    ({ keyName, fingerprint }) => keyName === name || fingerprint === name,
  )
  return onlyOne(found[0] ? found : theirs, name, theirs[0] && !found[0] ? 'keys belong to' : 'members are named')
}

function onlyOne(found: readonly Member[], name: string, what = 'members are named'): Member {
  if (found.length > 1) {
    throw new CoffretError(
      'conflict',
      `${found.length} ${what} ${name}`,
      `Give a fingerprint in place of the name: ${found.map(({ fingerprint }) => fingerprint).join(' or ')}.`,
    )
  }
  if (found[0]) return found[0]
  const reason = isName(name) ? `there is no member named ${name}` : 'there is no such member'
  throw new CoffretError('not-found', reason, '`coffret key list` shows the members, and `coffret key add` adds one.')
}

export function requireMember(log: AccessLog, fingerprint: string): Member {
  const member = log.members.get(fingerprint)
  if (member) return member
  throw new CoffretError(
    'no-access',
    `${log.nameOf(fingerprint)} is not a member of this project`,
    `Ask ${listNames(adminsOf(log)) || 'an admin'} to add your key.`,
  )
}

export function requireAdmin(log: AccessLog, fingerprint: string): void {
  const { admin, name } = requireMember(log, fingerprint)
  if (admin) return
  const admins = listNames(adminsOf(log))
  const hint = admins ? `Ask ${admins} to do this.` : 'No admin is left. `coffret status` shows the way out.'
  throw new CoffretError('no-access', `${name} is not an admin of this project`, hint)
}

/** The names of which a member reads at least one layer. */
export const readableNames = (log: AccessLog, member: string): string[] => [
  ...new Set(log.environments.filter((each) => log.may(member, 'read', each)).map(({ name }) => name)),
]

const VERBS: Record<Role, string> = { read: 'read', write: 'write to', owner: 'change who has access to' }

export function requireRole(log: AccessLog, fingerprint: string, role: Role, environment: Environment): void {
  const { name, kind, person, keyName, confirmed } = requireMember(log, fingerprint)
  if (log.may(fingerprint, role, environment)) return
  const owners = listNames(log.holders(environment, 'owner'))
  if (!confirmed && log.personRole(environment, person) !== log.roleOf(environment, fingerprint)) {
    const ways = [
      log.people.get(person)?.confirmed && `With another key of ${name}'s, run \`coffret key confirm ${keyName}\`.`,
      owners && `An owner (${owners}) can run \`coffret key confirm ${keyName} -e ${environment.name}\`.`,
    ]
    throw new CoffretError(
      'no-access',
      `${name}'s key ${keyName} is not confirmed for ${placeName(environment)}`,
      ways.filter(Boolean).join(' ') || 'No key is left to confirm it. An admin can delete the environment.',
    )
  }
  if (log.restorable(person).some(({ id }) => id === environment.id)) {
    const reason = `${name} lost the personal environment ${placeName(environment)} on being removed from the project`
    throw new CoffretError('no-access', reason, `\`coffret key restore ${name}\` gives it back.`)
  }
  const grant = commandAt(environment, `auth grant ${environment.name} ${name} --role ${role}`)
  const readable = kind === 'token' && role === 'read' ? readableNames(log, fingerprint) : []
  // Widening a token is right only where it was made for this name, and lacks one layer of it.
  if (readable.length > 0 && !readable.includes(environment.name)) {
    const hint = `This token reads ${readable.join(', ')}. Say which to load with -e or COFFRET_ENV.`
    throw new CoffretError('no-access', `${name} may not read ${placeName(environment)}`, hint)
  }
  throw new CoffretError(
    'no-access',
    `${name} may not ${VERBS[role]} ${placeName(environment)}`,
    kind === 'token' && role !== 'read'
      ? "A token only reads. Use a person's key."
      : owners
        ? `Ask ${owners} to run ${grant}.`
        : 'It has no owner left. An admin can delete it and create it again.',
  )
}

/** Every layer of a name, anywhere in the project. */
export function allLayers(log: AccessLog, name: string): Environment[] {
  const layers = log.environments.filter((environment) => environment.name === name)
  if (layers.length === 0) throw unknownEnvironment(log, name)
  return layers
}

/** The layers of a name from the root down to `folder`; there is at least one. */
export function findLayers(log: AccessLog, name: string, folder: string): Environment[] {
  const everywhere = allLayers(log, name)
  const layers = layersDownTo(folder).flatMap((layer) => everywhere.filter((each) => each.layer === layer))
  const [first] = layers
  if (!first) {
    throw new CoffretError(
      'not-found',
      `the environment ${name} exists only in ${everywhere.map(({ layer }) => layer).join(', ')}`,
      `Run this there, or make a layer here with \`coffret env create ${name}\`.`,
    )
  }
  const rival = layers.find((each, index) => each.family !== first.family || each.layer === layers[index - 1]?.layer)
  if (rival) {
    const made = layers.map((each) => `${placeName(each)} by ${log.nameOf(each.creator)} (id ${each.id.slice(0, 12)})`)
    throw new CoffretError(
      'conflict',
      `${name} was created more than once, independently: ${made.join(', and ')}`,
      `Export what you need on its own branch, then delete one with \`coffret env delete ${name} --id ID\`.`,
    )
  }
  const intruder = layers.findIndex(
    (each, index) => index > 0 && !log.areLinked(layers[index - 1] as Environment, each),
  )
  if (intruder < 0) return layers
  const made = layers
    .slice(intruder - 1, intruder + 1)
    .map((each) => `${placeName(each)} by ${log.nameOf(each.creator)}`)
  throw new CoffretError(
    'integrity',
    `of the layers ${made.join(' and ')}, one was created by someone who may not write the other`,
    `An admin can delete it with \`coffret env delete ${name}\` in its folder.`,
  )
}

/** The layer that a write from `folder` goes to. */
export const nearestLayer = (log: AccessLog, name: string, folder: string): Environment =>
  findLayers(log, name, folder).at(-1) as Environment

export class UnknownEnvironment extends CoffretError {
  constructor(reason: string, hint: string) {
    super('not-found', reason, hint)
  }
}

export const whyGone = (log: AccessLog, { wasDeleted, creator }: GoneEnvironment): string =>
  wasDeleted
    ? 'it was deleted'
    : `${log.nameOf(creator)} created it, and lost that right through a removal on another branch`

function unknownEnvironment(log: AccessLog, name: string): CoffretError {
  const names = [...new Set(log.environments.map((environment) => environment.name))]
  const gone = log.gone.findLast((each) => each.name === name)
  if (gone && !gone.wasDeleted) {
    return new UnknownEnvironment(
      `there is no environment named ${name}: ${whyGone(log, gone)}`,
      `\`coffret resolve\` shows what it held, and how to adopt it. Or start afresh with \`coffret env create ${name}\`.`,
    )
  }
  const deleted = gone ? ' It was deleted; if a branch changed it meanwhile, `coffret resolve` shows that.' : ''
  const known = names.length > 0 ? `There are ${names.slice(0, 12).join(', ')}. ` : ''
  return isName(name)
    ? new UnknownEnvironment(
        `there is no environment named ${name}`,
        `${known}Pick one with -e, or run \`coffret env create ${name}\`.${deleted}`,
      )
    : new UnknownEnvironment('there is no environment of that name', `${known}Pick one with -e.`)
}
