import { join } from 'node:path'
import { CoffretError, decodeText, newerFormat, parseJson, readIfPresent, writeAtomically } from '@coffret/base'

export const PROJECT_FILE = 'coffret.json'
export const DEFAULT_FOLDER = '.coffret'
export const DEFAULT_BACKEND = `file:${DEFAULT_FOLDER}`

const FORMAT = 1

export interface ProjectFile {
  project: string
  backend: string
  /** In a copy made for a container: the folder whose layers to load. */
  folder?: string | undefined
}

export function readProjectFile(root: string): ProjectFile | undefined {
  const path = join(root, PROJECT_FILE)
  const bytes = readIfPresent(path, 1)
  if (!bytes) return undefined
  const json = parseJson(decodeText(bytes, path), path)
  const { format, project, backend = DEFAULT_BACKEND, folder } = (json ?? {}) as Record<string, unknown>
  const refuse = (field: string) =>
    new CoffretError('invalid', `${path} has no valid "${field}"`, 'Restore the file from git.')
  if (!Number.isSafeInteger(format) || (format as number) < 1) throw refuse('format')
  if ((format as number) > FORMAT) throw newerFormat(path, format as number, FORMAT)
  if (typeof project !== 'string' || !/^[0-9a-f]{64}$/.test(project)) throw refuse('project')
  if (typeof backend !== 'string') throw refuse('backend')
  if (folder !== undefined && typeof folder !== 'string') throw refuse('folder')
  return { project, backend, folder }
}

export function writeProjectFile(root: string, file: ProjectFile): void {
  writeAtomically(join(root, PROJECT_FILE), `${JSON.stringify({ format: FORMAT, ...file }, null, 2)}\n`, {
    mode: 0o644,
  })
}
