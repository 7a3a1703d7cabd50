import { CoffretError } from '@coffret/base'
import { commandAt, DEFAULT_SECTION, type Environment, placeName, type Written } from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { deleteVariable, writeChecked } from '../variables/editing.js'
import type { Definition } from '../variables/flatten.js'
import { inheritedBy } from './templates.js'

export const originOf = ({ environment, layer }: Definition): string => placeName({ name: environment, layer })

/** A word after the first that is not written as names usually are may be a value, and so is not shown. */
export function notSet(name: string, among: readonly string[], place: string, hint: string): CoffretError {
  const index = among.indexOf(name)
  const shown = index === 0 || /^[A-Z_][A-Z\d_]*$/.test(name) ? name.replace(/=.*/s, '') : `argument ${index + 1}`
  return new CoffretError('not-found', `${shown} is not set in ${place}`, hint)
}

/** For a variable that a layer gives without holding it. `command` is what to run where it is held. */
export function onlyInherited(definition: Definition, target: Environment, command: string): CoffretError {
  const { name, environment, layer } = definition
  const there =
    commandAt(definition, `${command} -e ${environment}`) + (target.layer && !layer ? " in the project's root" : '')
  return new CoffretError(
    'not-found',
    `${name} is not set in ${placeName(target)} itself, but comes from ${originOf(definition)}`,
    `${there} changes it for everything that inherits it. \`coffret set ${name} -e ${target.name}\` overrides it here.`,
  )
}

/** Deletes all of these in one version, or none. `uncovered` are the inherited values that then show through. */
export async function deleteVariables(
  project: Project,
  session: MemberSession,
  target: Environment,
  names: readonly string[],
  section: string | undefined,
): Promise<Written & { uncovered: Definition[] }> {
  const inherited = await inheritedBy(session, target)
  let uncovered: Definition[] = []
  const written = await writeChecked(project, session, target, ({ variables }, current) => {
    const isHeld = (name: string) => variables.sectionsWith(name).length > 0
    for (const name of new Set(names)) {
      const below = inherited.get(name)
      if (below && !isHeld(name)) throw onlyInherited(below, target, `delete ${name}${sectionFlag(below)}`)
      if (!isHeld(name)) throw notSet(name, names, placeName(target), '`coffret list --all` shows what is set.')
      deleteVariable(current, variables, name, section)
    }
    uncovered = [...new Set(names)].flatMap((name) => (isHeld(name) ? [] : (inherited.get(name) ?? [])))
  })
  return { ...written, uncovered }
}

const sectionFlag = ({ section }: Definition) => (section === DEFAULT_SECTION ? '' : ` -s ${section}`)
