import { CoffretError } from '@coffret/base'
import type { Caller, ReadRequest, Source } from '@coffret/compat'
import { type Report, ValidationError, validate } from '@coffret/schema'
import type { Context } from '../context.js'
import { keyFilesOf } from '../keys/key-sources.js'
import { chooseEnvironments } from '../locate/choice.js'
import { homeFolder } from '../machine/folders.js'
import type { LoadRequest, Reading } from './reading.js'
import { readSchema } from './schema-file.js'

/** Loaded on use, and by `require`: `config()` cannot await an import. */
const compat = (): typeof import('@coffret/compat') => require('@coffret/compat')

export function callerOf(context: Context): Caller {
  const { env, warn } = context
  return Object.assign({ env, home: homeFolder(env), warn }, { keys: () => keyFilesOf(context) })
}

/** eforge sets one section after another, so the first to hold a name wins unless it is told to overwrite. */
export const winnerFor = ({ override }: { override?: boolean | undefined }) => (override ? 'last' : 'first')

/** Another tool's project, read as it stands. */
export class ForeignProject {
  constructor(
    readonly context: Context,
    readonly source: Source,
  ) {}

  #request({ environment, personal, section, localOnly, lenient, offline, winner }: LoadRequest): ReadRequest {
    const { context, source } = this
    const own = source.tool === 'dotenc' ? context.env.DOTENC_ENV?.trim() || undefined : undefined
    const { names } = chooseEnvironments(context, environment ?? own)
    if (source.tool === 'eforge' && environment !== undefined && names.join() !== 'development') {
      context.warn(`environment-forge has no environments, so its one vault stands for ${names.join(', ')}`)
    }
    return {
      names,
      personal,
      section,
      localOnly,
      lenient,
      winner,
      url: context.backendUrl,
      offline: offline === 'only',
    }
  }

  async read(request: LoadRequest): Promise<Reading> {
    return this.#fit(await compat().readProject(this.source, this.#request(request), callerOf(this.context)), request)
  }

  /** It blocks while a server answers. */
  readNow(request: LoadRequest): Reading {
    return this.#fit(compat().readProjectSync(this.source, this.#request(request), callerOf(this.context)), request)
  }

  /** Where a coffret.schema.json is looked for: one may be written before migrating. */
  get place(): { root: string; folder: string } {
    const { source, context } = this
    return {
      root: source.tool === 'eforge' ? context.cwd : source.root,
      folder: 'folder' in source ? source.folder : '',
    }
  }

  #fit(reading: Reading, { forProcess }: LoadRequest): Reading {
    if (!forProcess) return reading
    const variables = new Map([...reading.variables].filter(([name, { value }]) => this.#canCarry(name, value)))
    const locals = new Map([...(reading.locals ?? [])].filter(([name, value]) => this.#canCarry(name, value)))
    return { ...reading, variables, locals }
  }

  #canCarry(name: string, value: string): boolean {
    if (name === '' || /[=\0]/.test(name)) {
      this.context.warn('left out a variable whose name is empty, or has an = or a NUL byte')
      return false
    }
    if (!value.includes('\0')) return true
    const reason = `the value of ${name} has a NUL byte, which no environment can carry`
    throw new CoffretError('invalid', reason, 'Store it as base64.')
  }

  #eforgeReport() {
    const { source, context } = this
    return source.tool === 'eforge' ? compat().validateEforge(source, callerOf(context)) : undefined
  }

  /** Throws if an eforge vault breaks its own schema. */
  assertOwnSchema(): void {
    const problems = this.#eforgeReport()?.rows.flatMap(({ name, section, problem }) =>
      problem ? { name, problem, ...(section && { section }) } : [],
    )
    if (problems?.length) throw new ValidationError(problems)
  }

  /** By eforge's schema and rules, or else by coffret.schema.json; undefined where there is neither. */
  async validate(which: 'all' | { environment: string | undefined }) {
    const { source } = this
    const own = this.#eforgeReport()
    if (own) return [{ environment: 'vault.enc', valid: own.valid, rows: own.rows }]
    const schema = readSchema(this.place)
    const isEvery = which === 'all' && source.tool === 'dotenc'
    const wanted = isEvery ? compat().dotencEnvironments(source) : [which === 'all' ? undefined : which.environment]
    const results: { environment: string; valid: boolean; rows: Report['rows'] }[] = []
    for (const environment of wanted) {
      // Read with or without a schema, so that a damaged file never passes.
      const reading = await this.read({ environment }).catch((error) => {
        if (!isEvery || error.code !== 'no-access') throw error
        this.context.warn(`left out ${environment}: ${error.reason}`)
      })
      if (!reading || !schema) continue
      const values = Object.fromEntries([...reading.variables].map(([name, { value }]) => [name, value]))
      const { valid, rows } = validate(schema, values, { environments: reading.names })
      results.push({ environment: reading.names.join(), valid, rows })
    }
    return schema && results
  }
}
