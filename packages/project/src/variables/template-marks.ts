// A .env file cannot say that a value is a template, so a comment does.
import { sha256 } from '@coffret/crypto'
import type { Entry } from '@coffret/dotenv'
import type { Variable } from '@coffret/vault/internal'
import type { Resolved } from './compose.js'

export const MARK = '# coffret:template'

const INLINE = /^# coffret:template(?:\s+(?=#)|\s*$)/
const ABOVE = /^# coffret:template (.+?) ([0-9a-f]{8}) (".*")[ \t]*\n/gm

const digestOf = (value: string) => sha256(value).slice(0, 8)

/** A literal must stay literal, whatever its comments say. */
const unmarked = ({ name, value, above, inline }: Omit<Variable, 'template'>): Entry => ({
  name,
  value,
  above: above?.replace(ABOVE, ''),
  inline: inline?.replace(/^(# coffret:template(\s+(?=#)|\s*$))+/, '') || undefined,
})

/** For an editor: a template shows its text, and the mark stays on its line. */
export function markedForEditing(variable: Variable): Entry {
  const entry = unmarked(variable)
  return variable.template ? { ...entry, inline: `${MARK} ${entry.inline ?? ''}`.trim() } : entry
}

/** For a file that an app may read: a template shows its result, and the line above has its text. */
export function markedForApps(variable: Resolved): Entry {
  const entry = unmarked(variable)
  if (variable.template === undefined) return entry
  // These two end a line for some readers, and JSON leaves them as they are.
  const text = JSON.stringify(variable.template).replace(
    /[\u2028\u2029]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16)}`,
  )
  return { ...entry, above: `${entry.above ?? ''}${MARK} ${entry.name} ${digestOf(entry.value)} ${text}\n` }
}

function textIn(json: string): string | undefined {
  try {
    return JSON.parse(json)
  } catch {
    return undefined
  }
}

/** The variables of a file, with those that carry a mark as templates again. */
export function withTemplates(entries: readonly Entry[], warn: (message: string) => void): Variable[] {
  return entries.map((entry) => {
    if (!entry.above?.includes(MARK) && !entry.inline?.includes(MARK)) return entry
    const plain = unmarked(entry)
    if (INLINE.test(entry.inline ?? '')) return { ...plain, template: true }
    const [, , digest, json] = [...(entry.above ?? '').matchAll(ABOVE)].find(([, name]) => name === entry.name) ?? []
    if (json === undefined) return plain
    const text = digest === digestOf(entry.value) ? textIn(json) : undefined
    if (text !== undefined) return { ...plain, value: text, template: true }
    warn(`${entry.name} was edited in the file, so its value is taken, and not the template in the comment above it`)
    return plain
  })
}
