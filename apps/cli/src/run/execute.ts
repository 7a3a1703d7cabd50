import { CoffretError } from '@coffret/base'
import type { Context } from '@coffret/project'
import { type Location, locateAny, migrateFirst, noProject } from '@coffret/project/locate'
import {
  compose,
  ForeignProject,
  type Loaded,
  type LoadRequest,
  loadVariables,
  openForLoad,
  parseDuration,
  winnerFor,
  withoutKeys,
} from '@coffret/project/variables'
import { runTask, runTaskNow } from '@coffret/vault/internal'
import { type Ending, startChild } from '../process/child.js'
import { contextFor } from '../support/context.js'
import type { RunCall } from './flags.js'

/** A job that was set up for dotenc must not run on another environment unawares. */
function warnOfDotencEnv({ env, warn }: Context, { names }: Loaded): void {
  if (!env.DOTENC_ENV || env.COFFRET_ENV || env.DOTENC_ENV === names.join()) return
  warn(`DOTENC_ENV does not apply to a Coffret project, so this is ${names.join(', ')}; set COFFRET_ENV in its place`)
}

/** What --watch and --redact need. Only oclif's `run` passes it, which keeps it out of the small bundle. */
type Supervised = typeof import('./supervised.js')

/** Loads the variables, then runs the command on them. If anything fails to load, no child starts. */
export async function execute(id: string, { flags, command }: RunCall, supervised?: Supervised): Promise<Ending> {
  const context = contextFor(flags)
  context.backendUrl = flags.url
  const location = locateAny(context)
  if (!location) throw noProject(context)
  if (flags.interval && !flags.watch) throw new CoffretError('usage', '--interval goes with --watch', 'Add --watch.')
  const request: LoadRequest = {
    environment: id === 'dev' ? 'development' : flags.env,
    personal: id === 'dev',
    section: flags.section,
    localOnly: flags['local-only'],
    lenient: flags['no-strict'] && !flags.strict,
    offline: flags.offline ? 'only' : 'fallback',
    cache: !flags['no-cache'],
    maxAge: flags['max-age'] === undefined ? undefined : parseDuration(flags['max-age'], '--max-age'),
  }
  const how = { override: !flags['no-override'], validate: !flags['no-validate'], section: flags.section }
  if ('tool' in location) {
    if (flags.watch) throw migrateFirst(location)
    const other = new ForeignProject(context, location)
    const reading = await other.read(request, winnerFor(how))
    const caller = withoutKeys(process.env)
    const env = Object.assign(caller, other.compose(reading, caller, how).added)
    if (!supervised) return startChild(command, env).ended
    return supervised.runRedacted(command, env, reading, other.place)
  }
  const project = openForLoad(context, location, request)
  const loaded =
    (project.storage.backend.sync && runTaskNow(loadVariables(project, request))?.value) ||
    (await runTask(loadVariables(project, request)).finally(() => project.close()))
  if (request.environment === undefined) warnOfDotencEnv(context, loaded)

  const environmentOf = ({ variables, names }: Loaded, at: Location) => {
    const caller = withoutKeys(process.env)
    const values = Array.from(variables.values(), ({ name, value }) => [name, value] as const)
    const { added } = compose(at, values, caller, { ...how, environments: names })
    return Object.assign(caller, added)
  }
  if (!supervised) return startChild(command, environmentOf(loaded, location)).ended
  return supervised.runSupervised({ flags, command }, { project, request, loaded, environmentOf })
}
