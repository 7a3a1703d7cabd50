import { CONFLICT_START } from './collector.js'
import { statements } from './grammar.js'
import { backslashGuard, countUnescaped, doubtAbout } from './read-dotenv.js'
import type { Entry, Written } from './types.js'

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/

export function writeDotenv({ name, value, above = '', inline = '' }: Entry): Written {
  if (!/^[\w.-]+$/.test(name)) return { refused: 'a name may have only ASCII letters, digits, _, . and -' }
  const comment = inline.trim() && asComment(inline.split(LINE_BREAK).join(' ').trimStart())
  const spelling = value === '' && comment ? "''" : spell(value)
  if (spelling === undefined) return { refused: 'it cannot be quoted, with its mix of quotes, # and line breaks' }
  return `${commentLines(above)}${name}=${spelling}${comment && ` ${comment}`}`
}

/** `text` as whole lines, each blank or a comment to dotenv and to a shell. */
export function commentLines(text: string): string {
  const lines = text.split(LINE_BREAK)
  if (lines.at(-1) === '') lines.pop()
  return lines.map((line) => `${asComment(line)}\n`).join('')
}

function asComment(line: string): string {
  const text = line.replace(/[\0\p{Surrogate}]/gu, '\ufffd')
  return /^[ \t]*(?:#|$)/.test(text) ? text : `# ${text}`
}

/** The first spelling that reads back and that a shell would not run; failing that, the first that reads back. */
function spell(value: string): string | undefined {
  // zsh expands a word that starts with =, also after a colon.
  if (/^[\w@%+=:,./-]*$/.test(value) && !/(?:^|:)=/.test(value)) return value
  let fallback: string | undefined
  for (const raw of quotings(value)) {
    const quote = raw.charAt(0)
    const spelling = countUnescaped(raw, quote) > 1 ? raw : `${raw} ${backslashGuard(quote)}`
    if (!readsBack(spelling, value)) continue
    if (isInertInShell(raw)) return spelling
    fallback ??= spelling
  }
  return fallback
}

/** dotenv has no escape for a quote, but strips the outer pair of a line whatever is inside. Those forms come last. */
function quotings(value: string): string[] {
  const double = `"${value.replaceAll('\r', '\\r')}"`
  const forms = [`'${value}'`, double, double.replaceAll('\n', '\\n'), `\`${value}\``]
  const clashes = (raw: string) => value.includes(raw.charAt(0))
  return [...forms.filter((raw) => !clashes(raw)), ...forms.filter(clashes)]
}

function readsBack(spelling: string, value: string): boolean {
  if (spelling.includes('\r') || spelling.search(CONFLICT_START) >= 0) return false
  const text = `A=${spelling}`
  const [statement] = statements(text)
  const assignment = statement?.assignment
  return assignment?.value === value && statement?.end === text.length && !doubtAbout(text, assignment)
}

/** Whether a shell would take `raw` as one word and run nothing. The word it gets may still differ from the value. */
function isInertInShell(raw: string): boolean {
  let open = ''
  for (let at = 0; at < raw.length; at++) {
    const char = raw.charAt(at)
    if (open === "'") open = char === "'" ? '' : open
    else if (char === '\\') at++
    else if (char === '`' || (char === '$' && /[({[\\'"]/.test(raw.charAt(at + 1)))) return false
    else if (open === '"') open = char === '"' ? '' : open
    else if (char === "'" || char === '"') open = char
    else if (/[\s;&|<>()~=]/.test(char)) return false
  }
  return open === ''
}
