import type { Backend } from './backend.js'
import type { MeteredBackend } from './link.js'
import { checkKey, checkPrefix } from './names.js'

/** The part of a store below a prefix such as `projects/shop/`, as a store of its own. Closing it closes the whole. */
export function withPrefix(backend: MeteredBackend, prefix: string): Backend {
  checkPrefix(prefix)
  const { sync } = backend
  const fullKey = (key: string) => {
    checkKey(key)
    return prefix + key
  }
  const fullPrefix = (below: string) => {
    checkPrefix(below)
    return prefix + below
  }
  const strip = (names: string[]) => names.map((name) => name.slice(prefix.length))
  return {
    location: backend.location,
    getObjects: async (keys) => backend.getObjects(keys.map(fullKey)),
    putObjects: async (objects) => backend.putObjects(objects.map(({ key, bytes }) => ({ key: fullKey(key), bytes }))),
    listObjects: async (below) => strip(await backend.listObjects(fullPrefix(below))),
    deleteObjects: async (keys) => backend.deleteObjects(keys.map(fullKey)),
    getRefs: async (names) => backend.getRefs(names.map(fullKey)),
    listRefs: async (below) => strip(await backend.listRefs(fullPrefix(below))),
    swapRef: async (name, expected, next) => backend.swapRef(fullKey(name), expected, next),
    close: () => backend.close(),
    ...(backend.check && { check: backend.check.bind(backend) }),
    ...(backend.bytesReceived && { bytesReceived: backend.bytesReceived.bind(backend) }),
    ...(backend.isGettingCredentials && { isGettingCredentials: backend.isGettingCredentials.bind(backend) }),
    ...(backend.requestPerKey && { requestPerKey: true }),
    ...(sync && {
      sync: {
        getObjects: (keys) => sync.getObjects(keys.map(fullKey)),
        listObjects: (below) => strip(sync.listObjects(fullPrefix(below))),
        getRefs: (names) => sync.getRefs(names.map(fullKey)),
      },
    }),
  }
}
