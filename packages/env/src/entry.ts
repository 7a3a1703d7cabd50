// What the bundle exports: the public API, with the parts that most apps never call loaded on use.
import type * as api from './index.js'

export * from './index.js'

export const openVault: typeof api.openVault = (...args) => require('./library/vault.js').openVault(...args)
export const loadAndValidate = ((...args: unknown[]) =>
  require('./library/typed.js').loadAndValidate(...args)) as typeof api.loadAndValidate
export const watch: typeof api.watch = (...args) => require('./library/watch.js').watch(...args)
export const unwatch: typeof api.unwatch = (...args) => require('./library/watch.js').unwatch(...args)

/** What the worker calls. build/entry.cjs keeps it from the app. */
export const work = () => require('./library/worker.js').work()
