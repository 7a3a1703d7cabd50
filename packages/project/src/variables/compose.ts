import { assertValid, validate } from '@coffret/schema'
import { DEFAULT_SECTION } from '@coffret/vault/internal'
import { hasCredentials } from '../backend-url.js'
import type { Context } from '../context.js'
import type { Location } from '../locate/locate.js'
import { ifPossible } from '../machine/notes.js'
import { readSchema } from './schema-file.js'

export type Values = Record<string, string>

/** An empty record in which `__proto__` is a name like any other. */
export const noValues = (): Values => Object.create(null)

export interface Composition {
  /** The vault's values win over the caller's. */
  override: boolean
  /** Check the result against the project's schema, and apply its defaults. */
  validate: boolean
  section?: string | undefined
  environments: readonly string[]
}

/** What to add to the caller's variables: the vault's, and the schema's defaults. Throws if the result is not valid. */
export function compose(
  location: Pick<Location, 'root' | 'folder'>,
  vault: Iterable<readonly [string, string]>,
  caller: Context['env'],
  { override, validate: mustValidate, section, environments }: Composition,
): { added: Values; defaults: Values } {
  const added = noValues()
  for (const [name, value] of vault) if (override || !Object.hasOwn(caller, name)) added[name] = value
  const schema = mustValidate ? readSchema(location) : undefined
  if (!schema) return { added, defaults: noValues() }
  const variables = schema.variables.filter(
    (each) => section === undefined || (each.section ?? DEFAULT_SECTION) === section,
  )
  const report = validate({ ...schema, variables }, Object.assign(noValues(), caller, added), { environments })
  assertValid(report)
  return { added: Object.assign(added, report.defaults), defaults: report.defaults }
}

const KEY_VARIABLES = new Set([
  'COFFRET_KEY',
  'COFFRET_PASSPHRASE',
  'DOTENC_KEY',
  'DOTENC_PRIVATE_KEY',
  'DOTENC_PRIVATE_KEY_BASE64',
  'DOTENC_PRIVATE_KEY_PASSPHRASE',
  'EFORGE_SECRET',
  'VAULT_KEY',
  'VAULT_DEVICE_SECRET',
  'CONFIGSYNC_MASTER_PASSWORD',
  'CONFIGSYNC_MASTER_PASSWORD_FILE',
])

/** The caller's variables without those that open a vault, for a child process. */
export function withoutKeys(env: Context['env']): Values {
  const kept = noValues()
  for (const name of Object.keys(env)) {
    const value = env[name]
    // Windows does not tell names apart by case.
    const known = name.toUpperCase()
    if (value === undefined || KEY_VARIABLES.has(known)) continue
    if (/^COFFRET_(GLOBAL_)?BACKEND$/.test(known) && ifPossible(() => hasCredentials(value)) !== false) continue
    kept[name] = value
  }
  return kept
}
