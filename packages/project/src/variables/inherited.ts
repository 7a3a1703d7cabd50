import { DEFAULT_SECTION, layersDownTo } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { chooseEnvironments } from '../locate/choice.js'
import { HANDOVER, type Handover } from '../locate/handover.js'
import type { Definition } from './flatten.js'
import type { LoadRequest, Reading } from './reading.js'
import { withoutKeys } from './withheld.js'

type Origin = Pick<Definition, 'environment' | 'layer' | 'section'>

export const sameOrigin = (a: Origin, b: Origin): boolean =>
  a.environment === b.environment && a.layer === b.layer && a.section === b.section

/** The names of these variables, by where each comes from. */
export function byOrigin(definitions: Iterable<Definition>): NonNullable<Handover['variables']> {
  const groups: (Origin & { names: string[] })[] = []
  for (const each of definitions) {
    const { name, environment, layer, section } = each
    const group = groups.findLast((other) => sameOrigin(other, each))
    if (group) group.names.push(name)
    else groups.push({ environment, layer, section, names: [name] })
  }
  return groups
}

/** Where each variable that a `run` further up has set came from. */
export const originsIn = ({ variables = [] }: Handover): Map<string, Origin> =>
  new Map(variables.flatMap((group) => group.names.map((name) => [name, group] as const)))

type Load = Pick<Handover, 'names' | 'personal' | 'folder' | 'localOnly'>

/** Whether a load takes the very layers that the `run` further up took. */
export function takesSameLayers(handover: Handover, load: Load): boolean {
  const layersOf = ({ folder, localOnly }: Load) =>
    (localOnly ? [folder] : layersDownTo(folder)).filter((layer) => handover.layers.includes(layer)).join('\0')
  return (
    load.names.join() === handover.names.join() &&
    load.personal === handover.personal &&
    layersOf(load) === layersOf(handover)
  )
}

/** The values that a `run` further up has left in the environment, if they are all that is asked for. */
export function inheritedReading(
  context: Context,
  handover: Handover,
  folder: string,
  { environment, personal, section, localOnly = false }: LoadRequest,
): Reading | undefined {
  const { env } = context
  const { names } = chooseEnvironments(context, environment, handover.project)
  const load = { names, personal: personal ?? handover.personal, folder, localOnly }
  // With nothing asked for, the child stays with as much as its parent took.
  if (folder === handover.folder && handover.localOnly) load.localOnly = true
  if (!takesSameLayers(handover, load) || (section && section !== (handover.section ?? section))) return undefined

  const everything = { environment: names.join(), layer: '', section: DEFAULT_SECTION }
  const groups = handover.variables ?? [
    { ...everything, names: Object.keys(withoutKeys(env)).filter((name) => name !== HANDOVER) },
  ]
  const variables = new Map<string, Definition>()
  for (const { names: held, ...origin } of groups.filter((group) => group.section === (section ?? group.section))) {
    for (const name of held) {
      const value = env[name]
      // Something in between, such as a task runner, has filtered the environment.
      if (value === undefined) return undefined
      variables.set(name, { name, value, ...origin })
    }
  }
  return section && variables.size === 0 ? undefined : { variables, names, version: handover.version, handover }
}
