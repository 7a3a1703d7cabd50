import { spawn } from 'node:child_process'
import { closeSync, openSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isAbsolute, parse, resolve } from 'node:path'
import { CoffretError } from '@coffret/base'
import { namesIn } from '@coffret/base/internal'
import { exportKey } from '@coffret/crypto/internal'
import type { Context } from '@coffret/project'
import { endUnlock, type Unlockable, unlockFolder, unlockNotes } from '@coffret/project/keys'
import { ownCommand } from '../process/self.js'
import { FAILED, type Order, type Report } from './serve.js'

/** Descriptors that a shell left open, such as a pipe or a lock, would outlive the command. /dev/null covers each. */
function spawnAlone(args: string[]) {
  const isWindows = process.platform === 'win32'
  const nothing = isWindows ? undefined : openSync('/dev/null', 'r')
  const open = isWindows ? [] : namesIn(process.platform === 'linux' ? '/proc/self/fd' : '/dev/fd').map(Number)
  const covers = Array.from({ length: Math.max(3, ...open) - 3 }, (_, at) =>
    open.includes(at + 4) ? nothing : ('ignore' as const),
  )
  try {
    return spawn(process.execPath, args, {
      cwd: parse(process.execPath).root,
      env: {},
      detached: true,
      windowsHide: true,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc', ...covers],
    })
  } finally {
    if (nothing !== undefined) closeSync(nothing)
  }
}

/** Hands an opened key to a new process, in place of any that held it. It gets no variable, and no secret as an argument. */
export async function startHolder({ env }: Context, { key, source, digest }: Unlockable, until: number): Promise<void> {
  const notes = unlockFolder(env)
  if (!notes)
    throw new CoffretError('failure', 'there is no home folder, which unlocking a key needs', 'Set COFFRET_HOME.')
  const earlier = unlockNotes(env).filter((note) => note.publicKey === key.publicKey.line || note.until <= Date.now())
  const parents = [env.XDG_RUNTIME_DIR ?? '', tmpdir(), '/tmp'].filter((path) => isAbsolute(path))
  const order: Order = { key: exportKey(key), source, digest, until, notes: resolve(notes), parents }

  const child = spawnAlone([...ownCommand().slice(1), 'unlock', '--hold'])
  const { failure } = await new Promise<Report>((settle) => {
    const fail = () => settle({ failure: FAILED })
    child.once('message', settle).on('error', fail).on('disconnect', fail)
    if (child.connected) child.send(order)
  })
  if (child.connected) child.disconnect()
  child.unref()
  if (failure) throw new CoffretError('failure', ...failure)
  for (const note of earlier) endUnlock(note)
}
