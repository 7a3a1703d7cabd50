import { isUtf8 } from 'node:buffer'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { shape } from '@coffret/vault/internal'

/** A request that is not the page's, or not as the page sends them. The message never quotes it. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "worker-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
]

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': POLICY.join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
}

export function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { ...HEADERS, 'content-type': type, 'content-length': Buffer.byteLength(body) }).end(body)
}

export const sendJson = (response: ServerResponse, status: number, body: object): void =>
  send(response, status, 'application/json', JSON.stringify(body))

/** Room for the longest list of changes. An item of two bytes takes tens of bytes once it is parsed. */
const MOST_ITEMS = 1_200_000

/** How many objects, lists and commas there are outside the strings. */
function itemsIn(json: Buffer): number {
  let items = 0
  let isInString = false
  for (let at = 0; at < json.length; at++) {
    const sign = String.fromCharCode(json[at] as number)
    if (sign === '\\') at++
    else if (sign === '"') isInString = !isInString
    else if (!isInString && (sign === '{' || sign === '[' || sign === ',')) items++
  }
  return items
}

/** The body, if it is JSON of exactly this shape. Its length must be given, so nothing is read of one over the limit. */
export async function readBody<T>(request: IncomingMessage, wanted: shape.Shape<T>, limit: number): Promise<T> {
  const { 'content-type': type, 'content-length': length = '', 'transfer-encoding': encoding } = request.headers
  if (type !== 'application/json') throw new Refused(415, 'the request must be JSON')
  if (encoding !== undefined || !/^\d+$/.test(length)) throw new Refused(411, 'the request must state its length')
  if (Number(length) > limit) throw new Refused(413, 'that is too much to send at once')
  const chunks: Buffer[] = []
  try {
    for await (const chunk of request) chunks.push(chunk)
  } catch {
    throw new Refused(400, 'the request was cut short')
  }
  const bytes = Buffer.concat(chunks)
  if (itemsIn(bytes) > MOST_ITEMS) throw new Refused(413, 'that is too much to send at once')
  const body = isUtf8(bytes) ? shape.parseAs(wanted, bytes.toString()) : undefined
  if (body === undefined) throw new Refused(400, 'that request is not well formed')
  return body
}
