import { existsSync, realpathSync, statSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { CoffretError, decodeText, fileError, hasCode, readBounded, writeAtomically } from '@coffret/base'
import { ifPossible } from '@coffret/base/internal'
import { type Document, type FileFormat, parse, read, write } from '@coffret/dotenv'
import type { Context } from '@coffret/project'
import { isTrackedLink, plaintextWarning, refuseStrayLink } from '@coffret/project/checkout'
import { ForeignProject, type Source } from '@coffret/project/variables'
import { LIMITS } from '@coffret/vault/internal'
import { print, say, warn } from '../ui/output.js'
import { readStdin } from '../ui/prompt.js'

/** An environment at its limit, saved as UTF-16 or with escapes. */
const LARGEST_FILE = LIMITS.environmentBytes * 3

const tooLarge = (source: string) =>
  new CoffretError(
    'invalid',
    `${source} is far over the limit of 16 MiB an environment`,
    'Check that it is the right file.',
  )

function readFile(path: string): Buffer {
  const bytes = readBounded(path, LARGEST_FILE)
  if (!bytes) throw tooLarge(path)
  return bytes
}

export interface Plaintext {
  path: string
  /** What messages call it. */
  source: string
  text: string
}

/** The text of a file, or of standard input for `-`. */
export async function readPlaintext(path: string): Promise<Plaintext> {
  const source = path === '-' ? 'standard input' : path
  let bytes: Buffer
  try {
    bytes = path === '-' ? await readStdin(LARGEST_FILE) : readFile(path)
  } catch (error) {
    throw hasCode(error, 'invalid') ? tooLarge(source) : fileError(error, 'read', path)
  }
  return { path, source, text: decodeText(bytes, source, warn) }
}

/** Passes on the parser's warnings. */
export function variablesIn({ source, text }: Plaintext, format?: FileFormat): Document {
  const document = read(text, { source, format, mostVariables: LIMITS.variables })
  for (const warning of document.warnings) warn(warning)
  return document
}

export const readVariables = async (path: string, format?: FileFormat): Promise<Document> =>
  variablesIn(await readPlaintext(path), format)

export function warnIfInGit(context: Context, path: string): void {
  const warning = path === '-' ? undefined : plaintextWarning(context, path)
  if (warning) warn(warning)
}

/** Writes values to a file that only its owner can read. A harmless link is followed, and a device or a pipe is written to. */
export function writePlaintext(context: Context, path: string, text: string): void {
  // Node would take the name of a Windows device for a file's, and leave the values in one that is hard to delete.
  if (process.platform === 'win32' && /^(nul|con)$/i.test(path)) {
    if (/^con$/i.test(path)) print(text)
    return
  }
  if (isTrackedLink(context, path)) {
    const hint = 'Whoever committed it chose where it leads. Name the real file, or remove the link.'
    throw new CoffretError('failure', `${path} is a link that git tracks, so nothing was written`, hint)
  }
  refuseStrayLink(context, path)
  let target = path
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      writeFileSync(path, text)
      return
    }
    if (existsSync(path)) target = realpathSync.native(path)
    writeAtomically(target, text)
  } catch (error) {
    throw fileError(error, 'write', path)
  }
  warnIfInGit(context, target)
}

const variablesOfFile = (path: string): Record<string, string> =>
  statSync(path, { throwIfNoEntry: false })?.isFile() ? parse(readFile(path)) : {}

/** What to write to `path` in place of `text`: the .env of a vaultdotenv project must not lose its key. */
export async function withKeyKept(
  source: Source,
  path: string,
  text: string,
  variables: ReadonlyMap<string, { value: string }>,
): Promise<string> {
  if (source instanceof ForeignProject) {
    return (await import('@coffret/project/migrate')).keepingVaultKey(source, path, text, variables)
  }
  // A project of ours may have been started beside one that still needs its key.
  const held = (basename(path) === '.env' && ifPossible(() => variablesOfFile(path))) || {}
  if (!held.VAULT_KEY?.startsWith('vk_')) return text
  const kept = ['VAULT_KEY', 'VAULT_DEVICE_SECRET', 'VAULT_URL'].flatMap((name) => {
    const value = held[name]
    return value && !variables.has(name) ? { name, value } : []
  })
  return write(kept, 'dotenv') + text
}

/** The variables of an existing file whose values would go if it were replaced by these. */
export function namesThatDiffer(path: string, variables: ReadonlyMap<string, { value: string }>): string[] {
  const held = Object.entries(variablesOfFile(path))
  return held.filter(([name, value]) => variables.get(name)?.value !== value).map(([name]) => name)
}

/** Writes a file that holds no secret, such as one made from the schema. */
export function writeGenerated(path: string, text: string): void {
  if (path === '-') {
    print(text)
    return
  }
  refuseStrayLink({ cwd: process.cwd() }, path)
  writeAtomically(path, text, { mode: 0o644 })
  say(`Wrote ${path}.`)
}
