import { parseArgs } from 'node:util'
import { BUILDS, MODE_FLAGS, OPTIMISERS, SERVERS } from './names/index.js'

/** A call of a framework that works in a mode, for which it would read .env.MODE. */
export interface ModeCall {
  /** As in `vite build`. */
  name: string
  mode: string
  /** By --mode, and not by the framework's habit. */
  isExplicit: boolean
  /** It takes requests, and so may write wherever its variables point. */
  serves: boolean
  /** It may do more than build or serve, or pick other values than the mode's in a way that cannot be followed. */
  isUnclear?: boolean
}

/** They work on the project's files alone, so another environment's values do no harm in them. */
const HARMLESS = new Set(
  `astro check, biome, cp, echo, esbuild, eslint, mkdir, mv, next lint, next-sitemap, oxlint, postcss, prettier,
  prisma generate, react-router typegen, rimraf, rm, rollup, sass, set, svelte-check, svelte-kit sync, tailwindcss,
  true, tsc, tsdown, tsgo, tsup, vue-tsc`.split(/,\s*/),
)

export const isHarmless = (program: string, args: readonly string[]): boolean =>
  (HARMLESS.has(program) || HARMLESS.has(`${program} ${args[0]}`)) && !args.some((word) => /^--on-?success/i.test(word))

/** The flags and the other words of a call. Only the flags in `valued` take the next word; each maps to its letter. */
export function parseCall(args: readonly string[], valued: Record<string, string>) {
  const options = Object.fromEntries(
    Object.entries(valued).map(([name, short]) => [name, { type: 'string' as const, ...(short && { short }) }]),
  )
  const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true })
  const end = tokens.find(({ kind }) => kind === 'option-terminator')?.index ?? args.length
  const flags = tokens.filter((token) => token.kind === 'option')
  const words = tokens.filter((token) => token.kind === 'positional').filter(({ index }) => index < end)
  /** The values of the flags with these names that stand before the word at `limit`. */
  const values = (names: string[], limit = end) =>
    flags.filter(({ name, index }) => names.includes(name) && index < limit).map(({ value }) => value ?? '')
  return { words, values, rest: args.slice(end + 1) }
}

/** What a shell, cmd.exe or npm-run-all fills in. */
const PLACEHOLDER = /^[$%{]/
const ALL_ARGUMENTS = /^(?:\$\{?[@*]|%\*)/
const TAKES_PATH = /^(?:-c|--(?:base|config|dist-dir|out-?dir|output-(?:dir|path)|public-url))$/i

/** As in `vite build "$@"`, where the shell may yet put in another mode. */
const hasUnseenFlags = (args: readonly string[]) =>
  args.some((word, at) => ALL_ARGUMENTS.test(word) || (PLACEHOLDER.test(word) && !TAKES_PATH.test(args[at - 1] ?? '')))

const entryOf = <T>(table: Record<string, T>, name: string) => (Object.hasOwn(table, name) ? table[name] : undefined)

export function modeCallOf(program: string, args: readonly string[]): ModeCall | undefined {
  const { words, values } = parseCall(args, {
    mode: 'm',
    'env-mode': '',
    config: 'c',
    logLevel: 'l',
    base: '',
    port: '',
  })
  if (values(['help', 'h', 'version']).length > 0 || isHarmless(program, args)) return undefined
  const verb = words[0]?.value ?? ''
  const name = `${program} ${verb}`.trim()
  if (entryOf(SERVERS, program)?.includes(verb)) return { name, mode: 'production', isExplicit: false, serves: true }

  const flag = entryOf(MODE_FLAGS, program)
  const named = flag && values([flag]).at(-1)
  const optimises = OPTIMISERS.includes(program)
  const builds = entryOf(BUILDS, program)?.includes(verb)
  const mode = named || (optimises && values(['mode']).at(-1)) || (builds && 'production')
  if (!mode) return undefined
  // webpack builds unless it is told to serve, and rsbuild serves unless it is told to build.
  const isServer = program === 'webpack' ? words.some(({ value }) => /^s(?:erver?)?$/.test(value)) : !builds
  const unread = ['dev', 'dotenv', 'envName', ...(flag || optimises ? [] : ['mode'])]
  const isTestOrMigration = /^(?:test:|db$)/.test(verb)
  const isUnclear = isTestOrMigration || hasUnseenFlags(args) || values(unread).length > 0
  return { name, mode, isExplicit: !!named, serves: !named && isServer, isUnclear }
}
