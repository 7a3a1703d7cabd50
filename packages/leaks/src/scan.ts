import { closeSync, lstatSync, openSync, readlinkSync, readSync, realpathSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { fileError, systemCode } from '@coffret/base'
import { git, PIECE_BYTES, type Place, readBlobs, topOf } from './git.js'
import { withoutSecrets } from './redact.js'
import { Search, type Traces } from './search.js'
import { isLongEnough } from './secret-forms.js'

export interface Secret {
  name: string
  value: string
}

export interface Finding<S = Secret> {
  /** From `cwd`, with forward slashes. */
  file: string
  line: number
  /** Absent for a Coffret token. */
  secret?: S | undefined
}

export interface ScanResult<S = Secret> {
  findings: Finding<S>[]
  /** How many files were read. */
  files: number
  /** The secrets that are too short or too commonplace to look for. */
  skipped: S[]
}

/** Their headers name members and environments, and the rest is ciphertext. */
const VAULT_RECORD = /(?:^|\/)(?:objects|refs)\/(?:access|requests|versions\/[^/]+)\/[0-9a-f]{64}$/
const SUBMODULE = '160000'
/** Settings that are in every source tree, whatever a vault holds. */
const COMMONPLACE =
  /^(?:development|production|staging|testing|preview|default|enabled|disabled|verbose|warning|(?:[a-z]+:\/\/)?(?:localhost|127\.0\.0\.1|0\.0\.0\.0)(?::\d+)?\/?)$/i

const isSearchable = ({ value }: Secret) => isLongEnough(value) && !COMMONPLACE.test(value.trim())

// Paths are kept as Latin-1, byte for byte, since they need not be UTF-8.
const fields = (output: Buffer) => output.toString('latin1').split('\0').slice(0, -1)
const bytesOf = (path: string) => Buffer.from(path, 'latin1')

function* readPieces(path: Buffer): Generator<Buffer> {
  let descriptor: number | undefined
  try {
    const stats = lstatSync(path)
    // git stores a link's text, not what it points at.
    if (stats.isSymbolicLink()) yield readlinkSync(path, 'buffer')
    if (!stats.isFile()) return
    descriptor = openSync(path, 'r')
    for (let left = stats.size; left > 0; ) {
      const piece = Buffer.allocUnsafe(Math.min(left, PIECE_BYTES))
      const length = readSync(descriptor, piece)
      yield piece.subarray(0, length)
      left = length === 0 ? 0 : left - length
    }
  } catch (error) {
    // A tracked file may have been deleted, or left out of a sparse checkout.
    if (!['ENOENT', 'ENOTDIR'].includes(systemCode(error) ?? '')) throw fileError(error, 'read', path.toString())
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

type Files = AsyncGenerator<[path: string, pieces: Iterable<Buffer> | AsyncIterable<Buffer>]>

async function* trackedFiles(place: Place, top: string): Files {
  const paths = new Set(fields(git(place, 'ls-files', '-z', '--full-name', '--', ':/')))
  const folder = Buffer.from(top + sep)
  for (const path of paths)
    if (!VAULT_RECORD.test(path)) yield [path, readPieces(Buffer.concat([folder, bytesOf(path)]))]
}

async function* stagedFiles(place: Place): Files {
  const options = ['--raw', '-z', '--no-abbrev', '--no-renames', '--no-relative', '--diff-filter=AMT']
  const listed = fields(git(place, 'diff', '--cached', ...options))
  const staged = listed.flatMap((change, index) => {
    const [, mode, , id = ''] = change.split(' ')
    const path = listed[index + 1] ?? ''
    return index % 2 === 1 || mode === SUBMODULE || VAULT_RECORD.test(path) ? [] : { path, id }
  })
  let index = 0
  for await (const pieces of readBlobs(
    place,
    staged.map(({ id }) => id),
  )) {
    yield [staged[index++]?.path ?? '', pieces]
  }
}

/**
 * Finds secrets, plain or encoded, and Coffret tokens, in the whole repository: in its tracked files as they are in
 * the work tree or, with `staged`, in the content of the files that the next commit would add or change.
 */
export async function scanRepository<S extends Secret>(
  secrets: readonly S[],
  { staged = false, ...place }: Place & { staged?: boolean | undefined } = {},
): Promise<ScanResult<S>> {
  const traces = secrets.filter(isSearchable).map((secret) => ({ values: [secret.value], secret }))
  const { findings, files } = await scanFor(traces, { staged, ...place })
  return {
    findings: findings.map((finding) => ({ ...finding, secret: finding.secret?.secret })),
    files,
    skipped: secrets.filter((secret) => !isSearchable(secret)),
  }
}

/** The same for a caller that has decided for itself what is worth looking for. */
export async function scanFor<S extends Traces>(
  secrets: readonly S[],
  { staged, ...place }: Place & { staged?: boolean | undefined },
): Promise<Omit<ScanResult<S>, 'skipped'>> {
  const top = topOf(place)
  const here = realpathSync.native(place.cwd ?? '.')
  const search = new Search(secrets)
  const result = { findings: [] as Finding<S>[], files: 0 }

  // A file's own name may hold a secret.
  async function shown(path: string): Promise<string> {
    const file = relative(here, join(top, bytesOf(path).toString())).replaceAll(sep, '/')
    const hits = await search.find([Buffer.from(file)])
    const inName = hits.flatMap(({ secret }) => (secret ? [...secret.values, ...(secret.file?.parts ?? [])] : []))
    return inName.length > 0 ? withoutSecrets(file, inName) : file
  }

  for await (const [path, pieces] of staged ? stagedFiles(place) : trackedFiles(place, top)) {
    result.files++
    const hits = await search.find(pieces)
    const file = hits.length > 0 ? await shown(path) : ''
    for (const hit of hits) result.findings.push({ file, ...hit })
  }
  return result
}
