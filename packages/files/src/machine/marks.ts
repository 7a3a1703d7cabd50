import { appendFileSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { newerFormat } from '@coffret/base'
import { ifPossible, readIfPossible, writePrivate } from '@coffret/base/internal'

// The marks of all content that a folder has had from one environment, or was about to get. They outlast the
// environment's history and the right to read it. The file is only added to, so a torn line spoils no other.

const FORMAT = 1
const FILE = 'marks'

export function noteMarks(folder: string | undefined, marks: readonly string[]): void {
  if (folder === undefined || marks.length === 0) return
  const path = join(folder, FILE)
  ifPossible(() => {
    const known = new Set(marksIn(folder))
    const fresh = [...new Set(marks)].filter((mark) => !known.has(mark))
    if (fresh.length === 0) return
    if (!existsSync(path)) writePrivate(path, `coffret marks ${FORMAT}`, false)
    appendFileSync(path, `\n${fresh.join('\n')}`, { mode: 0o600 })
  })
}

export function marksIn(folder: string | undefined): string[] {
  if (folder === undefined) return []
  const path = join(folder, FILE)
  const [heading = '', ...marks] = String(readIfPossible(path) ?? '').split('\n')
  const format = Number(/^coffret marks (\d+)$/.exec(heading)?.[1])
  if (format > FORMAT) throw newerFormat(path, format, FORMAT)
  return marks
}
