import { hasCode } from '@coffret/base'
import { done, type Environment, readLayers, runTask, type Session } from '@coffret/vault/internal'
import type { Layer } from './flatten.js'

/** All that loads for a name in a folder, lowest first. */
export const layersOf = async ({ store, key }: Session, name: string, folder: string): Promise<Layer[]> =>
  (await runTask(readLayers(store, { names: [name], folder, allowConflicts: true }, () => done(key)))).snapshots

/** The layers that load beneath this one, its base's included. */
export const layersBeneath = async (session: Session, { name, layer }: Environment): Promise<Layer[]> =>
  (await layersOf(session, name, layer)).slice(0, -1)

/** As much as the writer can read of what a layer loads on. A personal one lies on development. */
export async function layersUnder(session: Session, environment: Environment): Promise<Layer[]> {
  const orNone = (error: unknown) => (hasCode(error, 'no-access', 'not-found', 'conflict') ? [] : Promise.reject(error))
  const shared = environment.personal ? await layersOf(session, 'development', environment.layer).catch(orNone) : []
  return [...shared, ...(await layersBeneath(session, environment).catch(orNone))]
}
