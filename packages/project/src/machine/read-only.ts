import type { Backend, SyncReader } from '@coffret/backend'
import { CoffretError } from '@coffret/base'

/** A backend over something that can only be read, such as the offline copy or a past commit. */
export function readOnlyBackend(location: string, sync: SyncReader): Backend {
  const refuse = async (): Promise<never> => {
    throw new CoffretError('failure', `${location} can only be read`, 'Make the change on the backend itself.')
  }
  return {
    location,
    sync,
    getObjects: async (keys) => sync.getObjects(keys),
    listObjects: async (prefix) => sync.listObjects(prefix),
    getRefs: async (names) => sync.getRefs(names),
    listRefs: refuse,
    putObjects: refuse,
    deleteObjects: refuse,
    swapRef: refuse,
    close: async () => {},
  }
}
