import { CoffretError } from '@coffret/base'
import { type Address, parseAddress, showAddress } from './address.js'

export interface Settings {
  /** The URL without its credentials and file names. */
  location: string
  /** The URL's own host, then those of `nodes`. */
  seeds: [Address, ...Address[]]
  user: string
  password: string
  database: number
  prefix: string
  cluster: boolean
  /** The name under which the sentinels know the primary. */
  sentinel: string | undefined
  /** For sentinels whose password is not the primary's. */
  sentinelLogin: { user: string; password: string } | undefined
  /** Paths of PEM files. Present for `rediss:`. */
  tls: { ca: string | undefined; cert: string | undefined; key: string | undefined } | undefined
}

const OPTIONS = ['prefix', 'ca', 'cert', 'key', 'cluster', 'sentinel', 'sentinel-user', 'sentinel-password', 'nodes']
const FORM = 'Write it as redis[s]://[USER:PASSWORD@]HOST:PORT/DB, and percent-encode any @ / ? # % in the password.'

// A password with a stray `/` or `?` spills into the other parts, so no message quotes any of them.
const refuse = (problem: string, hint = FORM) => new CoffretError('usage', `the Redis URL ${problem}`, hint)

export function parseUrl(text: string): Settings {
  if (!/^rediss?:\/\//i.test(text)) throw refuse('does not start with redis:// or rediss://')
  if (!URL.canParse(text) || text.includes('#')) throw refuse('is not a valid URL')
  const url = new URL(text)
  const option = readOptions(url.searchParams)
  const sentinel = option('sentinel')
  const first = parseAddress(`${url.hostname.toLowerCase()}:${url.port || (sentinel ? 26379 : 6379)}`)
  if (!first) throw refuse('has no valid host and port')
  if (!/^(\/\d{0,9})?$/.test(url.pathname)) throw refuse('has a path that is not a database number')
  const database = Number(url.pathname.slice(1))

  const prefix = option('prefix') ?? ''
  if (!/^[\w.:/-]{0,128}$/.test(prefix)) {
    throw refuse('has a prefix that cannot be used', 'Use up to 128 letters, digits and _ . : / - characters.')
  }
  if (sentinel && !/^[\w.-]+$/.test(sentinel)) {
    throw refuse('has a sentinel name that cannot be used', 'Give the name from the "sentinel monitor" line.')
  }
  const [sentinelUser, sentinelPassword] = [option('sentinel-user'), option('sentinel-password')]
  if ((sentinelUser || sentinelPassword) && !sentinel) {
    throw refuse('has a login for sentinels, and names none', 'Add sentinel=NAME.')
  }
  if (!['true', 'false'].includes(option('cluster') ?? 'false')) {
    throw refuse('has a cluster option that is neither true nor false', 'Write cluster=true.')
  }
  const cluster = option('cluster') === 'true'
  if (cluster && sentinel) throw refuse('has both cluster and sentinel', 'Keep the one that your servers use.')
  if (cluster && database !== 0) throw refuse('names a database, and a cluster has only database 0', 'Use prefix=.')
  const others = (option('nodes')?.split(',') ?? []).map((node) => {
    const address = parseAddress(node)
    if (!address) throw refuse('has a node that is not HOST:PORT', 'Write nodes=HOST:PORT,HOST:PORT.')
    return address
  })
  if (others.length > 0 && !cluster && !sentinel) {
    throw refuse('lists nodes without saying what they are', 'Add cluster=true or sentinel=NAME.')
  }

  const isSecure = url.protocol === 'rediss:'
  const files = { ca: option('ca'), cert: option('cert'), key: option('key') }
  if (!isSecure && Object.values(files).some(Boolean)) {
    throw refuse('names a certificate but does not use TLS', 'Start it with rediss://.')
  }
  if (files.key && !files.cert) throw refuse('has key without cert', 'Add cert=FILE, the client certificate.')

  const query = [sentinel && `sentinel=${sentinel}`, prefix && `prefix=${prefix}`].filter(Boolean).join('&')
  return {
    location: `${url.protocol}//${showAddress(first)}/${database}${query && `?${query}`}`,
    seeds: [first, ...others],
    user: decode(url.username),
    password: decode(url.password),
    database,
    prefix,
    cluster,
    sentinel,
    sentinelLogin: sentinelPassword ? { user: sentinelUser ?? '', password: sentinelPassword } : undefined,
    tls: isSecure ? files : undefined,
  }
}

function readOptions(query: URLSearchParams): (name: string) => string | undefined {
  for (const [name, value] of query) {
    if (!OPTIONS.includes(name)) throw refuse('has an unknown option', `The options are ${OPTIONS.join(', ')}.`)
    if (query.getAll(name).length > 1) throw refuse(`has the option ${name} twice`, 'Keep one.')
    if (!value) throw refuse(`has no value for ${name}`, 'Give it one, or leave it out.')
  }
  return (name) => query.get(name) ?? undefined
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw refuse('has a % in its user or password that starts no escape', 'Write a percent sign as %25.')
  }
}
