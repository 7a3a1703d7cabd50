import { linkedProjects } from '../accounts/links.js'
import { invalid } from '../input.js'
import type { Services } from '../module.js'
import type { ProjectView } from './view.js'

export async function coffretViews(services: Services, account: string, only?: string): Promise<ProjectView[]> {
  const { projects } = services
  /** The environments whose versions a viewer sees. */
  const openTo = async (project: string, member: string | undefined) => {
    const log = await projects.logOf(project)
    return new Set(log?.environments.filter((each) => !member || log.may(member, 'read', each)).map(({ id }) => id))
  }
  return (await linkedProjects(services, account, only)).map(({ id, name, member }) => ({
    id,
    name,
    member,
    kind: 'coffret',

    async environments() {
      const log = await projects.logOf(id)
      const access = new Map(
        log?.environments.map((each) => [
          each.id,
          [
            ...log.rolesIn(each).map(([person, role]) => ({ name: log.people.get(person)?.name ?? person, role })),
            ...log.unconfirmedIn(each).map(({ fingerprint }) => ({
              name: log.signerOf(fingerprint),
              role: log.roleOf(each, fingerprint) ?? 'read',
            })),
          ],
        ]),
      )
      const open = await openTo(id, member)
      return (await projects.environments(id))
        .filter((each) => open.has(each.id))
        .map(({ id, name, layer, personal, latest }) => ({
          id,
          name,
          layer,
          personal,
          version: latest?.number ?? 0,
          updatedAt: latest?.number ? Date.parse(latest.time) : null,
          access: access.get(id) ?? [],
        }))
    },

    async versions(environment, before, limit) {
      if (!(await openTo(id, member)).has(environment)) return []
      const entries = await projects.timeline(id, environment, { before, limit })
      // Version 0 is the empty one that an environment starts with.
      return entries
        .filter(({ number }) => number > 0)
        .map(({ id, number, author, time, isHead }) => ({
          id,
          number,
          author,
          time: Date.parse(time),
          current: isHead,
          changes: [],
          restores: null,
        }))
    },

    async devices() {
      return (await projects.devices(id)).map(
        ({ name, fingerprint, kind, admin, unconfirmed, status, blocked, since, lastSeen }) => ({
          id: fingerprint,
          name,
          kind,
          admin,
          unconfirmed,
          fingerprint,
          blocked,
          status: status === 'revoked' ? status : blocked ? 'blocked' : status === 'active' ? 'approved' : status,
          since: Date.parse(since),
          lastSeen: lastSeen && (!member || member === fingerprint) ? Date.parse(lastSeen) : null,
        }),
      )
    },

    async change({ fingerprint }, action) {
      if (action === 'approve')
        throw invalid(
          "Only an admin's machine holds the keys. Run `coffret device approve NAME -e development --role write` there.",
        )
      await projects.setBlocked(id, fingerprint, action === 'block')
    },
  }))
}
