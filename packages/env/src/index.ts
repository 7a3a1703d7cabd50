export { CoffretError, type ErrorCode } from '@coffret/base'
export { parse } from '@coffret/dotenv'
export { type Definition, type Infer, ValidationError } from '@coffret/schema'
export { config, configSync, load } from './library/config.js'
export type {
  DotenvConfigOptions,
  DotenvConfigOutput,
  DotenvParseOptions,
  DotenvParseOutput,
  DotenvPopulateInput,
  DotenvPopulateOptions,
  DotenvPopulateOutput,
} from './library/dotenv-types.js'
export type { ConfigOptions, ConfigResult, VaultOptions } from './library/options.js'
export { populate } from './library/plain.js'
export { loadAndValidate } from './library/typed.js'
export { type Draft, type InSection, openVault, type Vault, type WriteResult } from './library/vault.js'
export { unwatch, type WatchOptions, watch } from './library/watch.js'
