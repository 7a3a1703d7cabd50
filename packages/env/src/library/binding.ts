import {
  compose,
  type LoadRequest,
  noValues,
  type Reading,
  type RefState,
  type Site,
  type Values,
  winnerFor,
} from '@coffret/project/variables'
import type { ConfigOptions } from './options.js'
import { assign, type Check, namedFiles } from './plain.js'

export function requestOf(options: ConfigOptions): LoadRequest {
  const { environment, section, cache, maxAge } = options
  const files = environment === undefined ? namedFiles(options) : undefined
  return {
    environment,
    files,
    section,
    cache,
    maxAge,
    offline: 'fallback',
    forProcess: true,
    winner: winnerFor(options),
  }
}

/** What a load has put into an object, so that an update can replace exactly that. */
export class Binding {
  /** For each variable that was set: our value, and the caller's before it. */
  readonly #set = new Map<string, { value: string; before: string | undefined }>()
  parsed: Values = {}
  refs: RefState | undefined

  constructor(
    readonly context: Site['context'],
    readonly options: ConfigOptions,
    readonly check?: Check,
  ) {}

  /** Takes over variables that an earlier load set, which this one would otherwise take for the caller's. */
  adopt(earlier: Binding, isOurs: (name: string) => boolean = () => true): void {
    for (const [name, { value, before }] of earlier.#set) {
      if (isOurs(name)) this.#set.set(name, { value: this.#set.get(name)?.value ?? value, before })
    }
  }

  /** Applies a reading whole, or throws and leaves the target as it was. */
  apply(site: Site, reading: Reading): void {
    const { processEnv: target = process.env, override = false, validate = true, section } = this.options
    const caller: Record<string, string | undefined> = Object.assign(noValues(), target)
    for (const [name, { value, before }] of this.#set) {
      // A variable that the app has changed since is the app's.
      if (caller[name] !== value) this.#set.delete(name)
      else if (before === undefined) delete caller[name]
      else caller[name] = before
    }
    const around = target === process.env ? undefined : site.context.env
    const { added, values, defaults } = compose(site, reading, caller, { override, validate, section, around })
    this.check?.(Object.assign(noValues(), caller, added), reading.names)

    for (const [name, { before }] of this.#set) {
      if (name in added) continue
      if (before === undefined) delete target[name]
      else assign(target, name, before)
    }
    this.#set.clear()
    for (const [name, value] of Object.entries(added)) {
      assign(target, name, value)
      this.#set.set(name, { value, before: caller[name] })
    }
    this.parsed = { ...values, ...defaults }
    this.refs = reading.handover?.refs
  }
}

/** The latest load into each object, which `watch()` takes up. */
export const bindings = new WeakMap<object, Binding>()
