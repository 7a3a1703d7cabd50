import { createdId } from '../access/changes.js'
import type { AccessLog, Environment } from '../access/log.js'
import { layersDownTo } from '../names.js'

const areNested = (a: Environment, b: Environment) =>
  layersDownTo(a.layer).includes(b.layer) || layersDownTo(b.layer).includes(a.layer)

/**
 * Where a deleted layer is today, if it was moved. The log has no word for a move: it is a layer that one key joins to
 * the old one, which that key then deletes. A layer above or below the old one may merely have inherited from it.
 */
export function movedTo(log: AccessLog, old: Environment): Environment | undefined {
  const entries = log.standing()
  const deletion = entries.find(({ change }) => change.do === 'delete-environment' && change.environment === old.id)
  const copy = entries.findLast(
    ({ record, change }) =>
      change.do === 'create-environment' && change.joins === old.id && record.author === deletion?.record.author,
  )
  const isCopy = ({ id }: Environment) => copy && id === createdId(copy.record.id, copy.index)
  const next = [...log.environments, ...log.gone].find(isCopy)
  if (!next || areNested(old, next)) return undefined
  return log.environments.includes(next) ? next : movedTo(log, next)
}
