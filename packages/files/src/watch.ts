import { type FSWatcher, watch as watchFolder } from 'node:fs'
import { CoffretError, hasCode, systemCode } from '@coffret/base'
import { requireWriter } from './commit.js'
import { STAGED_PREFIX } from './disk/folder.js'
import { type FilesOptions, Job } from './job.js'
import { type Pushed, type PushOptions, push } from './push.js'
import { isLitter } from './rules.js'

export interface WatchOptions extends Pick<PushOptions, 'allowFrom'> {
  /** How long the files must be quiet before a push. Default 500. */
  debounceMs?: number | undefined
  /** How often to look even without an event, for disks that send none. Default 30,000. */
  intervalMs?: number | undefined
  /** Ends the watch, once any push under way is done. */
  signal?: AbortSignal | undefined
  onPush?: ((pushed: Pushed) => void) | undefined
  /** A push failed, and will be tried again. */
  onError?: ((error: CoffretError, retryMs: number) => void) | undefined
}

const FIRST_RETRY_MS = 500
const LONGEST_RETRY_MS = 10_000
/** A file that is never quiet must not hold the others back for ever. */
const MOST_DEBOUNCES = 20

/** A sleep that events can cut short or put off. */
class Alarm {
  #timer: NodeJS.Timeout | undefined
  #ring: (() => void) | undefined
  #due = Number.POSITIVE_INFINITY
  #firstEvent: number | undefined

  /** Notes an event, even while nobody waits. */
  debounce(quietMs: number): void {
    const now = performance.now()
    this.#firstEvent ??= now
    this.#set(Math.min(now + quietMs, this.#firstEvent + quietMs * MOST_DEBOUNCES))
  }

  now(): void {
    this.#set(0)
  }

  async wait(atMostMs: number): Promise<void> {
    await new Promise<void>((resolve) => {
      this.#ring = resolve
      this.#set(this.#firstEvent === undefined ? Math.min(this.#due, performance.now() + atMostMs) : this.#due)
    })
    this.#ring = this.#firstEvent = undefined
    this.#due = Number.POSITIVE_INFINITY
  }

  #set(due: number): void {
    this.#due = due
    clearTimeout(this.#timer)
    if (this.#ring) this.#timer = setTimeout(this.#ring, Math.max(0, due - performance.now()))
  }
}

/** Pushes now, and after every change. Folders are watched, not files, so a save by rename is seen like any other. */
export async function watch(files: FilesOptions, options: WatchOptions): Promise<void> {
  const { debounceMs = 500, intervalMs = 30_000, allowFrom, signal, onPush, onError } = options
  const alarm = new Alarm()
  const said = new Set<string>()
  const warn = (message: string) => said.size < said.add(message).size && files.warn?.(message)
  let watchers = new Map<string, FSWatcher>()

  const round = async (job: Job) => {
    // A folder may have been replaced since it was last watched, so each round watches afresh.
    const earlier = watchers
    watchers = new Map()
    const onFolder = (path: string) => {
      if (watchers.has(path)) return
      const onEvent = (_: string, name: string | null) => {
        if (signal?.aborted || name?.startsWith(STAGED_PREFIX) || (name && isLitter(name))) return
        if (!name || job.coverage.concerns(path ? `${path}/${name}` : name)) alarm.debounce(debounceMs)
      }
      try {
        watchers.set(
          path,
          watchFolder(job.folder.absolute(path), onEvent).on('error', () => alarm.debounce(debounceMs)),
        )
      } catch (error) {
        const code = systemCode(error)
        if (code !== 'ENOENT') warn(`some folders cannot be watched (${code}); they are checked every ${intervalMs} ms`)
      }
    }
    try {
      const pushed = await push(job, { allowFrom, mayDeleteMost: () => false }, onFolder)
      requireWriter(job)
      return pushed
    } finally {
      for (const watcher of earlier.values()) watcher.close()
    }
  }

  const stop = () => alarm.now()
  signal?.addEventListener('abort', stop)
  try {
    for (let failures = 0; !signal?.aborted; ) {
      let pauseMs = intervalMs
      try {
        const pushed = await Job.run({ ...files, warn }, round)
        failures = 0
        onPush?.(pushed)
        if (pushed.unsteady.length > 0) pauseMs = Math.min(pauseMs, LONGEST_RETRY_MS)
      } catch (error) {
        // These need a person; anything else may pass, such as an outage or a checkout in mid-change.
        if (!(error instanceof CoffretError) || hasCode(error, 'no-access', 'newer-format', 'usage')) throw error
        pauseMs = Math.min(FIRST_RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS)
        onError?.(error, pauseMs)
      }
      await alarm.wait(pauseMs)
    }
  } finally {
    signal?.removeEventListener('abort', stop)
    for (const watcher of watchers.values()) watcher.close()
  }
}
