// What an app got from a set of files, which is what it has to get from Coffret.
import { CoffretError } from '@coffret/base'
import { attempt } from '@coffret/compat/migrate'
import { type Definition, LOADERS, type Loader, type Part, UNKNOWN, type Values } from '@coffret/dotenv/loaders'
import { isCiphertext } from '../../variables/ciphertext.js'
import type { Detected } from './detect.js'
import { isDotenvxKey, type OpenFile } from './open.js'

/** One way to start an app: in a folder, with some environments. */
export interface View {
  layer: string
  /** The environments, lowest first. What they lack is written to the last one. */
  names: string[]
  /** Lowest first. */
  files: OpenFile[]
  /** Those of the files whose variables belong in the last environment. */
  own: OpenFile[]
  reader: Pick<Detected, 'loader' | 'convention'>
  /** The mode as the framework calls it, where it matters. */
  mode?: string | undefined
}

export interface Trial {
  caller: Values
  values: Map<string, string>
}

export type Omission = 'command' | 'key' | 'ciphertext' | 'setting' | 'ignored'

export interface Expected {
  /** First with the caller's variables, and then with a value for every name that the files leave to the caller. */
  trials: [Trial, ...Trial[]]
  /** The definition that wins, for each name. */
  winners: Map<string, { definition: Definition; file: OpenFile }>
  omitted: Map<string, Omission>
}

/** The names that templates will look up. A reference that stays as text where its name is not set is none. */
export const referred = (parts: readonly Part[], isSet: (name: string) => boolean): string[] =>
  parts.flatMap((part) =>
    typeof part === 'string' || (part.written !== undefined && !isSet(part.name))
      ? []
      : [part.name, ...referred(part.word ?? [], isSet)],
  )

function omission({ convention }: View['reader'], name: string, value: string): Omission | undefined {
  if (isDotenvxKey(name)) return 'key'
  if (name.startsWith('COFFRET_')) return 'setting'
  if (name === 'NODE_ENV' && convention.ignoresNodeEnv?.(value)) return 'ignored'
  if (isCiphertext(value)) return 'ciphertext'
  return value.includes(UNKNOWN) ? 'command' : undefined
}

export const loaderOf = ({ files, reader }: View): Loader =>
  LOADERS[files.some(({ isLiteral }) => isLiteral) ? 'common' : reader.loader]

/** `env` is the caller's. Its values for the files' own names are left aside, as they are under `coffret run`. */
export function expect(view: View, env: Values): Expected {
  const { files, reader, mode } = view
  const loader = loaderOf(view)
  const winners: Expected['winners'] = new Map(
    files.flatMap((file) => file.definitions.map((definition) => [definition.name, { definition, file }] as const)),
  )
  const all = files.flatMap(({ definitions }) => definitions)
  const extended = new Set(
    all.filter(({ name, parts }) => referred(parts, () => true).includes(name)).map(({ name }) => name),
  )
  const caller = new Map([...env].filter(([name]) => !winners.has(name) || (loader.overrides && extended.has(name))))
  const { modeVariable } = reader.convention
  const preset = modeVariable && mode ? [[modeVariable.name, mode] as const] : []
  const omitted: Expected['omitted'] = new Map()
  const trial = (given: Values): Trial => {
    const values = loader.load(
      files.map(({ definitions }) => definitions),
      new Map([...given, ...preset]),
    )
    if (modeVariable?.isStored) for (const [name, value] of preset) values.set(name, value)
    return { caller: given, values }
  }
  const first = trial(caller)
  for (const [name, value] of first.values) {
    const why = omission(reader, name, value)
    if (why) omitted.set(name, why)
  }
  for (const name of omitted.keys()) first.values.delete(name)
  const outside = all
    .flatMap(({ parts }) => referred(parts, (name) => caller.has(name)))
    .filter((name) => !winners.has(name))
  const probe = new Map([...caller, ...outside.map((name, at) => [name, `outside${at}`] as const)])
  const second = outside.length > 0 ? attempt(() => trial(probe)) : undefined
  return { trials: second && !(second instanceof CoffretError) ? [first, second] : [first], winners, omitted }
}
