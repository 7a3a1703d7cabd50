import type { Item, Note, Review, Topic } from '@coffret/project/review'
import { printable, withoutCommands, withoutControls } from '../ui/text.js'
import { counted, SIGNS, variableName } from './words.js'

const LABELS: Partial<Record<Item['what'], string>> = {
  role: 'role of ',
  member: 'member ',
  request: 'request to join ',
  base: 'extends ',
  file: 'file ',
}

function lineOf({ what, kind, name, section, detail }: Item): string {
  const shown = section === undefined ? name : variableName({ name, section })
  return `${SIGNS[kind]} ${LABELS[what] ?? ''}${shown}${detail ? ` (${detail})` : ''}`
}

const headingOf = ({ title, kind }: Topic) => (kind === 'changed' ? title : `${title}: ${kind}`)

function linesOf({ type, title, changes, signers }: Topic, { unopened }: Review): string[] {
  const noun = type === 'members' ? 'record' : 'version'
  return [
    ...changes.map(lineOf),
    ...(type === 'environment' && unopened.includes(title) ? ['? could not open its variables and files'] : []),
    ...signers.map(({ name, records }) => `  ${counted(records, noun)} signed by ${name}`),
  ]
}

export const NO_CHANGE = 'The merge would change nothing of the project that is kept in git.'

export const unopenedNote = ({ unopened }: Review): Note[] =>
  unopened.length === 0
    ? []
    : [
        {
          message: `could not open ${unopened.join(', ')}`,
          hint: "Only what is public is shown. A reader's key or token shows the names too.",
        },
      ]

export const reviewAsText = (review: Review): string =>
  review.topics
    .map((topic) => [headingOf(topic), ...linesOf(topic, review).map((line) => `  ${line}`)])
    .map((lines) => `${lines.map(printable).join('\n')}\n`)
    .join('\n')

const inert = (text: string) => withoutCommands(withoutControls(text))

/** More backticks than the text has in a row, so that nothing in it can end the code that it is shown as. */
const ticksFor = (text: string, least: number) =>
  '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least))

function fenced(language: string, lines: readonly string[]): string {
  const text = lines.map(inert).join('\n')
  const fence = ticksFor(text, 3)
  return `${fence}${language}\n${text}\n${fence}`
}

function span(text: string): string {
  const ticks = ticksFor(text, 1)
  return `${ticks} ${inert(text)} ${ticks}`
}

/** Every name is inside code, where a forge makes no link, mention or markup of it. */
export function reviewAsMarkdown(review: Review): string {
  const { topics, problems, warnings } = review
  const notes = (title: string, all: readonly Note[]) =>
    all.length === 0
      ? []
      : [
          `### ${title}`,
          fenced(
            'text',
            all.flatMap(({ message, hint }) => [`* ${message}`, ...(hint ? [`  ${hint}`] : [])]),
          ),
        ]
  const parts = [
    '## Coffret review',
    ...notes(
      'Problems',
      problems.map(({ reason, hint }) => ({ message: reason, hint })),
    ),
    ...notes('Warnings', [...warnings, ...unopenedNote(review)]),
    ...topics.flatMap((topic) => {
      const lines = linesOf(topic, review)
      return [`### ${span(headingOf(topic))}`, ...(lines.length > 0 ? [fenced('diff', lines)] : [])]
    }),
    ...(topics.length + problems.length === 0 ? [NO_CHANGE] : []),
  ]
  return `${parts.join('\n\n')}\n`
}
