import type { Version } from './versions/version.js'

/** Tells whom a version was encrypted for, by the tags in its age header: the first four bytes of a fingerprint. */
export function recipientsOf({ body }: Version): (fingerprint: string) => boolean {
  const file = Buffer.from(body.toString('latin1', body.indexOf('\n') + 1), 'base64')
  const header = file.toString('latin1', 0, Math.max(0, file.indexOf('\n--- ')))
  const tags = new Set([...header.matchAll(/^-> \S+ (\S+)/gm)].map(([, tag]) => tag))
  return (fingerprint) =>
    tags.has(Buffer.from(fingerprint.slice('SHA256:'.length), 'base64').toString('base64', 0, 4).slice(0, 6))
}
