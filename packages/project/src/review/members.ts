import { type AccessLog, labelOf } from '@coffret/vault/internal'
import type { Pair } from './pairs.js'
import { differences, type Item, type Report, type Topic } from './report.js'
import type { Side } from './side.js'

export function signersOf(log: AccessLog, authors: readonly string[]): Topic['signers'] {
  return [...new Set(authors)].map((fingerprint) => ({
    name: log.signerOf(fingerprint),
    fingerprint,
    records: authors.filter((author) => author === fingerprint).length,
  }))
}

/** Compares by key and shows by name, as a name can be given to another key. */
function byKey(
  what: Item['what'],
  logs: (AccessLog | undefined)[],
  describe: (log: AccessLog) => (readonly [key: string, name: string, text: string])[],
) {
  const sides = logs.map((log) => (log ? describe(log) : []))
  const [was = new Map(), is = new Map()] = sides.map((side) => new Map(side.map(([key, , text]) => [key, text])))
  const names = new Map(sides.flat().map(([key, name]) => [key, name]))
  return differences(what, was, is).map((item) => ({ ...item, name: names.get(item.name) ?? item.name }))
}

/** A role is a person's. An unconfirmed key has it only where an owner said so, which shows too. */
export const roleChanges = (before: Side, after: Side, [earlier, later]: Pair): Item[] =>
  byKey('role', [before.log, after.log], (log) => {
    const environment = log === before.log ? earlier : later
    if (!log.environments.some(({ id }) => id === environment.id)) return []
    const unconfirmed = log.holders(environment, 'read').filter(({ confirmed }) => !confirmed)
    return [
      ...log
        .rolesIn(environment)
        .map(([person, role]) => [person, log.people.get(person)?.name ?? person, role] as const),
      ...unconfirmed.map(
        (key) => [key.fingerprint, labelOf(key), `${log.roleOf(environment, key.fingerprint)}`] as const,
      ),
    ]
  })

export function reviewMembers(report: Report, before: Side, after: Side): void {
  const changes = byKey('member', [before.log, after.log], (log) =>
    [...log.members.values()].map((member) => {
      const { name, kind, admin, fingerprint, person, confirmed } = member
      const what = person === fingerprint ? kind : `${confirmed ? '' : 'unconfirmed '}key of ${name}`
      return [fingerprint, labelOf(member), `${what}${admin ? ', admin' : ''}, ${fingerprint}`]
    }),
  )
  if (before.log?.format === 1 && after.log?.format === 2) {
    report.warn('this puts the access log in format 2, which the first release of Coffret refuses')
  }
  const [old, next] = [before, after].map(({ tree, vault }) => {
    const folder = `${vault}/objects/requests/`
    return new Map(tree.under(folder).map((path) => [path.slice(folder.length, folder.length + 12), '']))
  }) as [Map<string, string>, Map<string, string>]
  changes.push(...differences('request', old, next))

  const { log } = after
  const isNew = ({ id }: { id: string }) => !before.log?.contains([id])
  const signers = log
    ? signersOf(
        log,
        log.records.filter(isNew).map(({ author }) => author),
      )
    : []
  report.add({ type: 'members', title: 'members and access', kind: 'changed', changes, signers })
  const hadFallen = new Set(before.log?.fallen.map(({ record, index }) => `${record.id} ${index}`))
  for (const entry of log?.fallen.filter(({ record, index }) => !hadFallen.has(`${record.id} ${index}`)) ?? []) {
    report.warn(`this would be ignored, as its author loses that right at the same time: ${log?.describe(entry)}`)
  }
}
