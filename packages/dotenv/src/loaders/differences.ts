import { type Statement, statements } from '../grammar.js'
import { showName, withLineFeeds } from '../text.js'
import { exportsSeveral, isContinued } from './common.js'
import { placesIn } from './table.js'

/** A line that dotenv takes as it is typed, and another loader would not. */
export interface Difference {
  name: string
  /** Starts with "SOURCE line N: ", and holds no value. */
  message: string
  /** Whether reading the file with another loader helps. */
  isExpandable: boolean
}

function whatDiffers(text: string, statement: Statement, expandsSingleQuotes: boolean): string | undefined {
  const { raw = '' } = statement.assignment ?? {}
  if (exportsSeveral(text, statement)) return 'has more assignments on its line'
  if (isContinued(text, statement)) return 'ends in a backslash that continues the line'
  if (raw[0] === "'" && !expandsSingleQuotes) return undefined
  if (/(?<!\\)\$\(.*\)/s.test(raw)) return 'has a $(command)'
  if (/(?<!\\)\$[{\w]/.test(raw)) return 'has a $ that refers to another variable'
  if (raw.includes('\\$')) return 'has an escaped dollar sign, \\$'
  if (raw[0] === '"' && raw.slice(1, -1).includes('\\"')) return 'has an escaped quote, \\"'
  return raw[0] === '"' && /\\[\\t]/.test(raw) ? 'has an escape, \\\\ or \\t' : undefined
}

/** The lines of a dotenv file that mean more to other loaders. Some of those expand even what is in single quotes. */
export function differences(typed: string, source: string, expandsSingleQuotes = false): Difference[] {
  const text = withLineFeeds(typed)
  const placeOf = placesIn(text, source)
  const found: Difference[] = []
  for (const statement of statements(text)) {
    const { name, value } = statement.assignment ?? {}
    if (name === undefined) continue
    const how = whatDiffers(text, statement, expandsSingleQuotes)
    const what = how ?? (value?.startsWith('op://') ? 'is a 1Password reference' : undefined)
    if (what)
      found.push({ name, message: `${placeOf(statement.start)}: ${showName(name)} ${what}`, isExpandable: !!how })
  }
  return found
}
