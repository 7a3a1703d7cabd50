import { basename } from 'node:path'
import { DEFAULT_SECTION, layersDownTo } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import { chooseEnvironments } from '../locate/choice.js'
import { HANDOVER, type Handover } from '../locate/handover.js'
import { otherFiles, overruledPath } from './env-path.js'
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
  { environment, files, personal, section, localOnly = false, forProcess }: LoadRequest,
): Reading | undefined {
  const { env } = context
  const { names } = chooseEnvironments(context, environment, handover.project)
  const load = { names, personal: personal ?? handover.personal, folder, localOnly }
  // With nothing asked for, the child stays with as much as its parent took.
  if (folder === handover.folder && handover.localOnly) load.localOnly = true
  if (!takesSameLayers(handover, load) || (section && section !== (handover.section ?? section))) return undefined

  if ((!handover.isNamed && otherFiles(files, names).length > 0) || !(handover.variables || forProcess))
    return undefined

  const everything = { environment: names.join(), layer: '', section: DEFAULT_SECTION }
  const groups = handover.variables ?? [
    { ...everything, names: Object.keys(withoutKeys(env)).filter((name) => name !== HANDOVER) },
  ]
  const variables = new Map<string, Definition>()
  for (const { names: held, ...origin } of groups.filter((group) => group.section === (section ?? group.section))) {
    for (const name of held) {
      const value = env[name]
      if (value !== undefined) variables.set(name, { name, value, ...origin })
      // A shell drops the names that it cannot spell. Any other has been filtered out, as by a task runner.
      else if (/^[A-Za-z_]\w*$/.test(name)) return undefined
    }
  }
  return section && variables.size === 0 ? undefined : { variables, names, version: handover.version, handover }
}

/** Says how an inherited reading falls short of what was asked for, and returns it. */
export function served({ warn }: Context, reading: Reading, { files, forProcess, section }: LoadRequest): Reading {
  const { names, variables, handover } = reading
  const others = otherFiles(files, names)
  if (others.length > 0 && others.length === files?.length)
    warn(
      overruledPath(
        others.map((file) => basename(file)),
        { names },
      ),
    )
  const dropped = section
    ? []
    : (handover?.variables ?? []).flatMap((group) => group.names.filter((name) => !variables.has(name)))
  if (dropped.length > 0)
    warn(`${dropped.slice(0, 8).join(', ')} did not get through a shell between \`coffret run\` and here`)
  if (!forProcess)
    warn('the vault cannot be read here, so these values are from the environment that `coffret run` set')
  return reading
}
