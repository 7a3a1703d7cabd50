import type { AccessLog } from '@coffret/vault/internal'
import type { Pair } from './pairs.js'
import { differences, type Item, type Report, type Topic } from './report.js'
import type { Side } from './side.js'

export function signersOf(log: AccessLog, authors: readonly string[]): Topic['signers'] {
  return [...new Set(authors)].map((fingerprint) => ({
    name: log.nameOf(fingerprint),
    fingerprint,
    records: authors.filter((author) => author === fingerprint).length,
  }))
}

/** Compares by key and shows by name, as a name can be given to another key. */
function byKey(
  what: Item['what'],
  logs: (AccessLog | undefined)[],
  describe: (log: AccessLog, member: string) => string | undefined,
) {
  const [was = new Map(), is = new Map()] = logs.map(
    (log) =>
      new Map(
        [...(log?.members.keys() ?? [])].flatMap((member) => {
          const text = log && describe(log, member)
          return text ? [[member, text] as const] : []
        }),
      ),
  )
  const nameOf = (member: string) => logs.findLast((log) => log?.members.has(member))?.nameOf(member) ?? member
  return differences(what, was, is).map((item) => ({ ...item, name: nameOf(item.name) }))
}

export const roleChanges = (before: Side, after: Side, [earlier, later]: Pair): Item[] =>
  byKey('role', [before.log, after.log], (log, member) => {
    const environment = log === before.log ? earlier : later
    return log.environments.some(({ id }) => id === environment.id) ? log.roleOf(environment, member) : undefined
  })

export function reviewMembers(report: Report, before: Side, after: Side): void {
  const changes = byKey('member', [before.log, after.log], (log, member) => {
    const { kind, admin } = log.members.get(member) ?? {}
    return `${kind}${admin ? ', admin' : ''}, ${member}`
  })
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
