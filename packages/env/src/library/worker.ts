import { type MessagePort, workerData } from 'node:worker_threads'
import { CoffretError, type ErrorCode } from '@coffret/base'
import type { Context } from '@coffret/project'
import type { Location } from '@coffret/project/locate'
import { type LoadRequest, type Reading, VaultSource } from '@coffret/project/variables'

export interface Job {
  context: Pick<Context, 'cwd' | 'env'>
  location: Location
  request: LoadRequest
  port: MessagePort
  done: Int32Array
}

export type Outcome = { warnings: string[] } & (
  | { reading: Reading }
  | { failure: [code: ErrorCode, reason: string, hint: string | undefined] }
)

/** Does the job that this thread was started with. */
export function work(): void {
  const { context, location, request, port, done } = workerData as Job
  const warnings: string[] = []

  function finish(outcome: Outcome): void {
    port.postMessage(outcome)
    Atomics.store(done, 0, 1)
    Atomics.notify(done, 0)
  }

  function fail(error: unknown): void {
    const known =
      error instanceof CoffretError
        ? error
        : new CoffretError('failure', 'the vault could not be loaded', 'Use load() to see the cause.')
    finish({ warnings, failure: [known.code, known.reason, known.hint] })
  }

  // The main thread is blocked, and would not hear of a crash.
  process.on('uncaughtException', fail)
  new VaultSource({ ...context, warn: (message) => warnings.push(message) }, location)
    .read(request)
    .then((reading) => finish({ warnings, reading }), fail)
}
