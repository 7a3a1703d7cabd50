import { CoffretError } from '@coffret/base'
import { type PublicKey, parsePublicKey, sha256 } from '@coffret/crypto'
import type { AccessLog, Environment } from '../access/log.js'
import { allLayers } from '../access/lookup.js'
import { isName } from '../names.js'
import type { Session, Store } from '../store.js'
import { look } from '../view.js'
import { addMember, type NewMember } from './members.js'
import type { Reencryption } from './reencrypt.js'
import { listRequests, removeRequests } from './requests.js'

export interface Device {
  name: string
  status: 'pending' | 'approved' | 'revoked'
  key: PublicKey
  fingerprint: string
  /** A spelling of the fingerprint that is safe in any shell; like it, a hash of the key. */
  id: string
  time: string
}

/** Requests to join, then the members who joined that way. */
export async function listDevices(store: Store): Promise<Device[]> {
  const [{ log }, requests] = await Promise.all([look(store), listRequests(store)])
  const device = (name: string, status: Device['status'], key: PublicKey, time: string): Device => {
    const { fingerprint } = key
    return { name, status, key, fingerprint, id: sha256(fingerprint).slice(0, 32), time }
  }
  const pending = new Map(
    requests.filter(({ key }) => !log.members.has(key.fingerprint)).map((each) => [each.key.fingerprint, each]),
  )
  const joined = [...log.everyone.values()].filter(
    ({ kind, fingerprint }) => kind === 'device' && !pending.has(fingerprint),
  )
  return [
    ...[...pending.values()].map(({ name, key, time }) => device(name, 'pending', key, time)),
    ...joined.map(({ keyName, key, fingerprint, time }) =>
      device(keyName, log.members.has(fingerprint) ? 'approved' : 'revoked', parsePublicKey(key), time),
    ),
  ]
}

/** One device, by name, id or fingerprint. With `fingerprint`, a device of that name with another key is refused. */
export function findDevice(
  devices: readonly Device[],
  wanted: string,
  among: 'pending' | 'current',
  fingerprint?: string,
): Device {
  const named = devices
    .filter(({ status }) => (among === 'pending' ? status === 'pending' : status !== 'revoked'))
    .filter((each) => [each.name, each.id, each.fingerprint].includes(wanted))
  const expected = fingerprint?.trim().replace(/^(SHA256:)?/, 'SHA256:')
  const [device, another] = named.filter((each) => each.fingerprint === (expected ?? each.fingerprint))
  const shown = isName(wanted) ? wanted : 'that'
  if (device && !another) return device
  if (another) {
    const hint = `One may be an impostor. Name the right one by its fingerprint: ${named.map((each) => each.fingerprint).join(' or ')}.`
    throw new CoffretError('conflict', `${named.length} keys go by the name ${shown}`, hint)
  }
  if (named[0]) {
    throw new CoffretError(
      'integrity',
      `the request of ${named[0].name} has the fingerprint ${named[0].fingerprint}, not the one you gave`,
      'Someone else may have left it. Check with its owner before you approve it.',
    )
  }
  const reason = among === 'pending' ? `no device is waiting as ${shown}` : `there is no device ${shown}`
  throw new CoffretError(
    'not-found',
    reason,
    '`coffret device list` shows them; `coffret auth purge` removes any member.',
  )
}

/** Every layer of these names; without names, every shared environment that the caller owns. */
export function grantable(
  { log, key }: Session & { log: AccessLog },
  names: readonly string[] | undefined,
): Environment[] {
  if (names) return [...new Set(names)].flatMap((name) => allLayers(log, name))
  return log.environments.filter((each) => !each.personal && log.may(key.publicKey.fingerprint, 'owner', each))
}

export async function declineDevice(store: Store, { fingerprint }: Device): Promise<void> {
  await removeRequests(store, await listRequests(store), fingerprint)
}

export async function approveDevice(
  session: Session,
  device: Device,
  grants: NewMember['grants'],
): Promise<Reencryption> {
  const result = await addMember(session, { name: device.name, key: device.key, kind: 'device', grants })
  await declineDevice(session.store, device)
  return result
}
