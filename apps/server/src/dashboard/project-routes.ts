import { readFields, text, whole } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { Refusal } from '../refusal.js'
import { issueRevealToken } from '../vaultdotenv/reveal.js'
import { vaultdotenvViews } from '../vaultdotenv/view.js'
import { requireVisitor } from './browser.js'
import { coffretViews } from './coffret-view.js'
import type { Device, DeviceAction, ProjectView } from './view.js'

const PAGE = 50

/** The filters offer what occurs in this many of the newest events. */
const RECENT_EVENTS = 5000

const ORDER: Device['status'][] = ['pending', 'approved', 'blocked', 'revoked']

const APPLIES_TO: Record<DeviceAction, Device['status'][]> = {
  approve: ['pending'],
  block: ['pending', 'approved'],
  unblock: ['blocked'],
}

/** `items` holds one more than a page if there is a next one, which `next` then gives as a `before`. */
const pageOf = <Item>(items: Item[], cursor: (item: Item) => number) => ({
  items: items.slice(0, PAGE),
  next: items.length > PAGE ? String(cursor(items[PAGE - 1] as Item)) : null,
})

async function summaryOf(view: ProjectView) {
  const { id, kind, name } = view
  const [environments, devices] = await Promise.all([view.environments(), view.devices()])
  const count = (status: Device['status']) => devices.filter((device) => device.status === status).length
  return { id, kind, name, admin: !view.member, environments, devices: count('approved'), pending: count('pending') }
}

export function projectRoutes(api: App, services: Services) {
  const { db, audit } = services

  const viewsOf = async (account: string, only?: string) =>
    (await Promise.all([coffretViews(services, account, only), vaultdotenvViews(services, account, only)])).flat()

  async function open(c: Request) {
    const { account } = await requireVisitor(services, c)
    const [view] = await viewsOf(account.id, text(c.req.param('id')))
    if (!view) throw new Refusal(404, 'project', 'No project with this id is linked to your account.')
    return { view, account }
  }

  for (const action of Object.keys(APPLIES_TO) as DeviceAction[]) {
    api.post(`/projects/:id/devices/${action}`, async (c) => {
      const { view, account } = await open(c)
      if (view.member) throw new Refusal(403, 'not-admin', 'Only an admin of this project changes its devices.')
      const fields = await readFields(c)
      const device = (await view.devices()).find(({ id }) => id === fields.device)
      if (!device) throw new Refusal(404, 'device', 'There is no such device.')
      if (!APPLIES_TO[action].includes(device.blocked ? 'blocked' : device.status)) {
        throw new Refusal(409, 'device', `That device is ${device.status}. Reload the page.`)
      }
      await view.change(device, action)
      const by = { account: account.id, actor: account.email, address: services.address(c) }
      await audit.record({ ...by, action, project: view.id, detail: device.name })
      return c.json({ ok: true })
    })
  }

  return api
    .get('/projects', async (c) => {
      const views = await viewsOf((await requireVisitor(services, c)).account.id)
      return c.json(await Promise.all(views.sort((a, b) => a.name.localeCompare(b.name, 'en')).map(summaryOf)))
    })

    .get('/projects/:id', async (c) => c.json(await summaryOf((await open(c)).view)))

    .get('/projects/:id/environments/:environment/versions', async (c) => {
      const { view } = await open(c)
      const versions = await view.versions(text(c.req.param('environment')), whole(c.req.query('before')), PAGE + 1)
      return c.json(pageOf(versions, ({ number }) => number))
    })

    .get('/projects/:id/devices', async (c) => {
      const devices = await (await open(c)).view.devices()
      return c.json(devices.sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status)))
    })

    .post('/projects/:id/reveal-token', async (c) => {
      const { view, account } = await open(c)
      return c.json(await issueRevealToken(services, c, account, view.id))
    })

    .get('/projects/:id/audit', async (c) => {
      const { view } = await open(c)
      const query = c.req.query()
      const [action, actor, environment] = [query.action, query.actor, query.environment].map((each) =>
        text(each, 1200),
      )
      const [since, until, before] = [query.since, query.until, query.before].map(whole)
      const filter = { action, actor, environment, since, until, before }
      const events = (await audit.list({ ...filter, project: view.id, fingerprint: view.member, limit: PAGE + 1 })).map(
        ({ id, time, action, actor, standing, fingerprint, environment = null, detail = null, address }) => ({
          id,
          time: Date.parse(time),
          actor: standing ? `stranger "${actor}" (${fingerprint?.slice(0, 19)})` : (actor ?? fingerprint ?? ''),
          action,
          environment,
          detail,
          address,
        }),
      )
      return c.json(pageOf(events, ({ id }) => id))
    })

    .get('/projects/:id/audit/choices', async (c) => {
      const { view } = await open(c)
      const columns = ['action', 'actor', 'environment'] as const
      const recent = db
        .selectFrom('audit')
        .select([...columns, 'fingerprint'])
        .where('project_id', '=', view.id)
      const rows = await db
        .selectFrom(recent.orderBy('id', 'desc').limit(RECENT_EVENTS).as('recent'))
        .select(columns)
        .$if(view.member !== undefined, (query) => query.where('fingerprint', '=', view.member ?? ''))
        .distinct()
        .execute()
      const all = (column: (typeof columns)[number], known: { name: string }[] = []) =>
        [...new Set([...rows.flatMap((row) => row[column] ?? []), ...known.map(({ name }) => name)])].sort()
      return c.json({
        actions: all('action'),
        actors: all('actor', view.member ? [] : await view.devices()),
        environments: all('environment', await view.environments()),
      })
    })
}
