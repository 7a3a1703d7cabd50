import { CoffretError, decodeText, newerFormat, parseJson } from '@coffret/base'
import { declareSchema, fieldNames, isRecord } from './declare.js'
import { show } from './names.js'
import type { Schema } from './types.js'

const FORMAT = 1

/** Reads `coffret.schema.json`, or the `schema.json` of environment-forge. Throws `invalid` or `newer-format`. */
export function parseSchema(input: Uint8Array | string, source: string): Schema {
  const file = parseJson(typeof input === 'string' ? input : decodeText(input, source), source)
  if (Array.isArray(file)) return declareSchema(fromEnvironmentForge(file), source)
  const notASchema = (problem: string) =>
    new CoffretError('invalid', `${source} ${problem}`, 'A schema is {"format": 1, "variables": [{"name": "PORT"}]}.')
  if (!isRecord(file)) throw notASchema('is not a JSON object')
  const { format, variables, ...others } = file
  if (Number.isInteger(format) && Number(format) > FORMAT) throw newerFormat(source, Number(format), FORMAT)
  const [other] = Object.keys(others)
  if (other !== undefined) throw notASchema(`has the unknown field ${show(other)}`)
  if (format !== FORMAT) throw notASchema('has no valid format version')
  if (!Array.isArray(variables)) throw notASchema('has no list of variables')
  return declareSchema(variables, source)
}

/** The text of `coffret.schema.json`. */
export function formatSchema(schema: Schema): string {
  const fieldOrder = ['format', 'variables', ...fieldNames()]
  return `${JSON.stringify({ format: FORMAT, ...declareSchema(schema.variables) }, fieldOrder, 2)}\n`
}

/** As environment-forge reads them: unknown members and types mean nothing, and a repeated entry replaces the first. */
function fromEnvironmentForge(entries: unknown[]): unknown[] {
  const declarations = new Map<unknown, unknown>()
  for (const [index, entry] of entries.entries()) {
    if (!isRecord(entry)) {
      declarations.set(index, entry)
      continue
    }
    const named = entry.type ?? entry.cast
    const type = ['str', 'int', 'float', 'bool'].find((known) => known === named)
    const declaration = {
      name: entry.name,
      section: entry.section || undefined,
      type,
      required: entry.required ?? undefined,
      default: forgeDefault(entry.default, type),
      sensitive: entry.sensitive || undefined,
      description: entry.description || undefined,
    }
    declarations.set(JSON.stringify([entry.name, entry.section || 'default']), declaration)
  }
  return [...declarations.values()]
}

/** Respells the defaults that Python takes and we do not: `1_000`, a padded number, an empty flag. */
function forgeDefault(given: unknown, type: string | undefined): unknown {
  if (typeof given === 'number' || typeof given === 'boolean') return String(given)
  if (typeof given !== 'string') return given ?? undefined
  if (type === 'int' || type === 'float') return given.trim().replace(/(?<=\d)_(?=\d)/g, '')
  return type === 'bool' && given === '' ? 'false' : given
}
