import { quote, show } from './names.js'
import { writeNotes } from './notes.js'
import type { Schema, Variable } from './types.js'

/**
 * A `.env.example`. A sensitive default is left out. A variable that needs no value and shows no default is commented
 * out, because an empty value would count as set.
 */
export function generateExample(schema: Schema): string {
  return schema.variables.map(exampleOf).join('\n')
}

function exampleOf(variable: Variable): string {
  const { name, required = true, description, sensitive } = variable
  const value = variable.default === undefined || sensitive ? undefined : spell(variable.default)
  const comments = [...(description ? description.split(/\r\n|[\n\r\u2028\u2029]/) : [])]
  comments.push(writeNotes(variable, variable.default !== undefined && value === undefined))
  const mustBeSet = required === true && variable.default === undefined
  const active = show(name) === name && (mustBeSet || value !== undefined)
  if (!active) comments.push(`${show(name) === name ? name : quote(name)}=`)
  const lines = comments.map((comment) => `# ${comment.replace(/\p{Cc}/gu, ' ')}`.trimEnd())
  return `${lines.join('\n')}\n${active ? `${name}=${value ?? ''}\n` : ''}`
}

/** A value on one line that dotenv reads back and a shell does not run; undefined if there is no simple form. */
function spell(value: string): string | undefined {
  if (/^[\w@%+:,./-]*$/.test(value)) return value
  if (!/['\p{Cc}\u2028\u2029]|\\$/u.test(value)) return `'${value}'`
  const escaped = value.replaceAll('\n', '\\n').replaceAll('\r', '\\r')
  return /["$`\\]/.test(value) || /[\p{Cc}\u2028\u2029]/u.test(escaped) ? undefined : `"${escaped}"`
}
