import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { shortId } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { plainUrl } from '../url-text.js'
import { userFolder } from './folders.js'
import { damagedNote, readCachedNote, readNote, remove, writeNote } from './notes.js'

/** Which project this machine has found in a folder, and at which backends. */
export class Pin {
  readonly #path: string | undefined
  /** The URLs accepted for the project, newest last, as `get` found them. None in a note from before they were kept. */
  backends: string[] = []

  constructor(
    env: Context['env'],
    readonly root: string,
  ) {
    const state = userFolder(env, 'state')
    this.#path = state && join(state, 'places', `${sha256(root).slice(0, 32)}.json`)
  }

  get(): string | undefined {
    const note = this.#path ? readNote(this.#path) : undefined
    if (note === undefined) return undefined
    if (typeof note?.project !== 'string') throw damagedNote(this.#path ?? '')
    this.backends = Array.isArray(note.backends) ? note.backends.map(String) : []
    return note.project
  }

  /** Reads `backends` from a note that is about to be replaced, and so may be damaged. */
  peek(): Record<string, unknown> | null | undefined {
    const note = this.#path ? readCachedNote(this.#path) : undefined
    this.backends = Array.isArray(note?.backends) ? note.backends.map(String) : []
    return note
  }

  /** Refuses another project than the remembered one; returns whether one is remembered at all. */
  check(project: string): boolean {
    const pinned = this.get()
    if (pinned === undefined || pinned === project) return pinned !== undefined
    throw new CoffretError(
      'integrity',
      `${this.root} held project ${shortId(pinned)}, and now holds a different one, ${shortId(project)}`,
      'If that is on purpose, accept it with `coffret trust`. If not, restore coffret.json and the vault from git.',
    )
  }

  /** Remembers the project, and accepts a backend for it. */
  set(project: string, backend = ''): void {
    if (!this.#path) return
    // While an override is in use, coffret.json may hold something that is no URL at all.
    const added = /^[a-z][a-z0-9+.-]+:/i.test(backend) ? [plainUrl(backend)] : []
    const earlier = this.peek()?.project === project ? this.backends : []
    this.backends = [...earlier.filter((each) => !added.includes(each)), ...added]
    writeNote(this.#path, { place: this.root, project, backends: this.backends }, { durable: true })
  }

  clear(): void {
    if (this.#path) remove(this.#path)
  }
}
