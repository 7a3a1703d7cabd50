import { finished } from 'node:stream/promises'
import { CoffretError } from '@coffret/base'
import { createRedactor } from '@coffret/leaks'
import type { Project } from '@coffret/project'
import type { Location } from '@coffret/project/locate'
import {
  DEFAULT_INTERVAL,
  type Loaded,
  type LoadRequest,
  parseDuration,
  poll,
  refStateOf,
  secretsOf,
  type Values,
} from '@coffret/project/variables'
import type { Child, Ending } from '../process/child.js'
import { supervise } from '../process/supervise.js'
import { say, warn } from '../ui/output.js'
import type { RunCall } from './flags.js'

/** A folder costs nothing to look at. */
const LOCAL_INTERVAL = 1_000

interface Start {
  project: Project
  request: LoadRequest
  loaded: Loaded
  environmentOf(loaded: Loaded, location: Location): Values
}

/** Relays each child's output without the secrets that the set holds when it starts. */
function redaction(secrets: ReadonlySet<string>) {
  const relays: Promise<unknown>[] = []
  const redactOutput = ({ stdout, stderr }: Child) => {
    for (const [from, to] of [
      [stdout, process.stdout],
      [stderr, process.stderr],
    ] as const) {
      if (!from) continue
      const redactor = from.pipe(createRedactor([...secrets]))
      redactor.pipe(to, { end: false })
      // When our reader goes away, the child must find out as it would without us.
      const gone = new Promise((resolve) => to.once('error', () => resolve(from.destroy())))
      relays.push(Promise.race([gone, finished(redactor).then(() => new Promise((done) => to.write('', done)))]))
    }
  }
  return { relays, redactOutput }
}

/** `run --redact` on values that do not change. */
export async function runRedacted(command: string[], env: Values, ...loaded: Parameters<typeof secretsOf>) {
  const { relays, redactOutput } = redaction(new Set(secretsOf(...loaded)))
  const ending = await supervise(command, env, () => () => {}, { pipeOutput: true, onStart: redactOutput })
  await Promise.all(relays)
  return ending
}

/** `run --watch` and `run --redact`: the cases in which we stay at work while the child runs. */
export async function runSupervised({ flags, command }: RunCall, start: Start): Promise<Ending> {
  const { project, request, loaded, environmentOf } = start
  const { context, location, storage } = project
  const interval = flags.interval
    ? parseDuration(flags.interval, '--interval')
    : storage.folder
      ? LOCAL_INTERVAL
      : DEFAULT_INTERVAL
  if (flags.watch && flags.offline) throw new CoffretError('usage', '--watch needs the backend', 'Leave out --offline.')
  if (interval < 10) throw new CoffretError('usage', '--interval is too short', 'Try 1s.')

  let current = environmentOf(loaded, location)
  // Values that have been replaced are still secrets.
  const secrets = new Set(flags.redact ? secretsOf(loaded, location) : [])
  const { relays, redactOutput } = redaction(secrets)

  let complaint: string | undefined
  const subscribe = (restart: (env: Values) => void) =>
    flags.watch
      ? poll(context, request, {
          interval,
          from: refStateOf(loaded.view),
          onLoaded(update, at) {
            const next = environmentOf(update, at)
            complaint = undefined
            const changed = [...new Set([...Object.keys(next), ...Object.keys(current)])].filter(
              (name) => next[name] !== current[name],
            )
            if (changed.length === 0) return
            current = next
            if (flags.redact) for (const secret of secretsOf(update, at)) secrets.add(secret)
            say(`coffret: ${changed.join(', ')} changed; restarting`)
            restart(next)
          },
          onError(error) {
            const message = error instanceof CoffretError ? error.message : 'the vault could not be read'
            if (message !== complaint) warn(`keeping the last good values: ${message}`)
            complaint = message
          },
        })
      : () => {}

  const ending = await supervise(command, current, subscribe, { pipeOutput: flags.redact, onStart: redactOutput })
  await Promise.all(relays)
  return ending
}
