import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { repository } from '../../../../test/support'

const { COMMANDS } = createRequire(import.meta.url)('../../dist/cli.cjs')

/** Stands for a part of a message that is filled in when it is shown. */
const FILLED = '…'

const sources = ['apps', 'packages']
  .flatMap((group) => readdirSync(join(repository, group)).map((name) => join(repository, group, name, 'src')))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((path) => /\.(ts|py)$/.test(path))

/** The commands that strings name in backticks or after "as in:", and those given to `commandAt`. */
function namedIn(source) {
  const text = source.replace(/\$\{[^{}`]*\}/g, FILLED)
  const quoted = /(?:\\`|(?<=['"].*)`|as(?: in)?: )coffret ([^`'"\\\n]+)|commandAt\([\w.]+, `([^`\n]+)/g
  return Array.from(text.matchAll(quoted), ([, line, atLayer]) => line ?? atLayer)
}

const spellings = ({ flags, baseFlags }) =>
  Object.entries({ ...baseFlags, ...flags }).flatMap(([name, { char, allowNo }]) => [
    `--${name}`,
    ...(char ? [`-${char}`] : []),
    ...(allowNo ? [`--no-${name}`] : []),
  ])

function faultIn(line) {
  const words = line.split(/ (?:--|\||&&)(?: |$)|[$)]/)[0].split(/[ …]/)
  const [first, second] = words
  if (['', 'COMMAND', '--help', '__library'].includes(first)) return undefined
  const id = [`${first}:${second}`, first].find((each) => each in COMMANDS)
  const isTopic = Object.keys(COMMANDS).some((each) => each.startsWith(`${first}:`))
  if (!id) return isTopic && !second ? undefined : 'no such command'
  // The flags after the program that these start are that program's.
  const own = ['run', 'dev'].includes(id) ? line.split(/ (?:--|node|npm)(?: |$)/)[0].split(/[ …]/) : words
  const known = ['--help', ...spellings(COMMANDS[id])]
  const unknown = own.find((word) => /^--?[a-z]/i.test(word) && !known.includes(word))
  return unknown && `no flag ${unknown}`
}

const faultsIn = (lines) => lines.filter(faultIn).map((line) => `coffret ${line}: ${faultIn(line)}`)

it('notices a command or a flag that does not exist', () => {
  const source = "warn('Run `coffret env make NAME`, `coffret list --every` or `coffret list --all -e NAME`.')"
  expect(faultsIn(namedIn(source))).toEqual([
    'coffret env make NAME: no such command',
    'coffret list --every: no flag --every',
  ])
})

it('names only commands and flags that exist, in messages and help', () => {
  const lines = sources.flatMap((path) => namedIn(readFileSync(path, 'utf8')))
  expect(lines.length).toBeGreaterThan(300)
  expect(faultsIn(lines)).toEqual([])
})

it('names only commands and flags that exist, in examples', () => {
  const lines = Object.values(COMMANDS).flatMap(({ examples }) => examples.map((each) => each.split('coffret ')[1]))
  expect(faultsIn(lines)).toEqual([])
})
