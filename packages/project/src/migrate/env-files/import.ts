// What `coffret import` has to know of one file: how its loader reads it, and what must not become a value.
import { basename, dirname, relative, resolve, sep } from 'node:path'
import { differences, type LoaderName } from '@coffret/dotenv/loaders'
import type { AccessLog, Environment, Variable } from '@coffret/vault/internal'
import { below } from '../../backend-url.js'
import type { Context } from '../../context.js'
import { isCiphertext } from '../../variables/ciphertext.js'
import { withoutKeys } from '../../variables/compose.js'
import { type Detected, detect } from './detect.js'
import { expect, type View } from './expected.js'
import { standardMode } from './find.js'
import { Drafts } from './layers.js'
import { danglingIn, listed, omissionsIn } from './notes.js'
import { isDotenvxKey, openFile } from './open.js'

const MOST_LINES = 100
const EXPAND_SINGLE_QUOTES = /^(next|vite|dotenv-expand|python)/

export interface Imported {
  /** `-` for standard input. */
  path: string
  source: string
  text: string
}

/** The loader of the file's folder. Whoever asks for expansion does not mean one that expands nothing. */
function readerFor({ cwd }: Context, path: string, named?: string): Detected {
  const folder = path === '-' ? cwd : dirname(resolve(cwd, path))
  const isInside = below(cwd, folder) !== undefined
  const detected = detect(isInside ? cwd : folder, isInside ? relative(cwd, folder).replaceAll(sep, '/') : '', named)
  const loader: LoaderName = !named && ['dotenv', 'node'].includes(detected.loader) ? 'common' : detected.loader
  return { ...detected, loader }
}

/** The lines that another loader reads differently, and the loader that `--expand` would follow, if that helps. */
export function reviewImport(context: Context, { path, source, text }: Imported, variables: readonly Variable[]) {
  const { loader } = readerFor(context, path)
  const marked = new Set(variables.filter(({ template }) => template).map(({ name }) => name))
  const found = differences(text, source, EXPAND_SINGLE_QUOTES.test(loader)).filter(({ name }) => !marked.has(name))
  const lines = found
    .slice(0, MOST_LINES)
    .map(({ message, isExpandable }) =>
      isExpandable ? message : `${message}, which stays as text; \`coffret run -- op run -- COMMAND\` looks it up`,
    )
  if (found.length > MOST_LINES) lines.push(`${source}: ${found.length - MOST_LINES} more such lines`)
  return { lines, loader: found.some(({ isExpandable }) => isExpandable) ? loader : undefined }
}

/** A file's variables as its loader gives them, with references as templates. `held` is what it may refer to besides. */
export function expandFile(
  context: Context,
  { path, source, text }: Imported,
  {
    loader,
    held,
    target,
  }: { loader: string | undefined; target: Environment; held: Iterable<readonly [string, string]> },
): { variables: Variable[]; loader: string } {
  const reader = readerFor(context, path, loader)
  const { warn } = context
  const file = openFile({ path: source, folder: '', mode: undefined, isLocal: false }, text, reader.loader, { warn })
  const view: View = { layer: '', names: [''], files: [file], own: [file], reader }
  const expected = expect(view, new Map([...Object.entries(withoutKeys(context.env)), ...held]))
  const drafts = new Drafts()
  drafts.fit(view, expected)
  for (const { what, why } of omissionsIn(expected, target)) warn(`${what} is left out: ${why}`)
  for (const note of danglingIn(expected, reader.loader)) warn(note)
  const variables = [...drafts.at('', '').cells.values()].map((each) => {
    const marked = file.annotated.get(each.name)
    return marked?.template ? marked : each
  })
  return { variables, loader: reader.loader }
}

/** Leaves out dotenvx's keys, SOPS's own notes, and whatever either has encrypted. */
export function withoutSealed(variables: readonly Variable[], warn: Context['warn']): Variable[] {
  const keys = variables.filter(({ name }) => isDotenvxKey(name))
  const sealed = variables.filter(({ value }) => isCiphertext(value))
  const isSops = sealed.some(({ value }) => value.startsWith('ENC['))
  const isNote = (name: string) => isSops && name.startsWith('sops_')
  const rest = variables.filter(({ name, value }) => !isDotenvxKey(name) && !isCiphertext(value) && !isNote(name))
  if (sealed.length > 0) {
    const names = listed(sealed.map(({ name }) => name).filter((name) => !isNote(name)))
    const problem = `${names}: still encrypted by ${isSops ? 'SOPS' : 'dotenvx'}`
    const hint = `\`coffret migrate ${isSops ? 'sops' : 'dotenvx'}\` has the file decrypted.`
    warn(`${problem}, and so left out. ${hint}`)
  }
  if (keys.length > 0)
    warn(`${listed(keys.map(({ name }) => name))}: left out, as dotenvx's keys are not variables of the app`)
  return rest
}

/** The environment that a file's name suggests, if that is not the target. */
export function misplacement(
  path: string,
  target: Environment,
  log: AccessLog,
): { name: string; exists: boolean } | undefined {
  const words = basename(path).split(/[._]/)
  const known = (word: string) => log.environments.find(({ name }) => name === word)?.name ?? standardMode(word)
  const suggested = words.flatMap((word) => known(word) ?? word.split('-').flatMap((part) => standardMode(part) ?? []))
  const [name] = suggested
  const isMeant = (each: string) =>
    [target.name, standardMode(target.name)].includes(each) || (target.personal && each === 'development')
  if (name === undefined || suggested.some(isMeant) || words.includes(target.name)) return undefined
  return { name, exists: log.environments.some((each) => each.name === name) }
}
