import { linesOf } from './text.js'

// Adds and removes whole lines in YAML of block style, so that all else stays as its authors wrote it.

const BOM = '\xef\xbb\xbf'

const isContent = (line: string) => !/^\s*(?:#|$)|^(?:---|%)/.test(line)
const indentOf = (line: string) => line.search(/\S/)
const isItem = (line: string) => /^\s*-\s/.test(line)
const keyOf = (line: string) => /^\s*(["']?)([^\s"'#:{[]+)\1\s*:(?=\s|$)/.exec(line)?.[2]

function open(text: string) {
  const mark = text.startsWith(BOM) ? BOM : ''
  const lines = linesOf(text.slice(mark.length))
  return { lines, newline: text.includes('\r\n') ? '\r\n' : '\n', close: () => mark + lines.join('') }
}

/** The numbers of the lines that belong to the one at `parent`, or with -1 to the document. */
function inside(lines: readonly string[], parent: number): number[] {
  const head = lines[parent]
  const found: number[] = []
  for (const [at, line] of lines.entries()) {
    if (at <= parent || !isContent(line)) continue
    // A list may stand level with its key.
    const reach = indentOf(line) + Number(isItem(line) && !isItem(head ?? ''))
    if (head !== undefined && reach <= indentOf(head)) break
    found.push(at)
  }
  return found
}

/** Puts an entry first under these keys, and adds those that are missing. Undefined if the text is of another style. */
export function withEntry(text: string, keys: readonly string[], entry: readonly string[]): string | undefined {
  const { lines, newline, close } = open(text)
  if (text.includes('\0') || /^\.\.\.|\r(?!\n)/m.test(text)) return undefined
  if (lines.length > 0 && !text.endsWith('\n')) lines.push(lines.pop() + newline)
  let parent = -1
  for (let depth = 0; ; depth++) {
    const children = inside(lines, parent).map((at) => ({ at, line: lines[at] as string }))
    const first = children[0]?.line
    const indent = first ? indentOf(first) : parent < 0 ? 0 : indentOf(lines[parent] as string) + 2
    const level = children.filter(({ line }) => indentOf(line) === indent)
    const wantsList = depth === keys.length && isItem(entry[0] ?? '')
    if (first && (wantsList ? !isItem(first) : !keyOf(first))) return undefined
    const found = level.find(({ line }) => depth < keys.length && keyOf(line) === keys[depth])
    if (!found) {
      // A key of our own would hide one that is merged in.
      if (depth < keys.length && level.some(({ line }) => keyOf(line) === '<<')) return undefined
      const missing = keys.slice(depth).map((key, index) => `${'  '.repeat(index)}${key}:`)
      const added = [...missing, ...entry.map((line) => '  '.repeat(missing.length) + line)]
      lines.splice(
        parent < 0 ? lines.length : parent + 1,
        0,
        ...added.map((line) => ' '.repeat(indent) + line + newline),
      )
      return close()
    }
    const line = found.line.replace(/:\s*(?:\[\]|\{\})/, ':')
    if (!/^[^:]*:\s*(?:#.*)?$/.test(line.trimEnd())) return undefined
    lines[found.at] = line
    parent = found.at
  }
}

/** Removes the entry whose first line ends in `comment`, and the keys that held nothing else. A list stays, empty. */
export function withoutEntry(text: string, comment: string): string {
  const { lines, close } = open(text)
  let at = lines.findIndex((line) => line.trimEnd().endsWith(comment))
  while (at >= 0) {
    const entry = at
    const parent = lines.findLastIndex((line, index) => isContent(line) && inside(lines, index).includes(entry))
    const [removed = ''] = lines.splice(at, (inside(lines, at).at(-1) ?? at) - at + 1)
    if (parent < 0 || inside(lines, parent).length > 0) break
    if (isItem(removed)) lines[parent] = (lines[parent] as string).replace(':', ': []')
    at = isItem(removed) ? -1 : parent
  }
  return close()
}
