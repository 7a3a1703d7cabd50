import type { CoffretError } from '@coffret/base'
import type { AccessLog, Environment } from '../access/log.js'
import { adminsOf, listNames } from '../access/lookup.js'
import { commandAt, placeName } from '../names.js'
import { readersSince } from '../readers.js'
import type { Version } from '../versions/version.js'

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
  const names = (side: 'added' | 'gone') => [...new Set(since.flatMap((each) => each[side].map(({ name }) => name)))]
  const writers = listNames(log.holders(environment, 'write'))
  const hint = `${writers ? `${writers} can` : 'No writer is left to'} finish with ${commandAt(environment, `env rotate ${environment.name}`)}.`
  const [added, gone] = [names('added'), names('gone')]
  const place = placeName(environment)
  return [
    ...(gone.length ? [{ message: `${place} is still encrypted for ${gone.join(', ')}, who lost access`, hint }] : []),
    ...(added.length ? [{ message: `${place} is not yet encrypted for ${added.join(', ')}`, hint }] : []),
  ]
}

/** Changes of access that were ignored. With `recentOnly`, only until the next change of access is made. */
export function ignoredChanges(log: AccessLog, { recentOnly = false } = {}): Finding[] {
  return (recentOnly && log.heads.length === 1 ? [] : log.fallen).map((entry) => ({
    message: `ignored, as its author was losing that right at the same time: ${log.describe(entry)}`,
    hint: 'If it was meant, make the change again.',
  }))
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
