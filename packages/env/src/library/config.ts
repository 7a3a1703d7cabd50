import type { Reading as ForeignReading } from '@coffret/compat'
import type { Context } from '@coffret/project'
import type { Location } from '@coffret/project/locate'
import { ForeignProject, noValues, winnerFor } from '@coffret/project/variables'
import { Binding, bindings, requestOf } from './binding.js'
import { readBlocking } from './blocking.js'
import { findProject } from './context.js'
import type { ConfigOptions, ConfigResult } from './options.js'
import { type Check, loadPlainFiles, populate } from './plain.js'
import { type Reading, read } from './reading.js'

type Found = { context: Context; location: Location }

function bind({ context, location }: Found, options: ConfigOptions, reading: Reading, check?: Check): ConfigResult {
  const binding = new Binding(context, options, check)
  binding.apply(location, reading)
  const target = options.processEnv ?? process.env
  const earlier = bindings.get(target)
  if (earlier) binding.adopt(earlier, (name) => Object.hasOwn(binding.parsed, name))
  bindings.set(target, binding)
  return { parsed: { ...binding.parsed }, version: reading.version }
}

function fill(project: ForeignProject, options: ConfigOptions, reading: ForeignReading, check?: Check): ConfigResult {
  const { processEnv: target = process.env, override = false, validate = true, section } = options
  // As in eforge, its schema is checked only when asked for.
  if (options.validate) project.assertOwnSchema()
  const { added, parsed } = project.compose(reading, target, { override, validate, section })
  check?.(Object.assign(noValues(), target, added))
  populate(target, added, { override: true })
  return reading.version === undefined ? { parsed } : { parsed, version: reading.version }
}

export function loadNow(options: ConfigOptions, offline: 'fallback' | 'only', check?: Check): ConfigResult {
  const vault = findProject(options)
  if (!vault) return loadPlainFiles(options, check)
  const request = { ...requestOf(options), offline }
  if (vault instanceof ForeignProject)
    return fill(vault, options, vault.readBlocking(request, winnerFor(options)), check)
  return bind(vault, options, readBlocking(vault.context, vault.location, request), check)
}

/**
 * Fills `process.env` from the vault before it returns, on any backend; awaiting it is allowed and not needed.
 * With no project and no token it reads a dotenc, environment-forge or vaultdotenv project in place, or else .env
 * files as dotenv does. A vault that cannot be opened throws a `CoffretError`.
 */
export function config(options: ConfigOptions = {}): ConfigResult & PromiseLike<ConfigResult> {
  const result = loadNow(options ?? {}, 'fallback')
  const then: PromiseLike<ConfigResult>['then'] = (done, failed) => Promise.resolve({ ...result }).then(done, failed)
  // Hidden, so that the result still compares equal to dotenv's.
  return Object.defineProperty(result, 'then', { value: then }) as ConfigResult & PromiseLike<ConfigResult>
}

/** As `config()`, but never uses the network: a remote vault is read from this machine's offline copy. */
export function configSync(options: ConfigOptions = {}): ConfigResult {
  return loadNow(options ?? {}, 'only')
}

/** As `config()`, without blocking while the backend answers. */
export async function load(options: ConfigOptions = {}): Promise<ConfigResult> {
  const vault = findProject(options)
  if (!vault) return loadPlainFiles(options)
  if (vault instanceof ForeignProject)
    return fill(vault, options, await vault.read(requestOf(options), winnerFor(options)))
  return bind(vault, options, await read(vault.context, vault.location, requestOf(options)))
}
