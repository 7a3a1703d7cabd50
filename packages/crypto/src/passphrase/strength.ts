import { randomInt } from 'node:crypto'
import { CoffretError } from '@coffret/base'
import { loadZxcvbn } from '../../lazy/zxcvbn.cjs'
import { normalise } from './kdf.js'

const MIN_CHARACTERS = 16
const MAX_CHARACTERS = 1024
/** zxcvbn takes seconds over a long text, and a strong one is strong well before this. */
const JUDGED_CHARACTERS = 100
/** What zxcvbn makes of five unrelated words, or of sixteen random characters. */
const MIN_BITS = 52

/** zxcvbn knows words and no phrases, so it is told of the stock examples. */
const EXAMPLES = [
  'coffret',
  'passphrase',
  'secret',
  'correcthorsebatterystaple',
  'thequickbrownfoxjumpsoverthelazydog',
  'loremipsumdolorsitamet',
]

const CAUSES: Record<string, string> = {
  repeat: 'it repeats itself',
  spatial: 'it follows the keyboard',
  sequence: 'it follows the alphabet or a count',
  wordSequence: 'it follows the alphabet or a count',
}

// No c, l, q or y, which are easily misread or misheard.
const CONSONANTS = 'bdfghjkmnprstvwxz'
const VOWELS = 'aeiou'

/** Six made-up words such as `bakor-timuz-…`: 101 bits. */
export function generatePassphrase(): string {
  const pick = (letters: string) => letters.charAt(randomInt(letters.length))
  const word = () => [CONSONANTS, VOWELS, CONSONANTS, VOWELS, CONSONANTS].map(pick).join('')
  return Array.from({ length: 6 }, word).join('-')
}

/**
 * Throws `invalid` for a new passphrase that would not stand offline guessing, by zxcvbn's estimate. That knows common
 * passwords and English words, but not quotations; a generated passphrase is safer.
 */
export function checkPassphrase(passphrase: string): void {
  const weakness = weaknessOf([...normalise(passphrase)])
  if (!weakness) return
  const hint = 'Use a generated passphrase, or six unrelated words: whoever has the public key can guess without limit.'
  throw new CoffretError('invalid', `the passphrase ${weakness}`, hint)
}

let zxcvbn: ReturnType<typeof loadZxcvbn> | undefined

function estimate(text: string) {
  zxcvbn ??= loadZxcvbn()
  return zxcvbn.check(text, EXAMPLES)
}

function weaknessOf(characters: string[]): string | undefined {
  if (characters.length < MIN_CHARACTERS) return `is shorter than ${MIN_CHARACTERS} characters`
  if (characters.length > MAX_CHARACTERS) return `is longer than ${MAX_CHARACTERS} characters`
  // zxcvbn prices each separator and each run of one letter as a secret of its own.
  // So it gets the words without them: run together, and one by one.
  const text = characters.slice(0, JUDGED_CHARACTERS).join('')
  const words = text
    .split(/(?<=\p{Ll}{3})[ ,.:;_-]+| +/u)
    .map((word) => word.toLowerCase().replace(/(.)\1{2,}/gu, '$1'))
  const { guesses, sequence } = estimate(words.join(''))
  const apart = [...new Set(words)].reduce((bits, word) => bits + Math.log2(estimate(word).guesses), 0)
  if (Math.min(Math.log2(guesses), apart) >= MIN_BITS) return undefined
  const [longest] = sequence.toSorted((a, b) => b.token.length - a.token.length)
  return `is too easy to guess: ${CAUSES[longest?.pattern ?? ''] ?? 'it has too few uncommon words'}`
}
