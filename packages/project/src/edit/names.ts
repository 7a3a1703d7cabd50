// Names for completion and hints. Nothing here prompts, uses the network, says anything or fails.
import { done, runTaskNow, withView } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { Project } from '../project.js'
import { loadVariables } from '../variables/load.js'
import { schemaPlace } from '../variables/schema-file.js'

function orNone(list: () => Iterable<string> | undefined): string[] {
  try {
    return [...new Set(list())].sort()
  } catch {
    return []
  }
}

/** The project is read only by steps that need no waiting, so no connection is opened and none needs closing. */
const quietly = (context: Context) => Project.open({ ...context, ask: undefined, warn: () => {} })

/** The project's environments; for a remote backend, as this machine last saw them. */
export function knownEnvironments(context: Context): string[] {
  return orNone(() => {
    const project = quietly(context)
    const store =
      project.storage.folder === undefined ? project.copy && project.offlineStore(project.copy) : project.store()
    return (store && runTaskNow(withView(store, [], done)))?.value.log.environments.map(({ name }) => name)
  })
}

/** The variables that the schema declares, and those of an environment if a key opens it without a question. */
export function knownVariables(context: Context, environment: string | undefined): string[] {
  const load = () => loadVariables(quietly(context), { environment, offline: 'only', maxAge: Number.POSITIVE_INFINITY })
  const stored = orNone(() => runTaskNow(load())?.value.variables.keys())
  const declared = orNone(() => schemaPlace(context).schema.variables.map(({ name }) => name))
  return [...new Set([...stored, ...declared])]
}
