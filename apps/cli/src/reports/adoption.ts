import { hasCode } from '@coffret/base'
import { changedPaths } from '@coffret/project/review'
import type { Environment, Preview, Store } from '@coffret/vault/internal'
import { print } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { printable } from '../ui/text.js'
import { shownValue } from './conflicts.js'
import { SIGNS, variableName } from './words.js'

interface Adoption {
  store: Store
  into: Environment
  /** The layer that the work was done in, if it is another. */
  from?: Environment
}

/** A preview as it is shown, with values masked unless they were asked for. */
export async function describePreview(preview: Preview, { store, into, from }: Adoption, reveal: boolean) {
  const { authors, variables, files, bases, readers, losesFiles } = preview
  const paths =
    files &&
    // A manifest that is lost must not keep the variables from being adopted.
    (await changedPaths(
      { store, environment: into },
      from && { store, environment: from },
      files.before,
      files.after,
    ).catch((error) => (hasCode(error, 'integrity') ? undefined : Promise.reject(error))))
  return {
    authors,
    variables: variables.map(({ section, name, kind, cell }) => ({
      section,
      name,
      kind,
      values: (cell ? (cell.sides ?? [cell]) : []).map(
        ({ value = null, template }) => shownValue(value, reveal) + (template ? ' (template)' : ''),
      ),
    })),
    changesFiles: files !== undefined,
    files: paths ?? [],
    losesFiles,
    bases,
    readers,
  }
}

export type DescribedPreview = Awaited<ReturnType<typeof describePreview>>

export function printPreview(subject: string, preview: DescribedPreview): void {
  const { authors, variables, changesFiles, files, losesFiles, bases, readers } = preview
  const readerNames = readers?.map(({ name, role, isMember }) => `${name} (${role}${isMember ? '' : ', once adopted'})`)
  const others = [
    ...files.map(({ kind, path }) => [SIGNS[kind], `file ${path}`, '']),
    changesFiles && files.length === 0 && ['~', 'tracked files', ''],
    losesFiles && ['!', 'tracked files', 'not adopted: they were deleted, so take them from their branch'],
    bases && ['~', 'base', bases.join(' or ') || 'none'],
    readerNames && ['=', 'readers', readerNames.join(', ')],
  ]
  const rows = [
    ...variables.map((each) => [
      SIGNS[each.kind],
      variableName(each),
      (each.values.length > 1 ? 'in conflict: ' : '') + each.values.join(' or '),
    ]),
    ...others.filter((row) => Array.isArray(row)),
  ]
  const by = authors.length > 0 ? `, by ${authors.join(', ')},` : ''
  print(`${printable(`Adopting ${subject}${by} ${rows.length > 0 ? 'changes:' : 'changes no value.'}`)}\n`)
  if (rows.length > 0) printTable(['', 'WHAT', 'TO'], rows)
}
