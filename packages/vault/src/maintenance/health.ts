import { CoffretError } from '@coffret/base'
import type { AccessLog, Environment } from '../access/log.js'
import { adminsOf, labelOf, listNames } from '../access/lookup.js'
import type { Entry } from '../access/rights.js'
import { Bases, baseCycle, declaredBase } from '../bases.js'
import { fallenChanges } from '../members/fallen.js'
import { commandAt, placeName, shortId } from '../names.js'
import { readersSince } from '../readers.js'
import type { Store } from '../store.js'
import { findStranded, strandedMessage } from '../stranded.js'
import { step, type Task } from '../task.js'
import type { Version } from '../versions/version.js'
import type { View } from '../view.js'

/** Something wrong with a project, and the way to put it right. */
export interface Finding {
  /** The error that stops readers; a finding without one is a warning. */
  error?: CoffretError
  message: string
  hint: string | undefined
}

export const findingOf = (error: CoffretError): Finding => ({ error, message: error.reason, hint: error.hint })

/** What is unfinished in an environment, from its verified heads; this needs no key. */
export function pendingWork(log: AccessLog, environment: Environment, heads: readonly Version[]): Finding[] {
  const since = heads.map((head) => readersSince(log, environment, head))
  const names = (side: 'added' | 'gone') => [...new Set(since.flatMap((each) => each[side].map(labelOf)))]
  const writers = listNames(log.holders(environment, 'write'))
  const command = (verb: string) => commandAt(environment, `env ${verb} ${environment.name}`)
  const hint = writers
    ? `${writers} can finish with ${command('rotate')}.`
    : `No writer is left to re-encrypt it. If nobody needs it, an admin can run ${command('delete')}.`
  const [added, gone] = [names('added'), names('gone')]
  const place = placeName(environment)
  return [
    ...(gone.length ? [{ message: `${place} is still encrypted for ${gone.join(', ')}, who lost access`, hint }] : []),
    ...(added.length ? [{ message: `${place} is not yet encrypted for ${added.join(', ')}`, hint }] : []),
  ]
}

/** Whether a layer's base stands, and which of its readers lack it, as after a merge of a grant and a new base. */
export function* baseFindings(view: View, environment: Environment): Task<Finding[]> {
  const { store, log } = view
  try {
    if (!(yield* declaredBase(view, environment))) return []
  } catch (error) {
    if (error instanceof CoffretError && error.code !== 'unreachable') return [findingOf(error)]
    throw error
  }
  const bases = new Bases(store, log)
  const chain = [environment.name, ...(yield* step(() => bases.beneath(environment.name, environment.layer)))]
  if (new Set(chain).size < chain.length) return [findingOf(baseCycle(chain))]
  const findings: Finding[] = []
  for (const { name, person } of log.people.values()) {
    const reads = (each: Environment) => !!log.personRole(each, person)
    if (!reads(environment)) continue
    for (const base of yield* step(() => bases.neededFor([environment], reads))) {
      if (reads(base)) continue
      findings.push({
        message: `${name} cannot load ${placeName(environment)}, as they cannot read its base ${placeName(base)}`,
        hint: `An owner of the base can run ${commandAt(base, `auth grant ${base.name} ${name} --role read`)}.`,
      })
    }
  }
  return findings
}

/**
 * What merges have left for someone to decide. Ignored removals cannot be declined, so with `recentOnly` they are
 * reported only until the next change of access is made.
 */
export function* mergeFindings(store: Store, log: AccessLog, { recentOnly = false } = {}): Task<Finding[]> {
  const ignored = (entry: Entry) =>
    `ignored, as its author lost the right to do it on another branch: ${log.describe(entry)}`
  const removals = (recentOnly && log.heads.length === 1 ? [] : log.fallen).filter(({ change }) =>
    change.do === 'remove-member'
      ? (change.person ? log.members : log.people).has(change.member)
      : (change.do === 'revoke' || change.do === 'delete-environment') &&
        log.environments.some(({ id }) => id === change.environment),
  )
  const stranded = new Set((yield* findStranded(store, log)).map(({ environment }) => environment))
  const hint = '`coffret resolve` shows it, and how to adopt or drop it.'
  return [
    ...[...stranded].map((environment) => ({ message: strandedMessage(log, environment), hint })),
    ...fallenChanges(log).map((entry) => ({ message: ignored(entry), hint })),
    ...removals.map((entry) => ({ message: ignored(entry), hint: 'If it was meant, make the change again.' })),
    ...noAdmin(log),
  ]
}

/** Each of the last admins can leave on a branch where another remains. */
function noAdmin(log: AccessLog): Finding[] {
  if (adminsOf(log).length > 0) return []
  const ways = log.standing().flatMap(({ record, change }) => {
    if (
      change.do !== 'remove-member' ||
      !log.at(record.parents)[change.person ? 'members' : 'people'].get(change.member)?.admin
    )
      return []
    return `${log.nameOf(change.member)} can come back with \`coffret resolve --drop ${shortId(record.id)}\``
  })
  const message = 'the project has no admin left, so nobody can add or remove a member'
  return [{ message, hint: `One of the removals must be undone: ${ways.slice(-2).join(', or ')}.` }]
}

/** What a person should know of their own keys, and everyone of a key that two people claim. */
export function keyFindings(log: AccessLog, me: string): Finding[] {
  const person = log.personOf(me)
  const findings = [...log.members.values()].flatMap((key): Finding[] => {
    const remove = `\`coffret key remove ${key.fingerprint}\``
    if (key.confirmed) return []
    if (key.person === key.fingerprint) {
      return [{ message: `two people claim the key ${key.fingerprint}`, hint: `An admin removes it with ${remove}.` }]
    }
    if (key.person !== person || !log.people.get(person)?.confirmed) return []
    return [
      {
        message: `${log.nameOf(key.addedBy)} added the key ${key.keyName} (${key.fingerprint}) for you, and it is not confirmed`,
        hint: `If you hold it, run \`coffret key confirm ${key.keyName}\` with another key of yours. If not, run ${remove}.`,
      },
    ]
  })
  if (log.restorable(person).length === 0) return findings
  const hint = `\`coffret key restore ${log.nameOf(me)}\` gives it back.`
  return [...findings, { message: 'you lost your personal environment on being removed', hint }]
}

/** Where one lost key would lose the project, or an environment. */
export function singleKeyRisks(log: AccessLog): Finding[] {
  const shared = log.environments.filter(({ personal }) => !personal)
  const keyHolders = (each: Environment) => log.holders(each, 'read').filter(({ kind }) => kind !== 'token')
  const alone = [...new Set(shared.filter((each) => keyHolders(each).length === 1).map(placeName))]
  const admins = adminsOf(log)
  const risks = [
    ...(alone.length > 0 ? [`only one person's key opens ${alone.join(', ')}`] : []),
    ...(admins.length === 1 ? [`${admins[0]?.name} is the only admin`] : []),
  ]
  const ownerless = shared.filter((each) => log.holders(each, 'owner').length === 0)
  return [
    ...(risks.length > 0
      ? [
          {
            message: `one lost key would lose ${alone.length > 0 ? 'secrets' : 'control of the project'}: ${risks.join(', and ')}`,
            hint: 'Add a recovery member with `coffret key add recovery --from-passphrase`, or share with a teammate.',
          },
        ]
      : []),
    ...ownerless.map((each) => ({
      message: `${placeName(each)} has no owner, so nobody can change its access`,
      hint: 'A reader can export it, and an admin can then delete it and create it again.',
    })),
  ]
}
