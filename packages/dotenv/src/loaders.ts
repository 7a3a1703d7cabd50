// What .env files mean to the programs that load them. For Coffret's own packages: not public API.
export { type Difference, differences } from './loaders/differences.js'
export { evaluate, namesIn, type Part, type Reference, UNKNOWN } from './loaders/parts.js'
export { definitionsOf, LOADERS, type LoaderName } from './loaders/table.js'
export type { Definition, Loader, Values } from './loaders/types.js'
