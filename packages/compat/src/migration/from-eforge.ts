import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import { addVariable, checkValue, type Schema, type Variable, validate } from '@coffret/schema'
import { type Declared, readEforgeSchema, SCHEMA_FILE, validateEforge } from '../eforge/schema.js'
import { collisions, openEforge, type Sections, VAULT_FILE } from '../eforge/vault.js'
import { attempt } from '../input.js'
import { type Caller, DEFAULT_SECTION, type EforgeSource } from '../types.js'
import { emptyPlan, explained, holdable, type Plan, variablesOf } from './plan.js'

/** The names that eforge masks, whatever its schema says. */
const MASKED = /password|secret|token|api_?key|private/i

/** eforge's schema stays out of git and ours does not, so a secret default becomes a value, unless there is one. */
function withoutSecretDefaults(plan: Plan, declared: Declared[], sections: Sections, environment: string): Declared[] {
  return declared.map((entry) => {
    const { name, section, sensitive, default: value, type = 'str' } = entry
    if (!value || !(sensitive || (type === 'str' && MASKED.test(name)))) return entry
    const isSet = [...sections.values()].some((members) => members.has(name))
    if (!isSet) sections.set(section, (sections.get(section) ?? new Map()).set(name, value))
    const fate = isSet ? `${environment} has a value of its own` : `It is now its encrypted value in ${environment}`
    plan.notes.push(`The default of the sensitive ${name} stays out of the schema, which is not encrypted. ${fate}.`)
    return { ...entry, default: undefined }
  })
}

function schemaOf(plan: Plan, source: EforgeSource, sections: Sections, environment: string, caller: Caller) {
  const found = readEforgeSchema(source, caller.warn)
  if (!found) return undefined
  const rows = validateEforge(source, { ...caller, warn() {} })?.rows ?? []
  const declared = withoutSecretDefaults(plan, found, sections, environment)
  const flat = new Map([...sections.values()].flatMap((members) => [...members]))
  let schema: Schema = { variables: [] }
  for (const [index, { sensitive, section, ...rest }] of declared.entries()) {
    const { name, type } = rest
    // Here `sensitive: false` says that a value may show in logs, which eforge's does not.
    const variable: Variable = {
      ...rest,
      ...(sensitive && { sensitive }),
      ...(section !== DEFAULT_SECTION && { section }),
    }
    const isRefused = (text: string | undefined) =>
      text !== undefined && checkValue({ variables: [variable] }, name, text, variable.section) !== undefined
    const stored = rows[index]?.status === 'invalid' ? [] : [sections.get(section)?.get(name), flat.get(name)]
    if ([rest.default, ...stored].some(isRefused)) {
      variable.type = undefined
      const why = `Coffret's ${type} does not take its value or default as written, so it is declared as text`
      plan.left.push({ what: `the type of ${name}`, why })
    }
    const next = attempt(() => addVariable(schema, variable))
    if (next instanceof CoffretError) plan.left.push({ what: `entry ${index + 1} of the schema`, why: next.reason })
    else schema = next
  }
  const report = validate(schema, Object.fromEntries(flat), { sections })
  const broken = report.rows.flatMap(({ name, problem }) => (problem ? name : [])).join(', ')
  const defaults = Object.keys(report.defaults).join(', ')
  if (broken)
    plan.notes.push(`The schema is not met for ${broken}. Until you fix that, \`coffret run\` needs --no-validate.`)
  if (defaults) plan.notes.push(`Unlike eforge, \`run\` and config() set the schema's default for ${defaults}.`)
  return schema
}

export function planEforge(source: EforgeSource, target: { name: string; layer: string }, caller: Caller): Plan {
  const plan = emptyPlan('eforge')
  const origin = join(source.root, VAULT_FILE)
  const sections = openEforge(source, caller)
  for (const [name, where] of collisions(sections)) {
    const rule = 'The last wins, as in `eforge inject`; load() took the first.'
    plan.notes.push(`${name} is in the sections ${where.join(' and ')}. ${rule}`)
  }
  const schema = attempt(() => schemaOf(plan, source, sections, target.name, caller))
  const listed = [...sections].map(([section, members]) => [section, variablesOf(members)] as const)
  plan.layers.push({ ...target, origin, content: holdable(plan, origin, listed) })
  if (!(schema instanceof CoffretError)) plan.schema = schema
  else plan.left.push({ what: join(source.root, SCHEMA_FILE), why: explained(schema), error: schema })
  plan.notes.push(
    "eforge's secret does not open the new vault. Containers use `coffret token create` and `coffret docker-init`.",
  )
  return plan
}
