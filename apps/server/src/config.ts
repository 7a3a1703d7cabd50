import { CoffretError } from '@coffret/base'

export type Variables = Record<string, string | undefined>

export interface Config {
  /** Whether a project can be created without an account. */
  open: boolean
  /** Where browsers reach the server, without a final slash, if `COFFRET_SERVER_URL` says. */
  publicUrl: string | undefined
  /** What requests may be signed for: the public URL and its aliases. With none, anything. */
  origins: string[]
  /** Addresses and ranges whose `X-Forwarded-For` is believed. */
  proxies: string[]
  /** Requests a minute from one member. */
  memberRate: number
  /** Requests a minute from one address, other than members' signed ones. */
  addressRate: number
  /** The largest upload of objects. */
  maxBodyBytes: number
  /** The most that one project may store; no limit if undefined. */
  quotaBytes: number | undefined
  /** How long audit entries are kept; for ever if undefined. */
  auditDays: number | undefined
  /** Opens `/metrics` to other machines. */
  metricsToken: string | undefined
  /** Every variable, for a module's own settings. Name them `COFFRET_SERVER_…`. */
  variables: Variables
}

export const badSetting = (name: string, expected: string): CoffretError =>
  new CoffretError('usage', `${name} is not valid`, `Give ${expected}.`)

const listOf = (text = '') => text.split(/[\s,]+/).filter(Boolean)

function count(variables: Variables, name: string): number | undefined {
  // A Worker's settings may be numbers.
  const text = String(variables[name] ?? '').trim()
  if (!text) return undefined
  if (!/^[1-9]\d{0,8}$/.test(text)) throw badSetting(name, 'a whole number above zero')
  return Number(text)
}

function serverUrl(name: string, text: string): string {
  if (!/^https?:\/\//.test(text) || !URL.canParse(text)) {
    throw badSetting(name, 'a URL such as https://vault.example.com')
  }
  const { origin, pathname } = new URL(text)
  return origin + pathname.replace(/\/+$/, '')
}

export function readConfig(variables: Variables): Config {
  const publicUrl = variables.COFFRET_SERVER_URL
    ? serverUrl('COFFRET_SERVER_URL', variables.COFFRET_SERVER_URL)
    : undefined
  const aliases = listOf(variables.COFFRET_SERVER_ALIASES).map((text) => serverUrl('COFFRET_SERVER_ALIASES', text))
  const quota = count(variables, 'COFFRET_SERVER_QUOTA_MIB')
  return {
    open: /^(1|true)$/i.test(String(variables.COFFRET_SERVER_OPEN ?? '')),
    publicUrl,
    origins: [...(publicUrl ? [publicUrl] : []), ...aliases].map((url) => new URL(url).origin),
    proxies: listOf(variables.COFFRET_SERVER_PROXIES),
    memberRate: count(variables, 'COFFRET_SERVER_MEMBER_RATE') ?? 6000,
    addressRate: count(variables, 'COFFRET_SERVER_ADDRESS_RATE') ?? 600,
    // An environment at its limit, with values that JSON must escape, once armoured.
    maxBodyBytes: (count(variables, 'COFFRET_SERVER_MAX_BODY_MIB') ?? 96) * 1024 * 1024,
    quotaBytes: quota && quota * 1024 * 1024,
    auditDays: count(variables, 'COFFRET_SERVER_AUDIT_DAYS'),
    metricsToken: variables.COFFRET_SERVER_METRICS_TOKEN || undefined,
    variables,
  }
}
