import { checkHeads, checkKey, checkPrefix, type MeteredBackend } from '@coffret/backend'
import { hasCode } from '@coffret/base'
import { Bucket } from './bucket.js'
import { Refs } from './refs.js'
import { inParallel } from './transport.js'
import { parseUrl } from './url.js'

export interface S3Options {
  /** `s3://BUCKET/PREFIX`. Options: `region`, `endpoint`, `profile`. Credentials come from the usual AWS chain. */
  url: string
}

const OBJECTS = 'objects/'

/** A store in an S3 bucket. It connects on first use and tries each call once: wrap it in `withRetry` for time-outs. */
export function s3Backend({ url }: S3Options): MeteredBackend {
  const settings = parseUrl(url, process.env)
  let current: { bucket: Bucket; refs: Refs } | undefined
  function open() {
    if (current) return current
    const bucket = new Bucket(settings)
    current = { bucket, refs: new Refs(bucket) }
    return current
  }

  return {
    location: settings.location,
    async getObjects(keys) {
      for (const key of keys) checkKey(key)
      const { bucket } = open()
      return inParallel(keys, async (key) => (await bucket.get(OBJECTS + key))?.bytes)
    },
    async putObjects(objects) {
      for (const { key } of objects) checkKey(key)
      const { bucket } = open()
      await inParallel(objects, ({ key, bytes }) => bucket.put(OBJECTS + key, bytes))
    },
    async listObjects(prefix) {
      checkPrefix(prefix)
      const entries = await open().bucket.list(OBJECTS, prefix)
      return [...new Set(entries.map(({ key }) => key))].sort()
    },
    async deleteObjects(keys) {
      for (const key of keys) checkKey(key)
      const { bucket } = open()
      await inParallel(keys, (key) => bucket.delete(OBJECTS + key))
    },
    async getRefs(names) {
      for (const name of names) checkKey(name)
      return open().refs.get(names)
    },
    async listRefs(prefix) {
      checkPrefix(prefix)
      return open().refs.list(prefix)
    },
    async swapRef(name, expected, next) {
      checkKey(name)
      return open().refs.swap(name, checkHeads(expected), checkHeads(next))
    },
    async check() {
      const { bucket, refs } = open()
      // Every reader must be able to list, and to learn that a key is absent.
      await Promise.all([bucket.get('refs/_'), bucket.list('refs/', '_/')])
      try {
        return await refs.probe()
      } catch (error) {
        if (!hasCode(error, 'no-access')) throw error
        return ['these credentials can read but not write, so conditional writes were not tested']
      }
    },
    bytesReceived: () => current?.bucket.bytesReceived ?? 0,
    isGettingCredentials: () => current?.bucket.isGettingCredentials ?? false,
    requestPerKey: true,
    async close() {
      current?.bucket.close()
      current = undefined
    },
  }
}
