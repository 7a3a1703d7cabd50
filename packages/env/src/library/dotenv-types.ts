import type { ConfigOptions, ConfigResult } from './options.js'

// dotenv's names for its types, so that a program changes only what it imports from.

export type DotenvConfigOptions = ConfigOptions & DotenvParseOptions
export type DotenvConfigOutput = Partial<ConfigResult>
export type DotenvParseOptions = { fast?: boolean | undefined }
export type DotenvParseOutput = Record<string, string>
export type DotenvPopulateInput = Record<string, string | undefined>
export type DotenvPopulateOptions = { debug?: boolean | undefined; override?: boolean | undefined }
export type DotenvPopulateOutput = Record<string, string | undefined>
