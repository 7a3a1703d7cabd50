import { addVariable, type Schema, type Variable } from '@coffret/schema'
import { DEFAULT_SECTION } from '@coffret/vault/internal'

/** Declares a variable. Of an entry that is there, only the fields given change, unless it is to be replaced. */
export function declareVariable(
  schema: Schema,
  { name, section, ...fields }: Variable,
  { replace }: { replace?: boolean | undefined } = {},
): { schema: Schema; isAmended: boolean } {
  const given = Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined))
  const named = replace ? [] : schema.variables.filter((each) => each.name === name)
  const here = named.filter((each) => (each.section ?? DEFAULT_SECTION) === (section ?? DEFAULT_SECTION))
  const isOnlyMark = Object.keys(given).join() === 'sensitive'
  // Whether a name is a secret is decided by all its entries together.
  const entries = isOnlyMark && (section === undefined || here.length === 0) ? named : here
  if (entries.length === 0) {
    const required = !(isOnlyMark && fields.sensitive === false)
    return { schema: addVariable(schema, { name, section, required, ...given }), isAmended: false }
  }
  const leavesEnum = fields.type !== undefined && fields.type !== 'enum'
  const amended = entries.map((entry) => ({ ...entry, ...(leavesEnum && { values: undefined }), ...given }))
  return { schema: amended.reduce(addVariable, schema), isAmended: true }
}
