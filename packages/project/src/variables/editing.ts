import { CoffretError } from '@coffret/base'
import { checkValue, ValidationError } from '@coffret/schema'
import {
  createEnvironment,
  DEFAULT_SECTION,
  type Edit,
  type Environment,
  findLayers,
  nearestLayer,
  placeName,
  readEnvironment,
  type Snapshot,
  type Variable,
  type Variables,
  type Written,
  writeEnvironment,
} from '@coffret/vault/internal'
import { chooseOne, explainChoice } from '../locate/choice.js'
import type { MemberSession, Project } from '../project.js'
import { flatten, shadowing } from './flatten.js'
import { readSchema } from './schema-file.js'

/** The layer that commands on one environment work on: the nearest at or above the caller's folder. */
export function targetOf(
  { context, location }: Project,
  { log }: MemberSession,
  given: string | undefined,
): Environment {
  const choice = chooseOne(context, given)
  try {
    return nearestLayer(log, choice.name, location.folder)
  } catch (error) {
    throw explainChoice(error, choice)
  }
}

/** As `targetOf`, but a member's first write under their own name creates their personal environment. */
export async function writeTargetOf(
  project: Project,
  session: MemberSession,
  given: string | undefined,
): Promise<Environment> {
  const { name } = chooseOne(project.context, given)
  const isUnmade = name === session.name && !session.log.environments.some((each) => each.name === name)
  return isUnmade ? createEnvironment(session, name) : targetOf(project, session, given)
}

/** Applies an edit as one version, unless it gives a variable a value that the schema refuses. */
export async function writeChecked(
  project: Project,
  session: MemberSession,
  target: Environment,
  edit: Edit,
): Promise<Written> {
  const schema = readSchema(project.location)
  let warnings: string[] = []
  const written = await writeEnvironment(session, target, async (next, current) => {
    await edit(next, current)
    const touched = next.variables.differencesFrom(current.variables)
    const problems = touched.flatMap(({ name, section }) => {
      const value = next.variables.get(name, section)
      const problem = schema && value !== undefined && checkValue(schema, name, value, section)
      return problem ? { name, problem } : []
    })
    if (problems.length > 0) throw new ValidationError(problems)
    warnings = touched.flatMap(({ name }) => shadowing(next.variables, name, placeName(target)) ?? [])
  })
  for (const warning of new Set(warnings)) project.context.warn(warning)
  return written
}

/** Where a value goes when no section is named: the default one, unless the name is in conflict elsewhere. */
const sectionFor = (variables: Variables, name: string, given: string | undefined) =>
  given ?? variables.conflicts().find((conflict) => conflict.name === name)?.section ?? DEFAULT_SECTION

export function setVariable(variables: Variables, name: string, value: string, section?: string): void {
  variables.set(name, value, sectionFor(variables, name, section))
}

export function deleteVariable({ environment }: Snapshot, variables: Variables, name: string, given?: string): void {
  const section = sectionFor(variables, name, given)
  if (variables.delete(name, section)) return
  const [elsewhere] = variables.sectionsWith(name)
  throw new CoffretError(
    'not-found',
    `${name} is not set in ${elsewhere ? `the section ${section} of ` : ''}${placeName(environment)}`,
    elsewhere
      ? `It is in the section ${elsewhere}: add -s ${elsewhere}.`
      : '`coffret list` shows what is, and in which layer.',
  )
}

/** Adds variables to those that are there. A variable that comes without comments keeps the ones it has. */
export function importVariables(variables: Variables, incoming: readonly Variable[], section = DEFAULT_SECTION): void {
  for (const each of incoming)
    variables.set(each.name, each.value, section, each.above || each.inline ? each : undefined)
}

/**
 * Makes one section, or the whole layer, hold exactly these variables. In a whole layer each name stays in the section
 * that gives its value today, so that `pull` and then `push` changes nothing.
 */
export function replaceVariables(
  variables: Variables,
  incoming: readonly Variable[],
  footer?: string,
  only?: string,
): void {
  if (only !== undefined) {
    variables.replace(only, incoming, footer)
    return
  }
  const homes = new Map<string, string>()
  for (const [section, { cells }] of variables.sections) for (const name of cells.keys()) homes.set(name, section)
  const homeOf = (name: string) => homes.get(name) ?? DEFAULT_SECTION
  const wanted = new Set(incoming.map(({ name }) => name))
  for (const section of new Set([...variables.sections.keys(), DEFAULT_SECTION])) {
    const shadowed = variables.list(section).filter(({ name }) => wanted.has(name) && homeOf(name) !== section)
    const own = incoming.filter(({ name }) => homeOf(name) === section)
    variables.replace(
      section,
      [...own, ...shadowed],
      section === DEFAULT_SECTION ? footer : variables.sections.get(section)?.footer,
    )
  }
}

/** Leaves out what a layer only repeats from those above it, so that pushing a pulled file does not pin their values. */
export async function withoutInherited(
  session: MemberSession,
  target: Environment,
  incoming: readonly Variable[],
): Promise<Variable[]> {
  if (target.layer === '') return [...incoming]
  const layers = findLayers(session.log, target.name, target.layer)
  const snapshots = await Promise.all(layers.map((layer) => readEnvironment(session, layer)))
  const own = snapshots.pop()?.variables
  const inherited = flatten(snapshots, undefined, () => {})
  return incoming.filter(({ name, value }) => inherited.get(name)?.value !== value || own?.sectionsWith(name).length)
}
