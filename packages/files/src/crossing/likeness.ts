/** A file's lines, and its words that look generated, each as one number: a hash, and below it the length. */
export interface Prints {
  lines: number[]
  keys: number[]
}

const LENGTHS = 4096
/** Less than this in common is chance. */
const FEWEST_BYTES = 8
const SHORTEST_KEY = 20
/** Less than this may be a word or a setting that any file could have. */
const TELLING_BYTES = 32

function printOf(text: string): number {
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return (hash >>> 0) * LENGTHS + Math.min(text.length, LENGTHS - 1)
}

/** JSON writes a line break as \n. Without the marks and NULs, UTF-16 reads much as UTF-8 does. */
const textOf = (bytes: Buffer) =>
  bytes
    .toString('latin1')
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '')
    .replaceAll('\\n', '\n')

const saysSomething = (text: string) => /[a-z\d\x80-\xff]/i.test(text)

/** Nothing, or only a little punctuation, such as `{}`. */
export const isTrivial = (bytes: Buffer): boolean => bytes.length <= 8 && !saysSomething(textOf(bytes))

/** Commas and braces end a line too, so that JSON gives the same parts however it is laid out. */
export function printsOf(bytes: Buffer): Prints {
  const text = textOf(bytes)
  const lines = text.split(/[\r\n,{}]/).map((line) => line.replace(/[ \t]/g, ''))
  const words = text.split(/[^\w+/-]/).filter((word) => word.length >= SHORTEST_KEY)
  return {
    // The armour of PEM is the same in every key.
    lines: [...new Set(lines.filter((line) => saysSomething(line) && !line.startsWith('-----')).map(printOf))],
    keys: [...new Set(words.filter((word) => /\d/.test(word) && /[a-z]/i.test(word)).map(printOf))],
  }
}

/** All that a file may have taken from another. A line may have become a word of a longer one. */
export function partsOf(bytes: Buffer, { lines, keys }: Prints): Set<number> {
  return new Set([...lines, ...keys, ...textOf(bytes).split(/\s+/).map(printOf)])
}

const lengthOf = (prints: readonly number[]) => prints.reduce((sum, print) => sum + (print % LENGTHS), 0)

/** Whether the lines that a file shares with another are long enough, or most of its own `lines`, to tell of a copy. */
export function isTelling(shared: readonly number[], lines: readonly number[]): boolean {
  const length = lengthOf(shared)
  return length >= TELLING_BYTES || length > lengthOf(lines) / 2
}

/** The share, by length, of these prints that is among `parts`, leaving aside those that are `common`. */
export function shareOf(prints: readonly number[], parts: ReadonlySet<number>, isCommon: (print: number) => boolean) {
  let [all, shared] = [0, 0]
  for (const print of prints) {
    if (isCommon(print)) continue
    all += print % LENGTHS
    if (parts.has(print)) shared += print % LENGTHS
  }
  return shared < FEWEST_BYTES ? 0 : shared / all
}
