import { networkProblem } from '@coffret/backend'
import { foreignAnswer, lastingOutage } from '@coffret/backend/internal'
import { CoffretError, type ErrorCode } from '@coffret/base'
import { type Address, showAddress } from './address.js'
import type { Settings } from './url.js'

/** An error reply, as the server worded it. */
export class Refusal {
  constructor(readonly text: string) {}

  // Before Redis 7, a refusal inside a script comes wrapped in other text.
  is(code: string): boolean {
    return new RegExp(`(^|: -)${code}\\b`).test(this.text)
  }
}

const LATER = 'Try again shortly.'
const CREDENTIALS = 'Put USER:PASSWORD@ before the host in COFFRET_BACKEND.'

type Wording = [pattern: RegExp, code: ErrorCode, problem: string, hint: string]

// biome-ignore format: a table
const REFUSALS: Wording[] = [
  [/^NOAUTH/, 'no-access', 'requires a password', CREDENTIALS],
  [/^WRONGPASS|^ERR invalid password/, 'no-access', 'refused the user name or password', 'Check both, and that the user is enabled.'],
  [/^ERR .*(without any password configured|no password is set)/, 'no-access', 'has no password, and the URL gives one', 'Check that this is the right server, then take the password out of the URL.'],
  [/^DENIED/, 'no-access', 'is in protected mode and refuses other machines', 'Give the server a password.'],
  [/^NOPERM|user executing the script|ACL failure in script/, 'no-access', 'does not permit this user to do that', "Compare the user's ACL with the reader and writer lines in Coffret's Redis page; the key pattern must match the URL's prefix."],
  [/(^|: -)OOM /, 'failure', 'is out of memory and refuses writes', 'Raise maxmemory, as with `redis-cli config set maxmemory SIZE`, or delete keys of other programs. Dropping old versions is a write too, so it needs room first.'],
  [/(^|: -)READONLY /, 'failure', 'is a read-only replica', 'Point the URL at the primary.'],
  [/(^|: -)MISCONF /, 'failure', 'cannot save to its disk and refuses writes', "See the server's log; the disk may be full."],
  [/(^|: -)NOREPLICAS /, 'failure', 'has too few replicas in step and refuses writes', 'Bring its replicas back, or lower min-replicas-to-write.'],
  [/(^|: -| )WRONGTYPE /, 'integrity', "holds other data under one of Coffret's keys", 'Give Coffret a prefix of its own with prefix= in the URL.'],
  [/^LOADING/, 'unreachable', 'is still loading its data', LATER],
  [/^BUSY /, 'unreachable', 'is busy with a long script', LATER],
  [/^MASTERDOWN/, 'unreachable', 'is a replica that has lost its primary', LATER],
  [/^CLUSTERDOWN/, 'unreachable', 'says that the cluster is down', LATER],
  [/^TRYAGAIN/, 'unreachable', "is moving Coffret's keys to another node", LATER],
  [/^ERR max number of clients/, 'unreachable', 'has too many clients', LATER],
  [/^(MOVED|ASK) /, 'usage', 'is a node of a cluster', 'Add cluster=true to the URL.'],
  [/^ERR SELECT is not allowed in cluster/, 'usage', 'is a node of a cluster, which has only database 0', 'Use database 0, and add cluster=true to the URL.'],
  [/^ERR (DB index is out of range|invalid DB index)/, 'usage', 'has no database of that number', 'Check the number at the end of the URL.'],
  [/^ERR unknown command .sentinel/i, 'usage', 'is not a sentinel', 'With sentinel=NAME, the host and nodes of the URL are the sentinels.'],
  [/^ERR unknown command .(get|zrangebylex|select)/i, 'usage', 'does not serve data', 'If it is a sentinel, add sentinel=NAME to the URL.'],
  [/^ERR unknown command .eval/i, 'failure', 'does not run Lua scripts, which writing needs', 'Enable EVAL; if this is a sentinel, add sentinel=NAME to the URL.'],
]

export function refusalError(refusal: Refusal, address: Address, settings: Settings): CoffretError {
  const server = `Redis at ${showAddress(address)}`
  if (refusal.is('READONLY') && (settings.sentinel || settings.cluster)) {
    return new CoffretError('unreachable', `${server} is no longer the primary`, LATER)
  }
  const known = REFUSALS.find(([pattern]) => pattern.test(refusal.text))
  if (known) return new CoffretError(known[1], `${server} ${known[2]}`, known[3])
  // Servers echo the arguments of a command they do not know, and those of AUTH are secret.
  const text = [settings.password, settings.sentinelLogin?.password]
    .reduce<string>((said, secret) => (secret ? said.replaceAll(secret, '***') : said), refusal.text)
    .replace(/,? with args.*/s, '')
    .replace(/[^ -~]/g, '?')
  return new CoffretError('failure', `${server} refused a command: ${text.slice(0, 160)}`, "See the server's log.")
}

/** Why a connection ended; `cause` is undefined if it was simply closed. Only a refused client certificate is a verdict. */
export function connectionError(cause: unknown, address: Address, settings: Settings): CoffretError {
  const server = `Redis at ${showAddress(address)}`
  const code = cause === undefined ? 'ECONNRESET' : String((cause as { code?: unknown }).code ?? '')
  const problem = networkProblem(code)
  if (problem) {
    const tls = code === 'ECONNRESET' && !settings.tls ? ' If it takes only TLS, use rediss://.' : ''
    return new CoffretError(
      'unreachable',
      `cannot reach ${server}: ${problem}`,
      `Check the address and the server.${tls}`,
    )
  }
  if (/ALERT_(CERTIFICATE|BAD_CERT|UNKNOWN_CA|UNSUPPORTED_CERT|ACCESS_DENIED)/.test(code)) {
    return settings.tls?.cert
      ? new CoffretError('no-access', `${server} refused the client certificate`, 'Check its dates and who signed it.')
      : new CoffretError('no-access', `${server} requires a client certificate`, 'Add cert=FILE&key=FILE to the URL.')
  }
  if (/^ERR_SSL_|^EPROTO$/.test(code)) {
    const hint = 'Check that this is its TLS port, and whether it requires a client certificate.'
    return lastingOutage(settings.location, `the TLS handshake with ${server} failed (${code})`, hint)
  }
  if (/CERT|SIGNATURE|INVALID_(CA|PURPOSE)/.test(code)) {
    const hint = /ALTNAME/.test(code)
      ? 'Use a host name that the certificate lists.'
      : /EXPIRED|NOT_YET/.test(code)
        ? "Check the certificate's dates and this machine's clock."
        : 'If a private authority signed it, add ca=FILE to the URL.'
    return lastingOutage(settings.location, `the certificate of ${server} is not trusted (${code})`, hint)
  }
  if (code)
    return lastingOutage(
      settings.location,
      `cannot connect to ${server} (${code})`,
      "Check this machine's limits and firewall.",
    )
  return notRedis(address)
}

export const notRedis = (address: Address) =>
  foreignAnswer(`the server at ${showAddress(address)} does not answer as Redis does`, 'Check the port.')
