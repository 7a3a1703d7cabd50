import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { CoffretError, hasCode } from '@coffret/base'
import { LIMITS } from '@coffret/vault/internal'
import { warn } from '../ui/output.js'
import { canPrompt, readHidden, readStdin } from '../ui/prompt.js'

/** What Node puts in place of bytes that are not UTF-8. */
const REPLACEMENT = '\ufffd'

function rawCommandLine(): Buffer | undefined {
  try {
    return readFileSync('/proc/self/cmdline')
  } catch {
    return undefined
  }
}

/** For arguments that are to be stored. Only Linux shows us their bytes, and a wrapper may have replaced them before. */
export function requireUtf8(argv: readonly string[]): void {
  if (!argv.some((word) => word.includes(REPLACEMENT))) return
  const hint = 'Set your terminal to UTF-8, or save the script as UTF-8. Store other bytes as base64.'
  const raw = rawCommandLine()
  if (raw && !isUtf8(raw)) {
    throw new CoffretError('invalid', 'an argument is not UTF-8 text, so it could not be kept exactly', hint)
  }
  warn(`an argument has the character U+FFFD, which usually stands for bytes that were not UTF-8\n${hint}`)
}

/** From a hidden prompt, or the exact bytes of standard input. */
export async function readValue(name: string): Promise<string> {
  const notUtf8 = (hint: string) =>
    new CoffretError('invalid', `the value of ${name} is not UTF-8 text, so it could not be kept exactly`, hint)
  if (canPrompt()) {
    const typed = await readHidden(`Value for ${name}: `)
    if (typed.includes(REPLACEMENT)) throw notUtf8('Set your terminal to UTF-8, or pipe the value in.')
    return typed
  }
  const bytes = await readStdin(LIMITS.valueBytes).catch((error) => {
    if (!hasCode(error, 'invalid')) throw error
    throw new CoffretError(
      'invalid',
      `the value of ${name} is over the limit of 1 MiB`,
      'Keep data of that size in a file.',
    )
  })
  if (!isUtf8(bytes)) throw notUtf8('Save it as UTF-8, or store it as base64.')
  return bytes.toString()
}

/** Points out what `echo`, an editor or PowerShell adds to a value unseen. A PEM block needs its last line break. */
export function warnOfEdges(name: string, value: string): void {
  const edges = [
    value.startsWith('\ufeff') && 'starts with a byte-order mark',
    /[\r\n]$/.test(value) && !/-----END [^\n]*-----\r?\n$/.test(value.slice(-200)) && 'ends in a line break',
  ].filter(Boolean)
  if (edges.length === 0) return
  warn(`the value of ${name} ${edges.join(' and ')}, which counts as part of it\nAdd --trim to leave that out.`)
}
