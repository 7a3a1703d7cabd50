import { CoffretError } from '@coffret/base'
import { cast, isNumeric, typeOf } from './cast.js'
import { label, ownSection, show } from './names.js'
import { type Rule, type Schema, TYPES, type Variable } from './types.js'

type Test = (value: unknown) => boolean

const isText = (value: unknown) => typeof value === 'string'
const isWord = (value: unknown) => isText(value) && value !== ''
const isFlag = (value: unknown) => typeof value === 'boolean'
const isList = (value: unknown, isItem: Test) => Array.isArray(value) && value.length > 0 && value.every(isItem)

/** In the order in which they are written. */
const FIELDS: Record<keyof Variable, { accepts: Test; expected: string }> = {
  name: { accepts: isWord, expected: 'text that is not empty' },
  section: { accepts: isWord, expected: 'text that is not empty' },
  type: {
    accepts: (value) => (TYPES as readonly unknown[]).includes(value),
    expected: 'str, int, float, bool, url, port, enum or json',
  },
  values: { accepts: (value) => isList(value, isText), expected: 'a list of one or more strings' },
  required: {
    accepts: (value) => isFlag(value) || isList(value, isWord),
    expected: 'true, false or a list of one or more environments',
  },
  default: { accepts: () => true, expected: 'anything' },
  min: { accepts: Number.isFinite, expected: 'a number' },
  max: { accepts: Number.isFinite, expected: 'a number' },
  pattern: { accepts: (value) => isText(value) || value instanceof RegExp, expected: 'a regular expression' },
  sensitive: { accepts: isFlag, expected: 'true or false' },
  description: { accepts: isText, expected: 'text' },
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function identity({ name, section }: Pick<Variable, 'name' | 'section'>): string {
  return `${section ?? 'default'}\0${name}`
}

/** Checks declarations and gives them one form. Throws `invalid`, naming every variable that is wrongly declared. */
export function declare(declarations: readonly unknown[], source?: string): Rule[] {
  const rules: Rule[] = []
  const problems: string[] = []
  const seen = new Set<string>()
  // This runs cold before every `coffret run`, where an iterator of pairs costs more than the checks.
  for (let index = 0; index < declarations.length; index++) {
    const declaration = declarations[index]
    if (!isRecord(declaration) || !isWord(declaration.name)) {
      problems.push(`variable ${index + 1}: it needs a name`)
      continue
    }
    const rule = toRule(declaration)
    const { name, section } = declaration as unknown as Variable
    const key = typeof rule === 'string' ? '' : identity(rule)
    const problem = typeof rule === 'string' ? rule : seen.has(key) ? 'it is declared twice' : contradiction(rule)
    if (problem)
      problems.push(`${label({ name, section: isWord(section) ? ownSection(section) : undefined })}: ${problem}`)
    else rules.push(rule as Rule)
    seen.add(key)
  }
  if (problems.length === 0) return rules
  const reason = problems.length === 1 ? ` ${problems[0]}` : `\n  ${problems.join('\n  ')}`
  const hint = `Correct the declaration. Its fields are ${fieldNames().join(', ')}.`
  throw new CoffretError('invalid', `${source ?? 'the schema'} wrongly declares${reason}`, hint)
}

/** The declaration with its default as text; or what is wrong with a field. */
function toRule(declaration: Record<string, unknown>): Rule | string {
  const fields: Record<string, unknown> = {}
  for (const field in declaration) {
    if (!Object.hasOwn(FIELDS, field)) return `there is no field ${show(field)}`
    const value = declaration[field]
    if (value === undefined || (field === 'section' && value === 'default')) continue
    const { accepts, expected } = FIELDS[field as keyof Variable]
    if (!accepts(value)) return `${field} must be ${expected}`
    fields[field] = value
  }
  if (fields.values) fields.type ??= 'enum'
  const rule = fields as unknown as Rule
  const given = fields.default
  if (given === undefined || isText(given)) return rule
  const type = typeOf(rule)
  if (type === 'json') rule.default = JSON.stringify(given)
  else if (isNumeric(type) ? typeof given === 'number' : type === 'bool' && isFlag(given)) rule.default = String(given)
  else return `its default must be text${isNumeric(type) ? ' or a number' : type === 'bool' ? ' or a boolean' : ''}`
  return rule
}

function contradiction(rule: Rule): string | undefined {
  const type = typeOf(rule)
  if (rule.name.includes('=') || rule.name.includes('\0')) return 'no variable can have = or a NUL byte in its name'
  if (rule.default?.includes('\0')) return 'its default has a NUL byte, which no variable can hold'
  if (type === 'enum' && !rule.values) return 'an enum needs values'
  if (type !== 'enum' && rule.values) return `values are for an enum, and its type is ${type}`
  if (rule.min !== undefined || rule.max !== undefined) {
    if (type === 'bool' || type === 'enum') return `min and max do not apply to the type ${type}`
    if (!isNumeric(type) && [rule.min ?? 0, rule.max ?? 0].some((limit) => limit < 0 || !Number.isInteger(limit))) {
      return 'min and max are lengths of text here, and must be whole numbers from 0 up'
    }
    if ((rule.min ?? -Infinity) > (rule.max ?? Infinity)) return 'min is greater than max'
  }
  try {
    if (rule.pattern !== undefined) new RegExp(rule.pattern)
  } catch {
    return 'its pattern is not a valid regular expression'
  }
  const problem = rule.default === undefined ? undefined : cast(rule, rule.default).problem
  return problem && `its default ${problem}`
}

/** As `declare`, for a schema that must fit in a file. */
export function declareSchema(declarations: readonly unknown[], source?: string): Schema {
  const rules = declare(declarations, source)
  const inCode = rules.find((rule) => rule.pattern instanceof RegExp)
  if (inCode) throw new CoffretError('invalid', `the pattern of ${label(inCode)} is not text`, 'Give it as a string.')
  return { variables: rules as Variable[] }
}

/** A new schema with `variable`, which takes the place of one with the same name and section. Throws `invalid`. */
export function addVariable(schema: Schema, variable: Variable): Schema {
  const added = declareSchema([variable], 'the new entry').variables
  const index = schema.variables.findIndex((other) => identity(other) === identity(variable))
  return { variables: index < 0 ? [...schema.variables, ...added] : schema.variables.toSpliced(index, 1, ...added) }
}

/** A new schema without that variable. Throws `not-found` if it is not declared in that section. */
export function removeVariable(schema: Schema, name: string, section?: string): Schema {
  const variables = schema.variables.filter((other) => identity(other) !== identity({ name, section }))
  if (variables.length < schema.variables.length) return { variables }
  const sections = variables.filter((other) => other.name === name).map((other) => show(other.section ?? 'default'))
  const hint = sections.length > 0 ? `Name its section: ${sections.join(' or ')}.` : 'Check the spelling.'
  throw new CoffretError('not-found', `${label({ name, section: ownSection(section) })} is not in the schema`, hint)
}

export function fieldNames(): string[] {
  return Object.keys(FIELDS)
}
