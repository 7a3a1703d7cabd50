import type { MemberSession } from '@coffret/project'
import { type BaseGrant, type Environment, placeName, setBase } from '@coffret/vault/internal'
import { reportReencryption } from '../reports/writes.js'
import { say } from '../ui/output.js'
import { requireConsent } from './confirm.js'

const described = (grants: readonly BaseGrant[], verb: string) =>
  grants.map(({ member, layers }) => `${member.name} ${verb} ${layers.map(placeName).join(', ')}`).join('; ')

/** Sets a base, once the user has seen who gains access by that. */
export async function extend(session: MemberSession, target: Environment, base: string | undefined, yes = false) {
  const result = await setBase(session, target, base, (grants) =>
    requireConsent(`let ${described(grants, 'read')}, as readers of ${target.name}`, yes),
  )
  const place = `${placeName(target)} (version ${result.written.number})`
  say(
    base === undefined ? `${place} has no base.` : `${place} extends ${base}. Whoever is granted it reads ${base} too.`,
  )
  if (result.grants.length > 0) say(`${described(result.grants, 'now reads')}.`)
  reportReencryption(result)
}
