import { setTimeout as sleep } from 'node:timers/promises'
import { CoffretError } from '@coffret/base'
import type { Store } from './store.js'
import { Turn } from './turn.js'
import type { View } from './view.js'

const MOST_ATTEMPTS = 200
/** A writer claims the turn once its lost attempts have taken this long, so the slowest come to it first. */
const CLAIM_AFTER_LOSING_MS = 1000
/** A quick writer claims it too in the end, or slow ones could pass it among themselves. */
const CLAIM_AFTER_MS = 5000
const TELL_AFTER_MS = 1500

/** Repeats an attempt for as long as it loses its swap, which it reports as undefined. */
export async function untilSwapped<T>(what: string, attempt: () => Promise<T | undefined>): Promise<T> {
  for (let lost = 1; lost <= MOST_ATTEMPTS; lost++) {
    const result = await attempt()
    if (result !== undefined) return result
    await sleep(Math.random() * Math.min(400, 5 * 2 ** lost))
  }
  throw new CoffretError('conflict', `other writers kept changing ${what}, so nothing was written`, 'Try again.')
}

/**
 * `untilSwapped`, fair to slow writers. An attempt reads the turn along with its refs, by passing it to `withView`, and
 * gives up at once if it is another's. A store with a `warn` is told when the write has to wait.
 */
export async function inTurn<T>(
  store: Store & { warn?(message: string): void },
  ref: string,
  what: string,
  attempt: (turn: Turn | undefined) => Promise<T | undefined>,
): Promise<T> {
  // In a repository all writers share one disk, and git would pick up a ticket.
  if (store.memory.graph) return untilSwapped(what, () => attempt(undefined))
  const turn = new Turn(store.backend, ref)
  const startedAt = performance.now()
  let [losses, lostMs, isTold] = [0, 0, false]
  const tell = () => {
    if (isTold || performance.now() - startedAt < TELL_AFTER_MS) return
    isTold = true
    store.warn?.(`others are writing to ${what}; waiting for a turn`)
  }
  try {
    return await untilSwapped(what, async () => {
      if (losses > 0) tell()
      await turn.giveWay(tell)
      const isStarved = losses > 1 && lostMs > CLAIM_AFTER_LOSING_MS
      if (isStarved || performance.now() - startedAt > CLAIM_AFTER_MS) await turn.claim()
      const attemptedAt = performance.now()
      const result = await attempt(turn)
      losses++
      lostMs += performance.now() - attemptedAt
      return result
    })
  } finally {
    await turn.release()
  }
}

export function requireInPlace({ store, moved }: Pick<View, 'store' | 'moved'>): void {
  if (!moved) return
  throw new CoffretError(
    'failure',
    `this project has moved away from ${store.backend.location}, so nothing was written`,
    'Get the new coffret.json. If the move was interrupted, run `coffret backend move URL` again; ' +
      'with the old URL, that cancels the move.',
  )
}
