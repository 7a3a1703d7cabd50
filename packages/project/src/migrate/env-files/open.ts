import { resolve } from 'node:path'
import { CoffretError, decodeText, fileError, readBounded } from '@coffret/base'
import { attempt } from '@coffret/compat/migrate'
import { read } from '@coffret/dotenv'
import { type Definition, definitionsOf, differences, type LoaderName, type Values } from '@coffret/dotenv/loaders'
import { LIMITS, type Variable } from '@coffret/vault/internal'
import type { Context } from '../../context.js'
import { withTemplates } from '../../variables/template-marks.js'
import type { EnvFile } from './find.js'

export interface OpenFile extends EnvFile {
  definitions: Definition[]
  /** By name: the comments, and the templates that `pull` has marked. */
  annotated: Map<string, Variable>
  footer: string | undefined
  /** The names on lines that other loaders read differently from dotenv. */
  doubtful: string[]
  /** No loader has a say in its values. */
  isLiteral?: true
  /** It is encrypted on disk. */
  isSealed?: boolean
}

export const isDotenvxKey = (name: string): boolean => /^DOTENV_(PUBLIC|PRIVATE)_KEY(_|$)/.test(name)

/** The tool that has encrypted values in this text. */
export function sealerOf(text: string): 'sops' | 'dotenvx' | undefined {
  if (/^[^#\n]*[=:] *['"]?ENC\[AES256_GCM,data:/m.test(text)) return 'sops'
  return /^[^#\n]*[=:] *['"`]?encrypted:[A-Za-z0-9+/]{100}/m.test(text) ? 'dotenvx' : undefined
}

export function textOf({ cwd }: Context, path: string, warn?: (message: string) => void): string {
  try {
    // An environment at its limit, saved as UTF-16 or with escapes.
    const bytes = readBounded(resolve(cwd, path), LIMITS.environmentBytes * 3)
    if (bytes) return decodeText(bytes, path, warn)
  } catch (error) {
    throw fileError(error, 'read', path)
  }
  throw new CoffretError('invalid', `${path} is far over the limit of 16 MiB an environment`, 'Move it away.')
}

interface Options {
  warn(message: string): void
  decrypted?: Values | undefined
}

/** The values of JSON mean the same to every loader. */
export function openFile(file: EnvFile, text: string, loader: LoaderName | 'json', options: Options): OpenFile {
  const source = file.path
  const mostVariables = LIMITS.variables
  if (loader === 'json') {
    const { entries } = read(text, { source, format: 'json', mostVariables })
    const definitions = entries.map(({ name, value }) => ({ name, place: source, parts: [value] }))
    return { ...file, definitions, annotated: new Map(), footer: undefined, doubtful: [], isLiteral: true }
  }
  const definitions = definitionsOf(loader, text, { source, ...options })
  if (new Set(definitions.map(({ name }) => name)).size > mostVariables) {
    throw new CoffretError('invalid', `${source} is over the limit of 20,000 variables`, 'Split it.')
  }
  // The comments are kept where the text is sound enough, to dotenv, to have any.
  const document = attempt(() => read(text, { source, format: 'dotenv' }))
  const { entries = [], footer = undefined } = document instanceof CoffretError ? {} : document
  const annotated = new Map(withTemplates(entries, options.warn).map((each) => [each.name, each]))
  const doubtful = differences(text, source).flatMap(({ name, isExpandable }) => (isExpandable ? name : []))
  return { ...file, definitions, annotated, footer, doubtful }
}
