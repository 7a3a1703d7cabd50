import { randomUUID } from 'node:crypto'
import type { Tables } from '../database/tables.js'
import { text } from '../input.js'
import type { App, Request, Services } from '../module.js'
import { is } from '../openapi.js'
import { describeSigned, iso, refusal, signed } from './request.js'

const MOST_PENDING = 100

type Status = Tables['vde_devices']['status']

const forClients = (status: Status) => (status === 'blocked' ? 'revoked' : status)

export const devicesOf = ({ db }: Services, project: string) =>
  db.selectFrom('vde_devices').selectAll().where('project_id', '=', project).orderBy('created_at', 'desc')

/** Changes a device's status only if it is still one of `from`, so that a concurrent revocation is never undone. */
export async function moveDevice({ db, now }: Services, id: string, from: Status[], status: Status): Promise<boolean> {
  const moved = await db
    .updateTable('vde_devices')
    .set({ status })
    .$if(status === 'approved', (query) =>
      query.set((row) => ({ approved_at: row.fn.coalesce('approved_at', row.val(now())) })),
    )
    .where('id', '=', id)
    .where('status', 'in', from)
    .returning('id')
    .execute()
  return moved.length > 0
}

const DEVICE = { device_id: is.string, status: is.string }
const REGISTER = describeSigned('Register a device', { device_name: is.string, device_hash: is.string }, DEVICE)
const APPROVE = describeSigned('Approve a device that was not revoked', { device_id: is.string }, DEVICE)
const REVOKE = describeSigned('Revoke a device for good', { device_id: is.string }, DEVICE)
const LIST = describeSigned('List devices', {}, { devices: is.array })

export function deviceRoutes(api: App, services: Services): void {
  const { db, now, audit } = services

  api.post('/devices/register', REGISTER, async (c) => {
    const required = ['project_id', 'device_name', 'device_hash']
    const { project, fields, event } = await signed(services, c, { required, once: true })
    const [id, name, hash] = [randomUUID(), text(fields.device_name), text(fields.device_hash)]
    const devices = devicesOf(services, project.id)
    const known = devices.where('hash', '=', hash)
    if (!(await known.executeTakeFirst())) {
      if ((await devices.where('status', '=', 'pending').execute()).length >= MOST_PENDING) {
        throw refusal(429, `${MOST_PENDING} devices are already waiting for approval`)
      }
      const projects = db.updateTable('vde_projects').where('id', '=', project.id)
      await services.batch([
        projects.set({ first_device: id }).where('first_device', 'is', null),
        db
          .insertInto('vde_devices')
          .values({ id, project_id: project.id, name, hash, status: 'pending', created_at: now() })
          .onConflict((conflict) => conflict.doNothing()),
        db
          .updateTable('vde_devices')
          .set({ status: 'approved', approved_at: now() })
          .where('id', '=', id)
          .where('id', '=', db.selectFrom('vde_projects').select('first_device').where('id', '=', project.id)),
        audit.statement(event('register', { actor: name })),
      ])
    }
    const device = await known.executeTakeFirstOrThrow()
    return c.json({ device_id: device.id, status: forClients(device.status) })
  })

  const decide = (action: string, from: Status[], status: Status) => async (c: Request) => {
    const { project, fields, event } = await signed(services, c, { once: true })
    const device = await devicesOf(services, project.id).where('id', '=', text(fields.device_id)).executeTakeFirst()
    if (!device) throw refusal(404, 'Device not found')
    if (!(await moveDevice(services, device.id, from, status))) {
      throw refusal(403, 'Device was revoked and cannot be approved again')
    }
    await audit.record(event(action, { detail: device.name }))
    return c.json({ device_id: device.id, status })
  }

  api.post('/devices/approve', APPROVE, decide('approve', ['pending', 'approved'], 'approved'))
  api.post('/devices/revoke', REVOKE, decide('revoke', ['pending', 'approved', 'blocked', 'revoked'], 'revoked'))

  api.post('/devices/list', LIST, async (c) => {
    const rows = await devicesOf(services, (await signed(services, c)).project.id).execute()
    const devices = rows.map((row) => ({
      id: row.id,
      device_name: row.name,
      status: forClients(row.status),
      created_at: iso(row.created_at),
      approved_at: iso(row.approved_at),
      last_seen_at: iso(row.last_seen_at),
    }))
    return c.json({ devices })
  })
}
