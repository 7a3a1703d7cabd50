import { statSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { systemCode } from '@coffret/base'
import { ifPossible, makeFolders, patiently, readIfPossible } from '@coffret/base/internal'

const HEARTBEAT_MS = 2_000
/** For a holder whose process cannot be asked after: it is on another host, or its id has been given out again. */
const SILENT_MS = 30_000
/** A holder writes its name straight after making the file. */
const NAMELESS_MS = 2_000
const POLL_MS = 50

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return systemCode(error) === 'EPERM'
  }
}

function removeIfAbandoned(path: string): void {
  const before = statSync(path)
  const [pid, host] = String(readIfPossible(path) ?? '').split(' ')
  const silence = Math.abs(Date.now() - before.mtimeMs)
  const isAbandoned = pid
    ? silence > SILENT_MS || (host === hostname() && !isAlive(Number(pid)))
    : silence > NAMELESS_MS
  if (isAbandoned && statSync(path).mtimeMs === before.mtimeMs) unlinkSync(path)
}

/**
 * Lets one process at a time sync a folder, so that a pull and a watcher do not take each other's work for the user's.
 * Returns the way to let go. Where nothing can be written there is no state to guard, and no lock.
 */
export async function lock(folder: string, onWait: () => void): Promise<() => void> {
  const path = join(folder, 'lock')
  for (let tries = 0; ; tries++) {
    try {
      makeFolders(folder, 0o700)
      patiently(() => writeFileSync(path, `${process.pid} ${hostname()}`, { flag: 'wx', mode: 0o600 }))
      break
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') return () => {}
    }
    try {
      patiently(() => removeIfAbandoned(path))
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') return () => {}
    }
    if (tries === 40) onWait()
    if (tries > 0) await sleep(POLL_MS)
  }
  const heartbeat = setInterval(() => ifPossible(() => utimesSync(path, new Date(), new Date())), HEARTBEAT_MS).unref()
  const release = () => {
    clearInterval(heartbeat)
    process.off('exit', release)
    ifPossible(() => unlinkSync(path))
  }
  process.once('exit', release)
  return release
}
