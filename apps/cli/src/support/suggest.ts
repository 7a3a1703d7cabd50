/** Edits between two words, where swapping two neighbouring letters counts as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)]
  const at = (row: number, column: number) => rows[row]?.[column] ?? Number.POSITIVE_INFINITY
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    rows.push(row)
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : i + j
      row.push(
        Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1), swapped),
      )
    }
  }
  return at(a.length, b.length)
}

/** Pairs that undo each other. A word with `un` or `no-` before it is the opposite of that word as well. */
const OPPOSITES = [
  ['login', 'logout'],
  ['push', 'pull'],
  ['import', 'export'],
  ['encrypt', 'decrypt'],
  ['enable', 'disable'],
  ['add', 'remove'],
  ['create', 'delete'],
  ['grant', 'revoke'],
  ['invoke', 'revoke'],
  ['approve', 'revoke'],
]

function areOpposite(a: string, b: string): boolean {
  const negates = (one: string, other: string) => one !== other && one.replace(/^(un|de|no)-?/, '') === other
  return negates(a, b) || negates(b, a) || OPPOSITES.some((pair) => a !== b && pair.includes(a) && pair.includes(b))
}

/** The candidate that a mistyped word most likely stands for, if any is close. Never one that does the opposite. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  if (word.length > 64) return undefined
  const typed = word.toLowerCase()
  const ranked = candidates.map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
  const [best] = ranked.sort((a, b) => a.edits - b.edits)
  if (!best || best.edits > (word.length > 4 ? 2 : 1)) return undefined
  // A word that is as near to the opposite may be a slip for either.
  const opposites = [...OPPOSITES.flat(), ...candidates, typed].filter((each) => areOpposite(each, best.candidate))
  return opposites.some((each) => distance(typed, each) <= best.edits) ? undefined : best.candidate
}
