import type { Context } from '../context.js'
import type { Handover } from '../locate/handover.js'
import type { Location } from '../locate/locate.js'
import type { Definition } from './flatten.js'

export interface LoadRequest {
  /** One name, a list, or names joined by commas. Default: a `run` further up, COFFRET_ENV, NODE_ENV, development. */
  environment?: string | readonly string[] | undefined
  /** The .env files that the caller would have read, the winning one first. Their names may choose the environment. */
  files?: readonly string[] | undefined
  /** Load the member's personal environment on top, if they have one. */
  personal?: boolean | undefined
  /** The values go to an app, and not into a listing or a file. */
  forProcess?: boolean | undefined
  section?: string | undefined
  localOnly?: boolean | undefined
  /** `fallback` uses the offline copy when the backend cannot be reached; `only` never asks the backend. */
  offline?: 'fallback' | 'only' | undefined
  cache?: boolean | undefined
  /** Warn of a name that does not exist or is not the caller's to read, and fail only if none can be loaded. */
  lenient?: boolean | undefined
  /** The oldest offline copy to accept, in milliseconds. Default: COFFRET_MAX_AGE, else any. */
  maxAge?: number | undefined
  /** Also give `sections`. */
  bySection?: boolean | undefined
  /** environment-forge: which section gives a name that several hold. */
  winner?: 'first' | 'last' | 'default' | undefined
}

/** What a load has found, from any source. It is plain data, which can cross from a worker. */
export interface Reading {
  variables: Map<string, Definition>
  /** Where one section was asked for: all of them, for its templates to refer to. */
  parts?: Map<string, Definition> | undefined
  /** If asked for, where one section can hide another's value: all that each holds. */
  sections?: Map<string, Map<string, Definition>> | undefined
  /** Names that a `run` further up had set, and that the caller has given values of their own since. */
  changedSince?: Set<string> | undefined
  /** The environments that were loaded, without their bases. */
  names: string[]
  /** Of the topmost layer. */
  version?: number | undefined
  /** Whether any layer tracks files. Known only where our own vault was read. */
  hasFiles?: boolean | undefined
  /** vaultdotenv: the other variables of the .env file that gave the key. */
  locals?: Map<string, string> | undefined
  /** For a child to be told. Other tools' projects have none. */
  handover?: Handover | undefined
}

/** The variables of each section, from a load that asked for them `bySection`. */
export function sectionsIn({ sections, variables }: Reading): Map<string, Map<string, Definition>> {
  if (sections) return sections
  const found = new Map<string, Map<string, Definition>>()
  for (const [name, each] of variables) found.set(each.section, (found.get(each.section) ?? new Map()).set(name, each))
  return found
}

/** Who is loading, and where a schema is looked for. */
export interface Site {
  readonly context: Context
  readonly place: Pick<Location, 'root' | 'folder'>
}

export const siteOf = ({ context, location }: { context: Context; location: Location }): Site => ({
  context,
  place: location,
})
