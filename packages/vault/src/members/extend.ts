import { CoffretError } from '@coffret/base'
import { appendAccess } from '../access/append.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { allLayers, requireRole } from '../access/lookup.js'
import { Bases, layersAt, readGrant } from '../bases.js'
import { layersDownTo } from '../names.js'
import { stillThere } from '../read.js'
import type { Session } from '../store.js'
import { signBase } from '../versions/base.js'
import { type Written, writeEnvironment } from '../write.js'
import { type Reencryption, reencrypt } from './reencrypt.js'

/** A reader of an environment, and the layers of its base that they could not read before. */
export interface BaseGrant {
  member: Member
  layers: Environment[]
}

/** The layer that stands for a base which `me` may put beneath the name in this folder. */
export function requireBase(log: AccessLog, me: string, name: string, folder: string): Environment {
  const here = layersAt(log, name, folder)
  const [first = allLayers(log, name)[0] as Environment] = here
  for (const layer of [first, ...here]) requireRole(log, me, 'read', layer)
  return first
}

async function planGrants(bases: Bases, me: string, environment: Environment, name: string): Promise<BaseGrant[]> {
  const { log } = bases
  requireRole(log, me, 'owner', stillThere(log, environment))
  bases.assume(environment, requireBase(log, me, name, environment.layer))
  const below = log.environments.filter(({ layer }) => layersDownTo(layer).includes(environment.layer))
  for (const folder of new Set(below.map(({ layer }) => layer))) {
    const chain = [environment.name, ...(await bases.beneath(environment.name, folder))]
    if (new Set(chain).size === chain.length) continue
    const reason = `an environment cannot inherit from itself: ${chain.join(' extends ')}`
    throw new CoffretError('usage', reason, 'Nothing was changed. Choose another base.')
  }
  const grants: BaseGrant[] = []
  for (const member of log.people.values()) {
    if (!log.personRole(environment, member.person)) continue
    const layers = await bases.lacking(me, member, [environment])
    if (layers.length > 0) grants.push({ member, layers })
  }
  return grants
}

/**
 * What a member reads on top of these layers, and could not load without them. A revocation takes `ours` along; it
 * never waits for the others, or anyone could hold on to a base by extending it.
 */
export async function extending(
  { store, key }: Session,
  log: AccessLog,
  member: string,
  bases: readonly Environment[],
) {
  const person = log.personOf(member)
  const read = log.environments.filter((each) => log.personRole(each, person))
  const all = new Bases(store, log)
  const resting = await all.restingOn(bases, read)
  const me = key.publicKey.fingerprint
  const ours = resting.filter((each) => log.personOf(me) !== person && log.may(me, 'owner', each))
  return {
    ours,
    stranded: (await all.restingOn(bases, read, { orBelow: true })).filter((each) => !ours.includes(each)),
  }
}

/**
 * Makes a layer extend another environment, or none. Its readers are first granted the base, if `consent` does not
 * throw, so that none of them is ever unable to load.
 */
export async function setBase(
  session: Session,
  environment: Environment,
  name: string | undefined,
  consent?: (grants: BaseGrant[]) => Promise<void>,
): Promise<Reencryption & { grants: BaseGrant[]; written: Written }> {
  const { store, key } = session
  const me = key.publicKey.fingerprint
  let grants: BaseGrant[] = []
  const log = await appendAccess(session, async ({ log }) => {
    grants = name === undefined ? [] : await planGrants(new Bases(store, log), me, environment, name)
    if (grants.length > 0) await consent?.(grants)
    return {
      changes: grants.flatMap(({ member, layers }) => layers.map((each) => readGrant(each, member.person))),
    }
  })
  const opened = [...new Set(grants.flatMap(({ layers }) => layers))]
  const result = await reencrypt(session, log, opened, `granted to the readers of ${environment.name}`)
  if (result.unfinished[0]) throw result.unfinished[0].error

  const written = await writeEnvironment(session, environment, (next, { view, bases }) => {
    requireRole(view.log, me, 'owner', environment)
    const base = name === undefined ? undefined : requireBase(view.log, me, name, environment.layer)
    const isSame = base ? bases.length === 1 && bases[0]?.family === base.family : bases.length === 0
    if (isSame && (!base || bases[0]?.author === me)) return
    next.bases = base ? [signBase(key, view.log, environment, base)] : []
    next.note = base ? `extends ${name}` : 'extends nothing'
  })
  return { ...result, grants, written }
}
