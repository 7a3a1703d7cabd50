import { CoffretError } from '@coffret/base'
import { redactorsFor } from '@coffret/leaks/internal'
import { HANDOVER, migrateFirst, noProject } from '@coffret/project/locate'
import {
  type Composition,
  childEnvironment,
  DEFAULT_INTERVAL,
  ForeignProject,
  type LoadRequest,
  parseDuration,
  poll,
  type Reading,
  type Site,
  type Source,
  secretsOf,
  type Values,
  VaultSource,
} from '@coffret/project/variables'
import type { Child, Ending } from '../process/child.js'
import { supervise } from '../process/supervise.js'
import { say, warn } from '../ui/output.js'
import type { RunCall } from './flags.js'
import { relay } from './relay.js'

/** A folder costs nothing to look at. */
const LOCAL_INTERVAL = 1_000

interface Start {
  source: Source
  request: LoadRequest
  reading: Reading
  how: Composition
}

/** Relays each child's output without the secrets that the set holds when it starts. */
function redaction(secrets: ReadonlySet<string>) {
  const relays: Promise<unknown>[] = []
  const redactOutput = ({ stdout, stderr, ended }: Child) => {
    if (!stdout || !stderr) return
    const redactor = redactorsFor(secrets)
    relays.push(relay(stdout, redactor(), process.stdout, ended), relay(stderr, redactor(), process.stderr, ended))
  }
  return { relays, redactOutput }
}

export function requireWatchable(source: Source): void {
  if (source instanceof ForeignProject) throw migrateFirst(source.source)
  if (!(source instanceof VaultSource)) throw noProject(source.context)
}

/** `run --watch` and `run --redact`: the cases in which we stay at work while the child runs. */
export async function runSupervised({ flags, command }: RunCall, start: Start): Promise<Ending> {
  const { source, request, reading, how } = start
  const interval = flags.interval
    ? parseDuration(flags.interval, '--interval')
    : source instanceof VaultSource && /^file:/i.test(source.place.url)
      ? LOCAL_INTERVAL
      : DEFAULT_INTERVAL
  if (flags.watch && flags.offline)
    throw new CoffretError('usage', '--watch cannot see changes while offline', 'Leave out --offline.')
  if (interval < 10) throw new CoffretError('usage', '--interval is too short', 'Try 1s.')

  // Values that have been replaced are still secrets.
  const secrets = new Set<string>()
  const environmentOf = (site: Site, loaded: Reading) => {
    const { env, values } = childEnvironment(site, loaded, how)
    if (flags.redact) for (const secret of secretsOf(values, site.place)) secrets.add(secret)
    return env
  }
  let current = environmentOf(source, reading)
  const { relays, redactOutput } = redaction(secrets)

  let complaint: string | undefined
  const subscribe = (restart: (env: Values) => void) =>
    flags.watch
      ? poll(source.context, request, {
          interval,
          from: reading.handover?.refs,
          onLoaded(update, at) {
            const next = environmentOf(at, update)
            complaint = undefined
            const changed = [...new Set([...Object.keys(next), ...Object.keys(current)])].filter(
              (name) => name !== HANDOVER && next[name] !== current[name],
            )
            if (changed.length === 0) return
            current = next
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
