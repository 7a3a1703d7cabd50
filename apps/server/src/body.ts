import type { MiddlewareHandler } from 'hono'
import type { AppEnv, Request, Services } from './module.js'
import { Refusal } from './refusal.js'
import { MIB } from './sizes.js'

const inWords = (bytes: number) => (bytes >= MIB ? `${Math.floor(bytes / MIB)} MiB` : `${Math.floor(bytes / 1024)} KiB`)

export const tooLarge = (bytes: number): Refusal =>
  new Refusal(413, 'too-large', `the request is larger than ${inWords(bytes)}`, 'Send less at once.')

export function declaredLength(c: Request): number | undefined {
  const length = c.req.header('transfer-encoding') ? undefined : c.req.header('content-length')
  return length === undefined ? undefined : Number(length)
}

/** The whole body, or a 413 as soon as it is known to be larger. `claim` is told its size as that becomes known. */
export async function readBody(c: Request, most: number, claim?: (bytes: number) => void): Promise<Buffer> {
  const declared = declaredLength(c)
  if (declared !== undefined) {
    if (!(declared <= most)) throw tooLarge(most)
    claim?.(declared)
    return Buffer.from(await c.req.arrayBuffer())
  }
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of c.req.raw.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length
    if (size > most) throw tooLarge(most)
    claim?.(size)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

/** Waits for the whole body before a route runs, so that no session or right is checked and then used much later. */
export const receiveBody =
  ({ address, bodies }: Services, most: number): MiddlewareHandler<AppEnv> =>
  (c, next) => {
    const { method, url, raw } = c.req
    if (method === 'GET' || method === 'HEAD') return next()
    return bodies.strangers.lend(address(c), async (claim) => {
      const body = await readBody(c, most, claim)
      // Hono keeps only a body that it has read itself.
      if (declaredLength(c) === undefined)
        c.req.raw = new globalThis.Request(url, { method, headers: raw.headers, body })
      await next()
    })
  }

/** After `receiveBody`: refuses a larger body with 413. */
export const limitBody =
  (bytes: number): MiddlewareHandler =>
  async (c, next) => {
    const hasBody = c.req.method !== 'GET' && c.req.method !== 'HEAD'
    if (hasBody && (await c.req.arrayBuffer()).byteLength > bytes) throw tooLarge(bytes)
    await next()
  }
