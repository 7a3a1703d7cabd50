import { declaredBase, layersAt, readableNames, type Task, type View, widen } from '@coffret/vault/internal'
import type { Chosen, EnvironmentChoice } from '../locate/choice.js'
import { byFiles } from './choose-by-files.js'

/** The one environment that a token reads here, not counting those that are only its bases. */
function* onlyOneOf(view: View, folder: string, token: string): Task<string | undefined> {
  const { log } = view
  const readable = readableNames(log, token).filter((name) => layersAt(log, name, folder).length > 0)
  if (readable.length < 2) return readable[0]
  const layers = readable.flatMap((name) => layersAt(log, name, folder)).filter((each) => log.may(token, 'read', each))
  yield* widen(view, layers)
  const bases = new Set<string | undefined>()
  for (const layer of layers) bases.add((yield* declaredBase(view, layer))?.name)
  const [only, another] = readable.filter((name) => !bases.has(name))
  return another ? undefined : only
}

interface Situation {
  choice: EnvironmentChoice
  folder: string
  files: readonly string[] | undefined
  /** The value of ENVIRONMENT, which has not chosen if the choice is open. */
  unread: string | undefined
}

/** Settles what the log alone can: which environment a path means, what a test runner gets, and what a token picks. */
export function* settleChoice(
  view: View,
  member: string,
  { choice, folder, files = [], unread }: Situation,
): Task<Chosen> {
  const { log } = view
  const lacksTest =
    choice.variable === 'NODE_ENV' && choice.names.join() === 'test' && layersAt(log, 'test', folder).length === 0
  let names = lacksTest ? ['development'] : choice.names
  const warnings: string[] = []
  const isOpen = lacksTest || (!choice.isNamed && !choice.variable && !choice.handover)
  if (isOpen && log.members.get(member)?.kind === 'token') {
    const only = yield* onlyOneOf(view, folder, member)
    if (only && only !== 'development' && readableNames(log, member).includes('development')) {
      warnings.push(`loading ${only}, which this token reads on top of development; choose with -e or COFFRET_ENV`)
    }
    if (only) names = [only]
  }
  const chosen =
    files.length > 0 ? byFiles(view, folder, { ...choice, names }, files) : { ...choice, names, warnings: [] }
  if (chosen.names !== names) return chosen
  const later = choice.laterNodeEnv
  if (later && !names.includes(later) && layersAt(log, later, folder).length > 0) {
    warnings.push(
      `NODE_ENV is now ${later}, but \`coffret run\` chose ${names.join(', ')}, which is loaded; -e or COFFRET_ENV names another`,
    )
  }
  if (isOpen && unread && !names.includes(unread) && layersAt(log, unread, folder).length > 0) {
    warnings.push(`ENVIRONMENT is ${unread}, but Coffret loads ${names.join(', ')}; choose with -e or COFFRET_ENV`)
  }
  if (lacksTest) warnings.push(`NODE_ENV is test, and there is no such environment; loading ${names.join(', ')}`)
  return { ...chosen, warnings: [...warnings, ...chosen.warnings] }
}
