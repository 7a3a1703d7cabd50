// `docker run --env-file`: one variable a line, and everything after the first = is the value, quotes and # included.
import type { Collector } from './collector.js'
import { skip } from './text.js'
import type { Entry, Written } from './types.js'

// Docker reads a line and its line feed into a buffer of 64 KiB.
const LONGEST_LINE = 65_535
const INDENT = /\p{White_Space}/u
const REST_OF_LINE = /[^\n]*/y

export function readDocker(found: Collector): void {
  const { text } = found
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = skip(REST_OF_LINE, text, start)
    const line = text.slice(start, text[end - 1] === '\r' ? end - 1 : end)
    let indent = 0
    while (INDENT.test(line.charAt(indent))) indent++
    if (indent === line.length || line[indent] === '#') {
      found.comment(`${line}\n`)
      continue
    }
    const equals = line.indexOf('=')
    const name = line.slice(indent, equals < 0 ? undefined : equals)
    if (name === '' || /[ \t]/.test(name)) {
      found.refuseConflictAt(start)
      const hint = 'Write NAME=value with no space before the =, or read the file in the dotenv format.'
      throw found.error(start, 'Docker takes no name that is empty or has a space in it', hint)
    }
    if (equals < 0) found.skipLine(start, 'it has no = and Docker would take the value from its own environment')
    else found.add(start, name, line.slice(equals + 1))
  }
}

export function writeDocker({ name, value }: Entry): Written {
  if (!/^[^#]/.test(name) || /[\s\p{Cc}=]/u.test(name)) {
    return { refused: 'a name may not be empty, start with #, or have = or white space in it' }
  }
  if (value.includes('\n') || value.endsWith('\r')) return { refused: 'the value has a line break' }
  const line = `${name}=${value}`
  return Buffer.byteLength(line) > LONGEST_LINE ? { refused: 'Docker reads lines of under 64 KiB' } : line
}

/** Compose's `env_file` expands `$`, takes quotes off, ends a value at ` #` and trims it, where `docker run` does not. */
export const composeMisreads = ({ value }: Entry): boolean => /\$[\w{$]|^["'\s]|\s$| #/.test(value)
