import { CoffretError } from '@coffret/base'
import { goneLayers } from '@coffret/project/checkout/gone'
import {
  childEnvironment,
  type LoadRequest,
  openSource,
  parseDuration,
  type Reading,
  VaultSource,
  winnerFor,
} from '@coffret/project/variables'
import { layersDownTo } from '@coffret/vault/internal'
import { type Ending, startChild } from '../process/child.js'
import { replaceProcess } from '../process/replace.js'
import { contextFor } from '../support/context.js'
import { readFor } from '../support/for-tools.js'
import type { RunCall } from './flags.js'

/** What --watch and --redact need. Only oclif's `run` passes it, which keeps it out of the small bundle. */
type Supervised = typeof import('./supervised.js')

/** An environment that somebody made and forgot to fill. One that serves files, or other folders, has its use. */
function warnIfUnfilled({ context }: VaultSource, { variables, parts = variables, hasFiles, handover }: Reading): void {
  if (parts.size > 0 || hasFiles !== false || !handover || handover.localOnly) return
  const { names, folder, layers } = handover
  if (!layers.every((layer) => layersDownTo(folder).includes(layer))) return
  const command = `coffret set KEY -e ${names[0]}${context.global ? ' -g' : ''}`
  context.warn(`there are no variables in ${names.join(', ')} yet; \`${command}\` adds one`)
}

/** Loads the variables, then runs the command on them. If anything fails to load, no child starts. */
export async function execute(id: string, { flags, command }: RunCall, supervised?: Supervised): Promise<Ending> {
  const context = contextFor(flags)
  context.backendUrl = flags.url
  const source = openSource(context)
  if (flags.interval && !flags.watch) throw new CoffretError('usage', '--interval goes with --watch', 'Add --watch.')
  const how = { override: !flags['no-override'], validate: !flags['no-validate'], section: flags.section }
  const request: LoadRequest = {
    forProcess: true,
    winner: winnerFor(how),
    environment: id === 'dev' ? 'development' : flags.env,
    personal: id === 'dev' || undefined,
    section: flags.section,
    localOnly: flags['local-only'],
    lenient: flags['no-strict'] && !flags.strict,
    offline: flags.offline ? 'only' : 'fallback',
    cache: !flags['no-cache'],
    maxAge: flags['max-age'] === undefined ? undefined : parseDuration(flags['max-age'], '--max-age'),
  }
  if (flags.watch) supervised?.requireWatchable(source)
  const reading = await readFor({ flags, command }, source, request)
  if (source instanceof VaultSource) {
    for (const { message, hint } of goneLayers(context, source.place, reading.handover?.layers ?? [])) {
      context.warn(`${message}\n${hint}`)
    }
    warnIfUnfilled(source, reading)
  }
  if (supervised) return supervised.runSupervised({ flags, command }, { source, request, reading, how })
  const { env } = childEnvironment(source, reading, how)
  replaceProcess(command, env)
  return startChild(command, env).ended
}
