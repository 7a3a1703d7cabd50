import { memoryBackend, withRetry } from '@coffret/backend'
import { expect, it, onTestFinished, vi } from 'vitest'

it("the wait for credentials does not count as the store's silence", async () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  let isGetting = true
  const silent = { ...memoryBackend(), getRefs: () => new Promise(() => {}), isGettingCredentials: () => isGetting }
  const failed = vi.fn()
  withRetry(silent, { attempts: 1, timeoutMs: 1000 }).getRefs(['r']).catch(failed)
  await vi.advanceTimersByTimeAsync(20_000)
  expect(failed).not.toHaveBeenCalled()
  isGetting = false
  await vi.advanceTimersByTimeAsync(1000)
  expect(failed).toHaveBeenCalledWith(expect.objectContaining({ code: 'unreachable' }))
})
