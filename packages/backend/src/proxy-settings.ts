import { BlockList, isIP } from 'node:net'

type Env = Readonly<Record<string, string | undefined>>

const bare = (host: string) => host.toLowerCase().replace(/^\[|\]$|^\.|\.$/g, '')

/** A name covers itself and all below it. An address is matched only by an address or a CIDR range. */
function covers(entry: string, host: string): boolean {
  const family = isIP(host)
  if (!family) return `.${host}`.endsWith(`.${bare(entry)}`)
  const [width, type] = family === 4 ? ([32, 'ipv4'] as const) : ([128, 'ipv6'] as const)
  const [address = '', bits = String(width)] = entry.split('/')
  if (isIP(bare(address)) !== family || !/^\d+$/.test(bits) || Number(bits) > width) return false
  const range = new BlockList()
  range.addSubnet(bare(address), Number(bits), type)
  return range.check(host, type)
}

/** The proxy for HTTPS to a host, from the variables that curl reads and in curl's order. */
export function proxyFor(host: string, env: Env): { url: URL; port: number } | undefined {
  const named = env.https_proxy || env.HTTPS_PROXY || env.all_proxy || env.ALL_PROXY
  if (!named) return undefined
  const exempt = env.no_proxy || env.NO_PROXY || ''
  if (exempt === '*' || exempt.split(/[\s,]+/).some((entry) => entry && covers(entry, bare(host)))) return undefined
  const text = named.includes('://') ? named : `http://${named}`
  if (!/^https?:/i.test(text) || !URL.canParse(text)) return undefined
  const url = new URL(text)
  // `URL` drops the scheme's own port, and curl's default for a plain proxy is not 80.
  const port = url.port || /:(\d+)\/?$/.exec(text)?.[1] || (url.protocol === 'https:' ? 443 : 1080)
  return { url, port: Number(port) }
}
