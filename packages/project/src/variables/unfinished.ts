import { CoffretError } from '@coffret/base'
import { placeName, type Snapshot } from '@coffret/vault/internal'

/** Stands in a layer whose values a migration could not open, so that it does not read as empty. It names the tool. */
export const UNFINISHED = 'COFFRET_UNFINISHED_MIGRATION'

export function refuseUnfinished(snapshots: readonly Snapshot[]): void {
  for (const { variables, environment } of snapshots) {
    const tool = variables.get(UNFINISHED)
    if (tool === undefined) continue
    throw new CoffretError(
      'not-found',
      `${placeName(environment)} has not been migrated yet`,
      `Run \`coffret migrate ${/^[a-z]{1,12}$/.test(tool) ? tool : 'TOOL'}\` with a key that opens it. ` +
        `To do without its old values, run \`coffret delete ${UNFINISHED} -e ${environment.name}\`.`,
    )
  }
}
