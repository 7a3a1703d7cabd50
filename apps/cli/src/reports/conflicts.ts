import { type DescribedConflict, type Environment, type HeadReport, placeName, shortId } from '@coffret/vault/internal'
import { mask } from '../ui/mask.js'
import { printTable } from '../ui/table.js'
import { moment, SIGNS, variableName } from './words.js'

type Side = DescribedConflict['sides'][number]

export const shownValue = (value: string | null, reveal: boolean): string =>
  value === null ? '(deleted)' : reveal ? value : mask(value)

export const sideCells = ({ id, made, value, template }: Side, reveal: boolean): string[] => [
  shortId(id),
  made?.author ?? '',
  made ? moment(made.time) : '',
  shownValue(value, reveal) + (template ? ' (template)' : ''),
]

export function printConflicts(
  conflicts: readonly (DescribedConflict & { environment: Environment })[],
  reveal: boolean,
) {
  printTable(
    ['ENVIRONMENT', 'VARIABLE', 'VERSION', 'AUTHOR', 'TIME', 'VALUE'],
    conflicts.flatMap((each) =>
      each.sides.map((side) => [placeName(each.environment), variableName(each), ...sideCells(side, reveal)]),
    ),
  )
}

export function printHeads(heads: readonly HeadReport[]): void {
  printTable(
    ['VERSION', 'AUTHOR', 'TIME', 'CHANGES', 'STATE'],
    heads.map(({ id, summary, isHead, refusal }) => [
      shortId(id),
      summary?.author ?? '',
      summary ? moment(summary.time) : '',
      summary?.changes?.map((change) => SIGNS[change.kind] + variableName(change)).join(' ') ?? '',
      refusal ? { text: `refused: ${refusal}`, tone: 'bad' } : isHead ? 'head' : 'stored, and can be adopted',
    ]),
  )
}
