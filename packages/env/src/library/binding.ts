import type { Context } from '@coffret/project'
import type { Location } from '@coffret/project/locate'
import { compose, type LoadRequest, noValues, type RefState, type Values } from '@coffret/project/variables'
import type { ConfigOptions } from './options.js'
import { assign, type Check } from './plain.js'
import type { Reading } from './reading.js'

export const requestOf = ({ environment, section, cache, maxAge }: ConfigOptions): LoadRequest => ({
  environment,
  section,
  cache,
  maxAge,
  offline: 'fallback',
})

/** What a load has put into an object, so that an update can replace exactly that. */
export class Binding {
  /** For each variable that was set: our value, and the caller's before it. */
  readonly #set = new Map<string, { value: string; before: string | undefined }>()
  parsed: Values = {}
  refs: RefState | undefined

  constructor(
    readonly context: Context,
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
  apply(location: Location, { values, names, refs }: Reading): void {
    const { processEnv: target = process.env, override = false, validate = true, section } = this.options
    const caller: Record<string, string | undefined> = Object.assign(noValues(), target)
    for (const [name, { value, before }] of this.#set) {
      // A variable that the app has changed since is the app's.
      if (caller[name] !== value) this.#set.delete(name)
      else if (before === undefined) delete caller[name]
      else caller[name] = before
    }
    const { added, defaults } = compose(location, values, caller, { override, validate, section, environments: names })
    this.check?.(Object.assign(noValues(), caller, added))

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
    this.parsed = Object.fromEntries([...values, ...Object.entries(defaults)])
    this.refs = refs
  }
}

/** The latest load into each object, which `watch()` takes up. */
export const bindings = new WeakMap<object, Binding>()
