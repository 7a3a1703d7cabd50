import type { Collector } from './collector.js'
import { type Assignment, endsValue, QUOTES, statements } from './grammar.js'
import { showName } from './text.js'

/**
 * After a value that ends in a backslash, dotenv looks on through the file for a later closing quote. This comment
 * stops the search: its first quote has no backslash before it, and cannot close a value.
 */
export const backslashGuard = (quote: string) => `# ${quote}ends in a backslash${quote}`

export const DOUBTS = {
  open: 'has an unterminated quote',
  cut: 'is cut at a #; put the value in quotes to keep the rest',
  'later-line': 'takes its value from a later line; put the name and the value on one line',
  'kept-quotes': 'keeps its quotes, as text follows the closing one',
  'shell-quotes': 'seems to use shell quoting, which is kept as text; read the file in the shell format to undo it',
  'runs-on': 'runs on past a line that ends in a backslash and a quote; check where it should end',
}

export function readDotenv(found: Collector): void {
  const { text } = found
  let commentsStart = 0
  for (const { start, end, assignment } of statements(text)) {
    if (text[start] === '#') continue
    found.comment(wholeLines(text.slice(commentsStart, start).replace(/[\u2028\u2029]/g, '\n')))
    commentsStart = end + 1
    if (!assignment) {
      found.skipLine(start)
      continue
    }
    const { name, value, raw, nameStart, commentStart } = assignment
    if (text.slice(start, nameStart).includes('\n')) found.skipLine(start)
    const doubt = doubtAbout(text, assignment)
    if (doubt === 'open') {
      const hint = 'Close the quote at the end of the value, and use another kind of quote inside it.'
      throw found.error(nameStart, `${showName(name)} ${DOUBTS.open}`, hint)
    }
    if (doubt) found.warn(nameStart, `${showName(name)} ${DOUBTS[doubt]}`)
    const comment = text.slice(commentStart, end)
    const guard = backslashGuard(raw.charAt(0))
    const guarded = value.endsWith('\\') && comment.startsWith(guard)
    found.add(nameStart, name, value, guarded ? comment.slice(guard.length).trimStart() : comment)
  }
  const footer = text.slice(commentsStart).replace(/[\u2028\u2029]/g, '\n')
  found.comment(footer === '' || footer.endsWith('\n') ? footer : `${footer}\n`)
}

function wholeLines(text: string): string {
  return text.slice(0, text.lastIndexOf('\n') + 1)
}

/** Why dotenv's result may not be what the author meant. */
export function doubtAbout(text: string, assignment: Assignment): keyof typeof DOUBTS | undefined {
  const { raw, quoted, nameStart, rawStart, commentStart } = assignment
  const quote = QUOTES.find((candidate) => candidate === raw[0])
  const wrapped = quote !== undefined && raw.length > 1 && raw.endsWith(quote)
  if (quote && !wrapped && countUnescaped(raw, quote) % 2 === 1) return 'open'
  if (text.slice(nameStart, rawStart).includes('\n')) return 'later-line'
  if (quote === "'" && (raw.includes("'\\''") || raw.includes(`'"'"'`))) return 'shell-quotes'
  if (quote && quoted) return runsOn(raw, quote) ? 'runs-on' : undefined
  if (text[commentStart] === '#') {
    const touched = raw ? text.charAt(commentStart - 1) : text.charAt(commentStart - 1) + text.charAt(commentStart + 1)
    // `a#b` and `=#fff` lose text. So does `= #fff`, but not `= # a comment`.
    if (/\S/.test(touched)) return 'cut'
  }
  return quote && !wrapped ? 'kept-quotes' : undefined
}

export function countUnescaped(raw: string, quote: string): number {
  let count = 0
  for (let at = raw.indexOf(quote); at >= 0; at = raw.indexOf(quote, at + 1)) if (raw[at - 1] !== '\\') count++
  return count
}

/** Whether a line such as `DIR='C:\tmp\'` has swallowed the lines after it. */
function runsOn(raw: string, quote: string): boolean {
  const lastBreak = raw.lastIndexOf('\n')
  for (let at = raw.indexOf(quote, 1); at >= 0 && at < lastBreak; at = raw.indexOf(quote, at + 1)) {
    if (endsValue(raw, at + 1)) return true
  }
  return false
}
