import { CoffretError } from '@coffret/base'
import { checkValue, ValidationError } from '@coffret/schema'
import {
  createEnvironment,
  DEFAULT_SECTION,
  type Edit,
  type Environment,
  hasTemplates,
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
import { resolverFor } from './compose.js'
import { flatten, type Layer, shadowing } from './flatten.js'
import { layersBeneath, layersUnder } from './layers.js'
import { siteOf } from './reading.js'
import { parseTemplate } from './references.js'
import { readSchema } from './schema-file.js'
import { warnOfDotencFile } from './unmigrated.js'

/** The layer that commands on one environment work on: the nearest at or above the caller's folder. */
export function targetOf(
  { context, location }: Project,
  { log }: MemberSession,
  given: string | undefined,
): Environment {
  const choice = chooseOne(context, given, location.id)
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
  const { name } = chooseOne(project.context, given, project.location.id)
  const isUnmade = name === session.name && !session.log.environments.some((each) => each.name === name)
  if (isUnmade) warnOfDotencFile(project, name)
  return isUnmade ? createEnvironment(session, name) : targetOf(project, session, given)
}

/**
 * Refuses a state that stores a template that is not well formed or a value that the schema refuses, and returns its
 * warnings. A template with no result is only pointed out, as its parts may be set next, or by the caller.
 */
export async function checkEdit(
  project: Project,
  session: MemberSession,
  { environment: target, variables: before }: Layer,
  variables: Variables,
): Promise<string[]> {
  const schema = readSchema(project.location)
  const touched = variables.differencesFrom(before)
  const warnings = touched.flatMap(({ name }) => shadowing(variables, name, placeName(target)) ?? [])
  const isTouched = new Set(touched.map(({ name }) => name))
  const results = new Map<string, string>()
  for (const { name, section, kind } of touched) {
    if (variables.isTemplate(name, section)) parseTemplate(variables.get(name, section) ?? '', name)
    else if (kind === 'changed' && before.isTemplate(name, section)) {
      warnings.push(`${name} was a template, and is now a plain value that no longer follows other variables`)
    }
  }
  if (touched.length > 0 && (hasTemplates(variables) || touched.some(({ kind }) => kind === 'removed'))) {
    const all = flatten([...(await layersUnder(session, target)), { variables, environment: target }])
    const resolver = resolverFor(siteOf(project), { variables: all })
    for (const each of all.values()) {
      const outcome = each.template && resolver.outcomeOf(each)
      if (typeof outcome === 'string') results.set(each.name, outcome)
      else if (outcome && [...isTouched].some((name) => name === each.name || each.value.includes(`\${${name}`))) {
        warnings.push(`${outcome.reason}; apps will not start until you fix that`)
      }
    }
  }
  const problems = touched.flatMap(({ name, section }) => {
    const value = variables.isTemplate(name, section) ? results.get(name) : variables.get(name, section)
    const problem = schema && value !== undefined && checkValue(schema, name, value, section)
    return problem ? { name, problem } : []
  })
  if (problems.length > 0) throw new ValidationError(problems)
  return [...new Set(warnings)]
}

/** Applies an edit as one version, unless `checkEdit` refuses the result. */
export async function writeChecked(
  project: Project,
  session: MemberSession,
  target: Environment,
  edit: Edit,
): Promise<Written> {
  let warnings: string[] = []
  const written = await writeEnvironment(session, target, async (next, current) => {
    await edit(next, current)
    warnings = await checkEdit(project, session, current, next.variables)
  })
  for (const warning of warnings) project.context.warn(warning)
  return written
}

/** Where a value goes when no section is named: the default one, unless the name is in conflict elsewhere. */
const sectionFor = (variables: Variables, name: string, given: string | undefined) =>
  given ?? variables.conflicts().find((conflict) => conflict.name === name)?.section ?? DEFAULT_SECTION

export function setVariable(
  variables: Variables,
  name: string,
  value: string,
  section?: string,
  { template = false } = {},
): void {
  variables[template ? 'setTemplate' : 'set'](name, value, sectionFor(variables, name, section))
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
      : '`coffret list` shows what is set, and where.',
  )
}

/** Adds variables to those that are there. A variable that comes without comments keeps the ones it has. */
export function importVariables(variables: Variables, incoming: readonly Variable[], section = DEFAULT_SECTION): void {
  for (const each of incoming) {
    if (each.above || each.inline) variables.set(each.name, each.value, section, each)
    else setVariable(variables, each.name, each.value, section, each)
  }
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

/**
 * What a layer must hold to give a file's values, so that pushing a pulled or exported file pins nothing: a value that
 * is only inherited is left out, and a template whose result the file repeats stays a template.
 */
export async function withoutInherited(
  project: Project,
  session: MemberSession,
  target: Environment,
  incoming: readonly Variable[],
): Promise<Variable[]> {
  const own = await readEnvironment(session, target)
  const beneath = target.layer === '' && own.bases.length === 0 ? [] : await layersBeneath(session, target)
  const variables = flatten([...beneath, own])
  const resolver = resolverFor(siteOf(project), { variables })
  return incoming.flatMap((each) => {
    const now = variables.get(each.name)
    if (!now) return each
    const isSame = each.template ? now.template && now.value === each.value : resolver.outcomeOf(now) === each.value
    if (!isSame) return each
    return own.variables.sectionsWith(each.name).length > 0 ? { ...each, value: now.value, template: now.template } : []
  })
}
