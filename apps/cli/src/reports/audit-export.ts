import { withoutControls } from '../ui/text.js'

const COLUMNS = ['id', 'time', 'actor', 'standing', 'fingerprint', 'action', 'environment', 'address', 'detail']

/** A spreadsheet runs a cell that starts like a formula, and reads `007` or `1-2` as a number, even in quotes. */
const NOT_TEXT = /^\s*[=+\-@＝＋－＠']|^[\s(.$]*\d[\d\s.,:/e+\-%)]*$|^(true|false)$/i
const WORDS = new Set(['actor', 'environment', 'detail'])

function cell(column: string, value: unknown): string {
  const text = withoutControls(String(value ?? '').replace(/[\r\n\t]/g, ' '))
  const needsMark = WORDS.has(column) ? NOT_TEXT.test(text) : /^\s*[=+\-@]/.test(text)
  return `"${needsMark ? "'" : ''}${text.replaceAll('"', '""')}"`
}

/** What each format starts with, and its line for an entry. */
export const AUDIT_FORMATS = {
  jsonl: { head: '', line: (entry: object) => `${withoutControls(JSON.stringify(entry))}\n` },
  csv: {
    // Without the byte order mark, Excel reads UTF-8 in a legacy code page.
    head: `\uFEFF${COLUMNS.join()}\r\n`,
    line: (entry: object) => `${COLUMNS.map((column) => cell(column, Reflect.get(entry, column))).join()}\r\n`,
  },
}
