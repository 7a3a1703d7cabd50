import type { Overview, OverviewCell } from '@coffret/project/edit'
import { placeName } from '@coffret/vault/internal'
import { printJson, say } from '../ui/output.js'
import { type Cell, printTable } from '../ui/table.js'

function cellOf(cell: OverviewCell, environment: string, isShown: boolean): Cell {
  const { status, value, problem, template, inherited, sameAs } = cell
  if (status === 'missing') return { text: status, tone: 'bad' }
  if (status !== 'set') return { text: status === 'unknown' ? '?' : status, tone: 'dim' }
  const origin = inherited?.environment === environment ? inherited.layer || 'the root' : undefined
  const notes = [
    template && (problem ? 'template with no result' : 'template'),
    value === '' && 'empty',
    inherited && `from ${origin ?? placeName({ name: inherited.environment, layer: inherited.layer })}`,
    sameAs && `same as ${sameAs.join(' and ')}`,
  ]
    .filter(Boolean)
    .join(', ')
  const text = isShown && value ? `${value}${notes && ` (${notes})`}` : notes || 'set'
  return problem ? { text, tone: 'bad' } : sameAs && !isShown ? { text, tone: 'warn' } : text
}

export function printOverview({ environments, variables }: Overview, isShown: (name: string) => boolean): void {
  const names = environments.map(({ name }) => name)
  const rows = variables.map(({ name, cells }) => [
    name,
    ...cells.map((cell, column) => cellOf(cell, names[column] as string, isShown(name))),
  ])
  const headings = ['NAME', ...names]
  if (rows.length === 0) say('No environment that you can read has a variable yet.')
  // The columns differ from project to project, so a pipe gets the headings too.
  else printTable(headings, process.stdout.isTTY ? rows : [headings, ...rows])
  for (const { name, unread } of environments) if (unread) say(`${name} was not read: ${unread}.`)
}

export function printOverviewJson({ environments, variables }: Overview, reveal: boolean): void {
  const shown = ({ value, ...cell }: OverviewCell) => ({
    ...cell,
    ...(value === '' && { empty: true }),
    ...(reveal && { value }),
  })
  printJson({
    environments,
    variables: variables.map(({ name, cells }) => ({
      name,
      environments: Object.fromEntries(cells.map((cell, column) => [environments[column]?.name, shown(cell)])),
    })),
  })
}
