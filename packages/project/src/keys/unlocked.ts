// The client of the processes that `coffret unlock` starts. Each holds one key, and leaves a note of where it listens.
import { lstatSync, rmdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { namesIn } from '@coffret/base/internal'
import { type PrivateKey, parsePublicKey } from '@coffret/crypto'
import { heldKey, type KeyRequest } from '@coffret/crypto/internal'
import type { Context, Identity } from '../context.js'
import { userFolder } from '../machine/folders.js'
import { ifPossible, readCachedNote, remove } from '../machine/notes.js'
import { exchange } from './socket.js'

/** A process outlives an upgrade, and an app may carry another release than the CLI, so both sides check this. */
export const PROTOCOL = 1
export const PIPE_PREFIX = '\\\\.\\pipe\\coffret-'
const PATIENCE_MS = 5000

/** Every protocol takes `lock`. */
export type UnlockRequest = { protocol: number } & (KeyRequest | { do: 'status' } | { do: 'lock' })

export interface UnlockReply {
  /** Base64. */
  data?: string | undefined
  /** In answer to `status`. */
  publicKey?: string
  refused?: string
}

/** Holds no secret. The process serves only while its note is there. */
export interface UnlockNote {
  protocol: number
  socket: string
  publicKey: string
  source: string
  /** Of the encrypted file, where that hides its public half. */
  digest?: string | undefined
  /** Milliseconds since 1970. */
  until: number
}

export interface Unlocked extends UnlockNote {
  /** The note's own. */
  path: string
}

/** An opened key, and where it came from. */
export type Unlockable = Pick<Identity, 'key' | 'source'> & Pick<UnlockNote, 'digest'>

export function unlockFolder(env: Context['env']): string | undefined {
  // A screen locker or a cron job that calls `lock` does not have the shell's XDG variables.
  const state = userFolder({ ...env, XDG_STATE_HOME: undefined }, 'state')
  return state && join(state, 'unlocked')
}

/** What the notes claim, the one that lasts longest first. A process may have died since. */
export function unlockNotes(env: Context['env']): Unlocked[] {
  const folder = unlockFolder(env)
  if (!folder) return []
  const notes = namesIn(folder).flatMap((name) => {
    const path = join(folder, name)
    const note = name.endsWith('.json') && readCachedNote(path)
    const isWhole = note && [note.socket, note.publicKey, note.source].every((each) => typeof each === 'string')
    return isWhole && typeof note.until === 'number' ? ({ ...note, path } as unknown as Unlocked) : []
  })
  return notes.sort((a, b) => b.until - a.until)
}

/** Nobody but the user could have put the socket there, or can reach it. A pipe has no owner that Node can read. */
function isPrivate(socket: string): boolean {
  if (process.platform === 'win32') return socket.startsWith(PIPE_PREFIX)
  // After a plain stat of a socket, Node's `require` no longer follows symbolic links. A bigint one leaves no trace.
  const [folder, file] = [dirname(socket), socket].map((path) => ifPossible(() => lstatSync(path, { bigint: true })))
  if (!folder?.isDirectory() || !file?.isSocket()) return false
  return [folder, file].every(({ uid, mode }) => Number(uid) === process.geteuid?.() && (Number(mode) & 0o077) === 0)
}

function send({ socket }: Unlocked, request: KeyRequest | { do: 'status' | 'lock' }): UnlockReply | undefined {
  if (!isPrivate(socket)) return undefined
  const reply = exchange(socket, Buffer.from(JSON.stringify({ protocol: PROTOCOL, ...request })), PATIENCE_MS)
  try {
    return reply && Object(JSON.parse(reply.toString()))
  } catch {
    return undefined
  }
}

/** Whether the process is there, speaks our protocol, and holds the key that its note names. */
export function isServing({ warn }: Context, note: Unlocked): boolean {
  if (note.until <= Date.now()) return false
  if (note.protocol === PROTOCOL) return send(note, { do: 'status' })?.publicKey === note.publicKey
  if (isPrivate(note.socket)) warn(`${note.source} was unlocked by a release of Coffret that this one cannot talk to`)
  return false
}

export function unlockedKey(context: Context, first: Unlocked): PrivateKey {
  let note = first
  // A long command may see the time run out, and the key unlocked anew.
  const sendToSuccessor = (request: KeyRequest) => {
    const next = unlockNotes(context.env).find((each) => each.publicKey === first.publicKey && isServing(context, each))
    note = next ?? note
    return next && send(next, request)
  }
  return heldKey(parsePublicKey(first.publicKey), (request) => {
    const reply = send(note, request) ?? sendToSuccessor(request)
    if (!reply) throw new CoffretError('no-access', `${first.source} is locked again`, 'Run `coffret unlock`.')
    if (reply.refused) {
      const hint = 'Run `coffret lock`, then `coffret unlock`.'
      throw new CoffretError('failure', `the process that holds ${first.source} refused: ${reply.refused}`, hint)
    }
    return typeof reply.data === 'string' ? Buffer.from(reply.data, 'base64') : undefined
  })
}

/** Ends one process, and says whether it was there. One that does not answer ends when it misses its note. */
export function endUnlock(note: Unlocked): boolean {
  const wasThere = send(note, { do: 'lock' }) !== undefined
  remove(note.path)
  if (!wasThere && process.platform !== 'win32' && isPrivate(note.socket)) {
    remove(note.socket)
    ifPossible(() => rmdirSync(dirname(note.socket)))
  }
  return wasThere
}

/** Ends them all, whichever release started them, and returns the keys that were unlocked. */
export function lockAll(env: Context['env']): string[] {
  const sources = unlockNotes(env).flatMap((note) => (endUnlock(note) || note.until > Date.now() ? note.source : []))
  const folder = unlockFolder(env)
  if (folder) remove(folder)
  if (unlockNotes(env).every((note) => !isPrivate(note.socket))) return [...new Set(sources)]
  throw new CoffretError('failure', `a key may still be unlocked: cannot remove ${folder}`, 'Remove that folder.')
}
