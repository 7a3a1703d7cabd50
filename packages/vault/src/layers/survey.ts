import { CoffretError } from '@coffret/base'
import { createdId } from '../access/changes.js'
import type { AccessLog, Environment, Member } from '../access/log.js'
import { findLayers } from '../access/lookup.js'
import { Bases, baseCycle } from '../bases.js'
import { commandAt, placeName } from '../names.js'
import { readersSince } from '../readers.js'
import type { Store } from '../store.js'
import { runTask } from '../task.js'
import { checkAuthority, checkSignature } from '../versions/acceptance.js'
import { baseNamed, mergeBases } from '../versions/base.js'
import { verifiedHeads } from '../versions/heads.js'
import { History } from '../versions/history.js'
import { explainedByGit, requireInOrder } from '../versions/order.js'
import type { Version } from '../versions/version.js'
import { look } from '../view.js'

/** What anybody can tell of a layer, without a key. */
export interface LayerSurvey {
  heads: Version[]
  base: string | undefined
  /** The versions that `isKnown` does not know, oldest first, each with its signature checked. */
  added: Version[]
  /** Former readers for whom a head is still encrypted. */
  formerReaders: Member[]
  /** Why some of its readers cannot load it. */
  lockouts: CoffretError[]
}

/** Throws what would stop every reader. */
export async function surveyLayer(
  store: Store,
  environment: Environment,
  isKnown: (key: string) => boolean,
): Promise<LayerSurvey> {
  const view = await look(store, [environment])
  const { log } = view
  const place = placeName(environment)
  findLayers(log, environment.name, environment.layer)
  const history = new History(store, environment)
  const { graph } = store.memory
  const heads = await runTask(verifiedHeads(view, history)).catch(async (error) => {
    throw graph ? await runTask(explainedByGit(view, history, graph, error)) : error
  })
  if (graph) await runTask(requireInOrder(history, graph, heads))
  const base = baseNamed(log, environment, await runTask(mergeBases(history, heads)))

  const isNew = ({ id }: Version) => !isKnown(history.keyOf(id))
  const added = new Set(heads.filter(isNew))
  for (const version of added) {
    checkSignature(log, environment, version)
    checkAuthority(log, environment, version)
    for (const parent of await runTask(history.parentsOf(version))) if (isNew(parent)) added.add(parent)
  }

  const since = heads.map((head) => readersSince(log, environment, head))
  const [waiting, formerReaders] = (['added', 'gone'] as const).map((side) => [
    ...new Map(since.flatMap((each) => each[side]).map((member) => [member.fingerprint, member])).values(),
  ]) as [Member[], Member[]]
  const rotate = `Merge the target into the branch, and run ${commandAt(environment, `env rotate ${environment.name}`)}.`
  const lockouts = waiting.map(
    ({ name }) =>
      new CoffretError('no-access', `${name} could not load ${place}: it is not encrypted for them`, rotate),
  )
  const bases = new Bases(store, log)
  const chain = [environment.name, ...(await bases.beneath(environment.name, environment.layer))]
  if (new Set(chain).size < chain.length) throw baseCycle(chain)
  for (const { name, person } of chain.length > 1 ? log.people.values() : []) {
    const reads = (each: Environment) => !!log.personRole(each, person)
    if (!reads(environment)) continue
    for (const lacking of (await bases.neededFor([environment], reads)).filter((each) => !reads(each))) {
      const reason = `${name} could not load ${place}, as they cannot read its base ${placeName(lacking)}`
      const grant = commandAt(lacking, `auth grant ${lacking.name} ${name} --role read`)
      lockouts.push(new CoffretError('no-access', reason, `An owner of the base can run ${grant}.`))
    }
  }
  const oldestFirst = [...added].sort((a, b) => a.header.number - b.header.number)
  return { heads, base, added: oldestFirst, formerReaders, lockouts }
}

/** The ids of the deleted layers that this one was made from, nearest first. A move joins the new layer to the old. */
export function joinedLayers(log: AccessLog, environment: Environment): string[] {
  const joins = new Map<string, string | undefined>()
  for (const { id, changes } of log.records) {
    for (const [index, change] of changes.entries()) {
      if (change.do === 'create-environment') joins.set(createdId(id, index), change.joins)
    }
  }
  const found: string[] = []
  const isDeleted = (id: string) => !log.environments.some((each) => each.id === id)
  for (let id = joins.get(environment.id); id && isDeleted(id); id = joins.get(id)) found.push(id)
  return found
}
