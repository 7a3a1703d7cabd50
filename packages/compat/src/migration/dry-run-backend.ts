import { type Backend, sameHeads } from '@coffret/backend'

/** Reads from a backend and keeps every write in memory, so that a dry run does all that a real one does. */
export function dryRunBackend(backend: Backend): Backend {
  const objects = new Map<string, Uint8Array | undefined>()
  const refs = new Map<string, string[]>()
  const joined = (stored: string[], changed: Map<string, unknown>, prefix: string) =>
    [...new Set([...stored, ...changed.keys()])].filter((name) => name.startsWith(prefix)).sort()
  const getRefs = async (names: readonly string[]) => {
    const stored = await backend.getRefs(names)
    return names.map((name, index) => refs.get(name) ?? stored[index] ?? [])
  }
  return {
    location: backend.location,
    getRefs,
    async getObjects(keys) {
      const stored = await backend.getObjects(keys)
      return keys.map((key, index) => (objects.has(key) ? objects.get(key) : stored[index]))
    },
    listObjects: async (prefix) =>
      joined(await backend.listObjects(prefix), objects, prefix).filter((key) => !objects.has(key) || objects.get(key)),
    listRefs: async (prefix) =>
      joined(await backend.listRefs(prefix), refs, prefix).filter((name) => refs.get(name)?.length !== 0),
    async putObjects(added) {
      for (const { key, bytes } of added) objects.set(key, bytes)
    },
    async deleteObjects(keys) {
      for (const key of keys) objects.set(key, undefined)
    },
    async swapRef(name, expected, next) {
      const [heads = []] = await getRefs([name])
      if (!sameHeads(heads, expected.toSorted())) return false
      refs.set(name, next.toSorted())
      return true
    },
    async close() {},
  }
}
