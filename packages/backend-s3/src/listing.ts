import type { Entry } from './objects.js'

/** The entries of a listing that is whole, on one page and plainly written. Any other is left to the SDK. */
export function plainListing(xml: string): Entry[] | undefined {
  const isWhole = xml.includes('<IsTruncated>false</IsTruncated>') && xml.trimEnd().endsWith('</ListBucketResult>')
  if (!isWhole || xml.includes('<EncodingType>url') || xml.includes('<!')) return undefined
  const entries: Entry[] = []
  for (const part of xml.split('<Contents').slice(1)) {
    const [, key] = /<Key>([^<&]+)<\/Key>/.exec(part) ?? []
    const [, size] = /<Size>(\d+)<\/Size>/.exec(part) ?? []
    if (!key || !size) return undefined
    entries.push({ key, size: Number(size) })
  }
  return entries
}
