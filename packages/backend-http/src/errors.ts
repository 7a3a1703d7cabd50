import { networkProblem } from '@coffret/backend'
import { CoffretError, type ErrorCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'

/** The server's own word for why it refused, such as `not-member`, `revoked`, `blocked`, `clock` or `rate`. */
export const refusalOf = (error: unknown): string | undefined =>
  error instanceof CoffretError ? (error as { refusal?: string }).refusal : undefined

export const notAVault = (location: string, what: string): CoffretError =>
  new CoffretError('failure', `${location} does not answer as a Coffret server: it sent ${what}`, 'Check the URL.')

// The server's words reach a terminal, and it is not trusted.
const printable = (text: unknown) =>
  typeof text === 'string' ? text.slice(0, 500).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '?') : undefined

export function parseReply(body: Buffer): Record<string, unknown> {
  try {
    return Object(JSON.parse(body.toString()))
  } catch {
    return {}
  }
}

const CODES: Record<number, ErrorCode> = {
  400: 'invalid',
  401: 'no-access',
  403: 'no-access',
  409: 'conflict',
  413: 'invalid',
  422: 'integrity',
}

/** Only a server or a proxy that is in trouble is `unreachable`: after a refusal, no offline copy may serve. */
export function replyError(location: string, status: number, body: Buffer): CoffretError {
  const reply = parseReply(body)
  const [reason, hint, refusal] = [reply.error, reply.hint, reply.code].map(printable)
  if (status >= 500 || status === 408) {
    return outageAt(location, `${location} failed with HTTP ${status}`, "See the server's log, or try again.")
  }
  const code = refusal === 'newer-format' ? refusal : (CODES[status] ?? 'failure')
  if (reason && refusal && status !== 404) {
    return Object.assign(new CoffretError(code, `${location}: ${reason}`, hint), { refusal })
  }
  if (status >= 300 && status < 400) {
    return new CoffretError(
      'failure',
      `${location} redirects elsewhere`,
      'Use the final URL: redirects are not followed.',
    )
  }
  if (![401, 403, 413, 429].includes(status)) return notAVault(location, `HTTP ${status}`)
  const advice = status === 413 ? 'Raise its limit on the size of a request.' : 'Check its access rules and limits.'
  return new CoffretError(code, `a proxy in front of ${location} refused the request with HTTP ${status}`, advice)
}

export function connectionError(location: string, error: unknown): CoffretError {
  const code = String((error as { code?: unknown }).code ?? 'ECONNRESET')
  if (/CERT|SIGNATURE|INVALID_(CA|PURPOSE)/.test(code)) {
    const hint = 'Check its names and dates. For a private authority, set NODE_EXTRA_CA_CERTS to its PEM file.'
    return new CoffretError('failure', `the certificate of ${location} is not trusted (${code})`, hint)
  }
  const problem = networkProblem(code)
  return problem
    ? outageAt(
        location,
        `cannot reach ${location}: ${problem}`,
        'Check the address, the network, and that the server is running.',
      )
    : new CoffretError('failure', `cannot talk to ${location} (${code})`, 'Check the port, and http or https.')
}
