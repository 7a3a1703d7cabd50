import { CoffretError, newerFormat } from '@coffret/base'
import { shape } from '@coffret/vault/internal'
import type { Context } from '../context.js'

/** The variable in which `run` tells its child what it loaded. It holds names and ids: no key, and no value. */
export const HANDOVER = 'COFFRET_LOADED'

const FORMAT = 1
/** Windows takes 32,767 characters in one variable. */
const LONGEST = 30_000

const { count, fields, listOf, mapOf, oneOf, optional, parseAs, text } = shape
const flag = oneOf(true, false)

const handover = fields({
  format: oneOf(FORMAT),
  project: text,
  /** The environments that were chosen, without bases and without the personal one. */
  names: listOf(text),
  /** By -e or COFFRET_ENV, and not by default. */
  isNamed: flag,
  personal: flag,
  /** COFFRET_ENV, or else DOTENC_ENV, as the child got it. Another value was set further down, and names an environment anew. */
  chosenOver: optional(text),
  nodeEnv: optional(text),
  folder: text,
  section: optional(text),
  localOnly: flag,
  /** Every folder that has a layer of what was loaded, which tells a child elsewhere whether it would load the same. */
  layers: listOf(text),
  version: count,
  refs: mapOf(text, listOf(text)),
  /** The child should not go to the backend: it has been left no key or no credentials, or there is no network. */
  isFinal: flag,
  /** Left out where the names are too many for one variable. */
  variables: optional(listOf(fields({ environment: text, layer: text, section: text, names: listOf(text) }))),
})

export type Handover = Omit<shape.Of<typeof handover>, 'format'>

export function formatHandover(given: Handover): string {
  const whole = JSON.stringify({ format: FORMAT, ...given })
  return whole.length <= LONGEST ? whole : JSON.stringify({ format: FORMAT, ...given, variables: undefined })
}

/** What a `run` further up loaded, if it was from this project; or from any, where none is named. */
export function handoverIn({ env, global }: Pick<Context, 'env' | 'global'>, project?: string): Handover | undefined {
  const given = env[HANDOVER]
  if (!given || global) return undefined
  const found = parseAs(handover, given)
  if (found) return found.project === (project ?? found.project) ? found : undefined
  const format = Number(/^\{"format":(\d+),/.exec(given)?.[1])
  if (format > FORMAT) throw newerFormat(HANDOVER, format, FORMAT)
  const hint = `Unset ${HANDOVER}, and name the environment with -e or COFFRET_ENV.`
  throw new CoffretError('invalid', `${HANDOVER} was changed after \`coffret run\` set it`, hint)
}
