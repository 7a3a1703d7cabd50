import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { shortId } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { userFolder } from './folders.js'
import { damagedNote, readNote, remove, writeNote } from './notes.js'

/** Which project this machine has found in a folder. */
export class Pin {
  readonly #path: string | undefined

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
    return note.project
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

  set(project: string): void {
    if (this.#path) writeNote(this.#path, { place: this.root, project }, { durable: true })
  }

  clear(): void {
    if (this.#path) remove(this.#path)
  }
}
