import type { StoredObject } from '@coffret/backend'
import { type PrivateKey, readAge } from '@coffret/crypto'
import { ifPossible } from '../../machine/notes.js'

/** The number that a version's note says it brings back. The server cannot see that, and its audit log wants it. */
export function rollbackIn(key: PrivateKey, { key: name, bytes }: StoredObject): number | undefined {
  const start = name.startsWith('versions/')
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf('\n-----BEGIN AGE')
    : -1
  if (start < 0) return undefined
  const payload = ifPossible(() => {
    const file = readAge(bytes.subarray(start + 1))
    const fileKey = file.unwrap(key)
    return fileKey && file.decrypt(fileKey)
  })
  // Inside a name or a value these quotes would be escaped.
  const number = /"note":\s*"rollback to (\d{1,15})"/.exec(payload?.toString('latin1') ?? '')?.[1]
  return number === undefined ? undefined : Number(number)
}
