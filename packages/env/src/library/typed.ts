import { chooseEnvironments } from '@coffret/project/locate'
import { type Definition, type Infer, resolve } from '@coffret/schema'
import { loadNow } from './config.js'
import { contextOf } from './context.js'
import type { ConfigOptions } from './options.js'

/**
 * Loads as `config()` does, and returns the values cast to the definition's types. The definition is an object of
 * variables, or any Standard Schema validator. A `ValidationError` names every problem, and nothing is then set.
 */
export function loadAndValidate<const D extends Definition>(definition: D, options: ConfigOptions = {}): Infer<D> {
  let values!: Infer<D>
  loadNow(
    options,
    'fallback',
    (all, environments = chooseEnvironments(contextOf(options), options.environment).names) => {
      values = resolve(definition, all, { environments })
    },
  )
  return values
}
