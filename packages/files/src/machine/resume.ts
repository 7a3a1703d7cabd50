import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { discard, ifPossible, namesIn, readIfPossible, writePrivate } from '@coffret/base/internal'
import { encrypt, type PrivateKey, readAge } from '@coffret/crypto'
import { shape } from '@coffret/vault/internal'
import { type Chunk, isChunks, type Piece } from '../store/format.js'
import { digest, type Objects } from '../store/objects.js'

/** The JSON in an age file on this machine; undefined if it is absent, damaged or for another key. */
export function openNote<T>(path: string, key: PrivateKey, isRight: shape.Shape<T>): T | undefined {
  const bytes = readIfPossible(path)
  const file = bytes && ifPossible(() => readAge(bytes))
  const fileKey = file && ifPossible(() => file.unwrap(key))
  const json = fileKey && ifPossible(() => file.decrypt(fileKey))
  return json ? shape.parseAs(isRight, json.toString()) : undefined
}

const upload = shape.fields({ format: shape.oneOf(1), sweeps: shape.count, chunks: isChunks })

/** What an unfinished push has uploaded. The notes hold the chunks' keys, so they are encrypted for the member. */
export class Uploads {
  constructor(
    readonly folder: string | undefined,
    readonly key: PrivateKey,
    /** After a `prune`, earlier uploads may be about to go even if they are still listed. */
    readonly sweeps: number,
  ) {}

  note(chunks: Chunk[]): void {
    const { folder, sweeps } = this
    const id = chunks[0]?.[0]
    if (folder === undefined || id === undefined) return
    const note = encrypt(Buffer.from(JSON.stringify({ format: 1, sweeps, chunks })), [this.key.publicKey])
    ifPossible(() => writePrivate(join(folder, id), note, false))
  }

  async chunks(listStored: () => Promise<Set<string>>): Promise<Chunk[]> {
    const { folder } = this
    if (folder === undefined || !existsSync(folder)) return []
    const stored = await listStored()
    const notes = namesIn(folder).flatMap(
      (id) => (stored.has(id) && openNote(join(folder, id), this.key, upload)) || [],
    )
    return notes.flatMap(({ sweeps, chunks }) => (sweeps === this.sweeps ? chunks : []))
  }

  /** For chunks that a version now names. */
  forget(chunks: readonly (Chunk | Piece)[]): void {
    const { folder } = this
    if (folder !== undefined) for (const id of new Set(chunks.map(([object]) => object))) discard(join(folder, id))
  }

  clear(): void {
    if (this.folder !== undefined && existsSync(this.folder)) discard(this.folder)
  }
}

/** Keeps the objects of large files, still encrypted, until their file is in place. */
export class Downloads {
  readonly #kept = new Set<string>()

  constructor(
    readonly folder: string | undefined,
    readonly objects: Objects,
  ) {}

  keep(chunks: readonly Chunk[]): void {
    if (chunks.length > 1) for (const [id] of chunks) this.#kept.add(id)
  }

  async get(id: string): Promise<Buffer> {
    const path = this.folder !== undefined && this.#kept.has(id) ? join(this.folder, id) : undefined
    const held = path && readIfPossible(path)
    if (held && (await digest(held)) === id) return held
    const bytes = await this.objects.get(id)
    if (path) ifPossible(() => writePrivate(path, bytes, false))
    return bytes
  }

  release(chunks: readonly Chunk[]): void {
    for (const [id] of chunks) if (this.#kept.delete(id) && this.folder !== undefined) discard(join(this.folder, id))
  }

  clear(): void {
    if (this.folder !== undefined) discard(this.folder)
  }
}
