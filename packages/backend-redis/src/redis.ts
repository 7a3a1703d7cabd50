import { checkHeads, checkKey, checkPrefix, isKey, type MeteredBackend, type StoredObject } from '@coffret/backend'
import { checkServer } from './check.js'
import type { Command } from './command.js'
import { notRedis } from './errors.js'
import { decodeRef, encodeRef } from './refs.js'
import { DELETE, PUT, SWAP } from './scripts.js'
import { Session } from './session.js'
import { parseUrl } from './url.js'

export interface RedisOptions {
  /** `redis[s]://[USER:PASSWORD@]HOST:PORT/DB`. Options: `prefix`, `ca`, `cert`, `key`, `cluster`, `sentinel`, `sentinel-user`, `sentinel-password`, `nodes`. */
  url: string
}

/** An object to put, or with no bytes, to delete. */
type Change = Pick<StoredObject, 'key'> & Partial<StoredObject>

const PAGE = 10_000
// Redis serves nobody else while a script runs, so each is kept short.
const SCRIPT_KEYS = 500
const SCRIPT_BYTES = 4 << 20

/** A store in Redis. It connects on first use and tries each call once: wrap it in `withRetry` for time-outs. */
export function redisBackend({ url }: RedisOptions): MeteredBackend {
  const settings = parseUrl(url)
  const { location } = settings
  // The braces put every key in one cluster slot, as a script that touches several requires.
  const root = `${settings.prefix}{coffret}:`
  const [objectIndex, refIndex] = [`${root}objects`, `${root}refs`]
  const objectKey = (key: string) => `${root}object:${key}`
  const refKey = (name: string) => `${root}ref:${name}`
  const unusedKey = refKey('')

  let current: Session | undefined
  const session = () => (current ??= new Session(settings, unusedKey))

  function bytesOf(reply: unknown): Buffer | undefined {
    if (reply !== null && !Buffer.isBuffer(reply)) throw notRedis(settings.seeds[0])
    return reply ?? undefined
  }

  // Not MGET: that reads a key of the wrong type as absent, and fails on absent keys while a slot migrates.
  const get = async (keys: string[]) => (await session().run(keys.map((key) => ['GET', key]))).map(bytesOf)

  const headsOf = (value: Buffer | undefined, name: string) =>
    value ? decodeRef(value.toString('latin1'), name, location) : []

  function swap(name: string, expected: readonly string[], next: readonly string[]): Command {
    return ['EVAL', SWAP, 2, refIndex, refKey(name), name, encodeRef(expected), encodeRef(next)]
  }

  async function list(index: string, prefix: string): Promise<string[]> {
    checkPrefix(prefix)
    const listing = session()
    const names: string[] = []
    for (let from = `[${prefix}`; ; from = `(${names.at(-1)}`) {
      // `~` sorts after every character of a name.
      const [page] = await listing.run([['ZRANGEBYLEX', index, from, `(${prefix}~`, 'LIMIT', 0, PAGE]])
      if (!Array.isArray(page)) throw notRedis(settings.seeds[0])
      names.push(...page.map(String))
      if (page.length < PAGE) return names.filter(isKey)
    }
  }

  async function changeObjects(script: string, objects: readonly Change[]) {
    for (const { key } of objects) checkKey(key)
    const commands = batches(objects).map((batch): Command => {
      const keys = [objectIndex, ...batch.map(({ key }) => objectKey(key))]
      const args = batch.flatMap(({ key, bytes }) => (bytes ? [key, asBuffer(bytes)] : [key]))
      return ['EVAL', script, keys.length, ...keys, ...args]
    })
    await session().run(commands, { writes: true })
  }

  return {
    location,
    async getObjects(keys) {
      for (const key of keys) checkKey(key)
      return get(keys.map(objectKey))
    },
    putObjects: (objects) => changeObjects(PUT, objects),
    listObjects: (prefix) => list(objectIndex, prefix),
    deleteObjects: (keys) =>
      changeObjects(
        DELETE,
        keys.map((key) => ({ key })),
      ),
    async getRefs(names) {
      for (const name of names) checkKey(name)
      const values = await get(names.map(refKey))
      return names.map((name, index) => headsOf(values[index], name))
    },
    listRefs: (prefix) => list(refIndex, prefix),
    async swapRef(name, expected, next) {
      checkKey(name)
      const [reply] = await session().run([swap(name, checkHeads(expected), checkHeads(next))], { writes: true })
      // A damaged or newer ref is an error, not a lost race.
      if (reply !== 1) headsOf(bytesOf(reply), name)
      return reply === 1
    },
    check: () => checkServer(session(), settings, ['GET', unusedKey], swap('', [], [])),
    bytesReceived: () => current?.bytesReceived ?? 0,
    async close() {
      current?.close()
      current = undefined
    },
  }
}

const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

function batches(objects: readonly Change[]): Change[][] {
  const all: Change[][] = []
  let size = 0
  for (const object of objects) {
    const last = all.at(-1)
    const length = object.bytes?.length ?? 0
    if (last && last.length < SCRIPT_KEYS && size + length <= SCRIPT_BYTES) {
      last.push(object)
      size += length
    } else {
      all.push([object])
      size = length
    }
  }
  return all
}
