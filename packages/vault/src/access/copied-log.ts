import { AccessLog, type Environment } from './log.js'

/**
 * The access log, for reading the offline copy. A removal pins the heads of every environment, and a copy that is older
 * than those cannot show that it leads to them. It need not, where the member who left could not write.
 */
export class CopiedLog extends AccessLog {
  override removalsAfter(position: readonly string[], environment: Environment) {
    const removals = super.removalsAfter(position, environment)
    for (const removal of removals.keys()) {
      const { change, record } = removal
      if ('member' in change && !this.at(record.parents).may(change.member, 'write', environment))
        removals.delete(removal)
    }
    return removals
  }
}
