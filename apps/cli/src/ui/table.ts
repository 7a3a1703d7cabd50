import { isatty } from 'node:tty'
import { print } from './output.js'
import { paint, type Style } from './style.js'
import { printable } from './text.js'

export type Cell = string | { text: string; tone: 'good' | 'bad' | 'warn' | 'dim' }

const GAP = 2

function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length
  const {
    default: stringWidth,
  }: typeof import('string-width', { with: { 'resolution-mode': 'import' }}) = require('string-width')
  return stringWidth(text)
}

function measure(raw: string, style?: Style) {
  const text = printable(raw)
  return { width: widthOf(text), shown: style ? paint(1, style, text) : text }
}

const textOf = (cell: Cell) => (typeof cell === 'string' ? cell : cell.text)

/** Aligned under headings on a terminal; tab-separated with no headings elsewhere. A row is always one line. */
export function printTable(headings: string[], rows: Cell[][]): void {
  if (!isatty(1)) {
    print(rows.map((row) => `${row.map((cell) => printable(textOf(cell))).join('\t')}\n`).join(''))
    return
  }
  const lines = [
    headings.map((heading) => measure(heading, 'bold')),
    ...rows.map((row) => row.map((cell) => (typeof cell === 'string' ? measure(cell) : measure(cell.text, cell.tone)))),
  ]
  const widths: number[] = []
  for (const line of lines) {
    for (const [column, { width }] of line.entries()) widths[column] = Math.max(widths[column] ?? 0, width)
  }
  const aligned = lines.map((line) =>
    line.map(({ shown, width }, column) => shown + ' '.repeat((widths[column] as number) - width + GAP)).join(''),
  )
  print(aligned.map((line) => `${line.trimEnd()}\n`).join(''))
}
