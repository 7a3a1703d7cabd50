import type { Agent, IncomingHttpHeaders } from 'node:http'
import { useProxy } from '@coffret/backend/internal'
import { CoffretError } from '@coffret/base'
import { connectionError } from './errors.js'

export interface Request {
  method: string
  origin: string
  /** With its query, already escaped. */
  path: string
  headers: Record<string, string>
  body?: Uint8Array | string | undefined
}

export interface Response {
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
}

/** Requests in flight for one batch: as many keys as `withRetry` reads at a time, so that they take one round trip. */
const CONCURRENCY = 128

/** HTTP with kept-alive connections. A response is whole or an error, and `close` ends every request. */
export class Transport {
  readonly #agents = new Map<boolean, Agent>()
  readonly #inFlight = new Set<{ destroy(): void }>()
  #isClosed = false
  /** Of replies that come in pieces. Counting short ones would let them hide a request that has stalled. */
  bytesReceived = 0

  send({ method, origin, path, headers, body }: Request): Promise<Response> {
    const url = new URL(origin)
    if (this.#isClosed)
      return Promise.reject(new CoffretError('unreachable', `the connection to ${url.host} was closed`))
    const isSecure = url.protocol === 'https:'
    const http = isSecure ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http')
    // There is room for retries beside batches that have stalled.
    const agent = this.#agents.get(isSecure) ?? new http.Agent({ keepAlive: true, maxSockets: 4 * CONCURRENCY })
    if (!this.#agents.has(isSecure)) this.#agents.set(isSecure, isSecure ? useProxy(agent) : agent)

    return new Promise((resolve, reject) => {
      const fail = (error: unknown) => reject(connectionError(error, url.host))
      const request = http.request(url, { method, path, headers, agent }, (response) => {
        const chunks: Buffer[] = []
        response.on('data', (chunk: Buffer) => {
          if (chunks.push(chunk) > 1) this.bytesReceived += chunk.length
        })
        response.on('error', fail)
        response.on('end', () => {
          resolve({ status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks) })
        })
      })
      this.#inFlight.add(request)
      request.on('error', fail).once('close', () => this.#inFlight.delete(request))
      request.end(body)
    })
  }

  close(): void {
    this.#isClosed = true
    for (const request of this.#inFlight) request.destroy()
    for (const agent of this.#agents.values()) agent.destroy()
  }
}

/** Maps with a bounded number of calls in flight, and starts no more after one fails. */
export async function inParallel<T, R>(items: readonly T[], task: (item: T) => Promise<R>): Promise<R[]> {
  const results = new Array<R>(items.length)
  const queue = items.entries()
  let hasFailed = false
  const work = async () => {
    for (const [index, item] of queue) {
      if (hasFailed) return
      results[index] = await task(item)
    }
  }
  try {
    await Promise.all(Array.from({ length: Math.min(CONCURRENCY, items.length) }, work))
    return results
  } catch (error) {
    hasFailed = true
    throw error
  }
}
