import type { Preview } from '@coffret/vault/internal'
import { print } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { printable } from '../ui/text.js'
import { shownValue } from './conflicts.js'
import { SIGNS, variableName } from './words.js'

/** A preview as it is shown, with values masked unless they were asked for. */
export function describePreview(preview: Preview, reveal: boolean) {
  const { authors, variables, files, bases, readers, losesFiles } = preview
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
    losesFiles,
    bases,
    readers,
  }
}

export type DescribedPreview = ReturnType<typeof describePreview>

export function printPreview(subject: string, preview: DescribedPreview): void {
  const { authors, variables, changesFiles, losesFiles, bases, readers } = preview
  const readerNames = readers?.map(({ name, role, isMember }) => `${name} (${role}${isMember ? '' : ', once adopted'})`)
  const others = [
    changesFiles && ['~', 'tracked files', ''],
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
