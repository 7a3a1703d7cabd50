import type { Role } from '../access/changes.js'
import type { AccessLog } from '../access/log.js'
import { type FileState, sameFiles } from '../files.js'
import { type Cell, type Difference, Variables } from '../variables.js'
import type { Snapshot } from '../versions/snapshot.js'
import type { Version } from '../versions/version.js'

export type Contents = Pick<Snapshot, 'variables' | 'files' | 'bases'>

/** All that an adoption would change. It comes from the values, not from what the versions say that they changed. */
export interface Preview {
  authors: string[]
  /** Each with what it would hold, unless it is removed. */
  variables: (Difference & { cell: Cell | undefined })[]
  files?: { before: FileState; after: FileState } | undefined
  /** The bases that it would have, if they change. */
  bases?: string[] | undefined
  /** For work that moves to another environment. */
  readers?: { name: string; role: Role; isMember: boolean }[]
  /** Its tracked files were deleted with the environment. */
  losesFiles?: boolean
}

export function previewOf(
  log: AccessLog,
  before: Contents | undefined,
  after: Contents,
  work: readonly Version[],
): Preview {
  const files = { before: before?.files?.state ?? null, after: after.files?.state ?? null }
  const [was, is] = [before?.bases ?? [], after.bases].map((bases) => bases.map(({ family }) => family).join())
  return {
    authors: [...new Set(work.map(({ header }) => log.nameOf(header.author)))],
    variables: after.variables
      .differencesFrom(before?.variables ?? new Variables())
      .map((each) => ({ ...each, cell: after.variables.sections.get(each.section)?.cells.get(each.name) })),
    files: sameFiles(files.before, files.after) ? undefined : files,
    bases: was === is ? undefined : after.bases.map(({ name }) => name),
  }
}
