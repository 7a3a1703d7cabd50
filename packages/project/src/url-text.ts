const SECRET_OPTION = /^[^=]*(pass|secret|token|credential|access.?key)[^=]*=/i

/** A URL less its credentials. It goes by the last `@`, as a password may hold anything unescaped. */
export function plainUrl(url: string): string {
  if (/^file:/i.test(url)) return url
  const [address = '', ...query] = url.replace(/^([^/]*\/\/).*@/s, '$1').split('?')
  const options = query
    .join('?')
    .split('&')
    .filter((option) => option && !SECRET_OPTION.test(option))
  return options.length > 0 ? `${address}?${options.join('&')}` : address
}
