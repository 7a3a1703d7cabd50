import { CoffretError, decodeText } from '@coffret/base'
import { Collector } from './collector.js'
import { CODECS, FILE_FORMATS } from './formats.js'
import { isExportScript } from './read-shell.js'
import { withLineFeeds } from './text.js'
import type { Document, FileFormat } from './types.js'

export interface ReadOptions {
  /** What messages call the input. Default: `input`. */
  source?: string
  /** Default: `json` if the text starts with `{`, `shell` if it is only `export NAME='…'` lines, else `dotenv`. */
  format?: 'dotenv' | 'json' | 'shell' | 'docker'
  /** Refuse a line that would be skipped. */
  strict?: boolean
  /** Refuse a file with more variables, before they have all been held in memory. Default: no limit. */
  mostVariables?: number
}

/**
 * The variables of a file, with its comments. Nothing is expanded. Warns where a value may not be what the author
 * meant, and throws `invalid` for conflict markers, an open quote, a NUL byte, or bytes that are not text.
 */
export function read(input: Uint8Array | string, options: ReadOptions = {}): Document {
  const { source = 'input', strict = false, mostVariables = Number.POSITIVE_INFINITY } = options
  const warnings: string[] = []
  const text =
    typeof input === 'string'
      ? input.replace(/^\ufeff+/, '')
      : decodeText(input, source, (warning) => warnings.push(warning))
  const format = options.format ?? detectFormat(text)
  if (!Object.hasOwn(CODECS, format)) {
    throw new CoffretError('usage', `cannot read the format ${format}`, `Use ${FILE_FORMATS.join(', ')}.`)
  }
  const { keepsReturns } = CODECS[format]
  const found = new Collector(keepsReturns ? text : withLineFeeds(text), { source, strict, mostVariables, warnings })
  CODECS[format].read(found, source)
  return found.finish()
}

function detectFormat(text: string): FileFormat {
  if (/^\s*\{/.test(text)) return 'json'
  // JSON below a comment or in a Markdown fence is better refused as such than skipped line by line.
  if (/^\s*(?:\/\/|```).*[\r\n]+ *\{/.test(text)) return 'json'
  return isExportScript(text) ? 'shell' : 'dotenv'
}
