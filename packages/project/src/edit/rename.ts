import { CoffretError, hasCode } from '@coffret/base'
import { checkValue, ValidationError } from '@coffret/schema'
import {
  conflictIn,
  digestOf,
  type Environment,
  layersDownTo,
  type Next,
  placeName,
  readEnvironment,
  requireRole,
  type Snapshot,
  type Written,
} from '@coffret/vault/internal'
import { type MemberSession, Project } from '../project.js'
import { writeChecked } from '../variables/editing.js'
import { type Definition, flatten } from '../variables/flatten.js'
import { findSchema, readSchema, saveSchema } from '../variables/schema-file.js'
import { WouldReplace } from './consent.js'
import { onlyInherited, originOf } from './remove.js'
import { inheritedBy, refersTo, withReference } from './templates.js'

export interface Renaming {
  from: string
  to: string
  /** One layer, or every layer at or above this folder that the member can read. */
  target: Environment | 'all'
  /** Default: every section that holds the name. */
  section?: string | undefined
  replace: boolean
}

export interface Renamed {
  /** Each with the templates that now use the new name. */
  written: (Written & { templates: string[] })[]
  /** The layers that still hold the old name. */
  remaining: Environment[]
  /** The shared layers that could not be looked into. */
  unread: Environment[]
  /** Templates that still use the old name, and no longer get this value by it. */
  stranded: Definition[]
  /** The schema's entry is shared by all environments, so it follows only once none can need the old name. */
  entry: 'renamed' | 'kept' | undefined
}

type Inherited = ReadonlyMap<string, Definition>

const holds = ({ variables }: Pick<Snapshot, 'variables'>, name: string) => variables.sectionsWith(name).length > 0

const templatesOf = ({ variables, environment }: Snapshot, name: string): Definition[] =>
  [...variables.sections.keys()]
    .flatMap((section) => [...flatten([{ variables, environment }], section).values()])
    .filter((each) => refersTo(each, name))

async function readAll(session: MemberSession): Promise<{ layers: Snapshot[]; unread: Environment[] }> {
  const { log, key } = session
  const open = log.environments.filter((each) => log.may(key.publicKey.fingerprint, 'read', each))
  const orNone = (error: unknown) =>
    hasCode(error, 'unreachable') || !(error instanceof CoffretError) ? Promise.reject(error) : []
  const layers = (await Promise.all(open.map((each) => readEnvironment(session, each).catch(orNone)))).flat()
  const isRead = ({ id }: Environment) => layers.some(({ environment }) => environment.id === id)
  return { layers, unread: log.environments.filter((each) => !each.personal && !isRead(each)) }
}

/** A former member knows a value under any name, so `rotation list` must go on showing it. */
function carryExposures(next: Next, from: string, to: string, value: string): void {
  next.exposures = new Map(
    [...next.exposures].map(([member, { through, digests }]) => [
      member,
      { through, digests: digests.has(digestOf(from, value)) ? new Set([...digests, digestOf(to, value)]) : digests },
    ]),
  )
}

/** Renames within one layer, and returns the templates that it changed. */
function renameIn(next: Next, current: Snapshot, renaming: Renaming, inherited: Inherited): string[] {
  const { from, to, target, section: only, replace } = renaming
  const { variables } = next
  const sections = variables.sectionsWith(from).filter((each) => each === (only ?? each))
  if (sections.length > 0 && (inherited.has(to) || holds(next, to)) && !replace) {
    throw new WouldReplace(`replace ${to} in ${placeName(current.environment)}`)
  }
  for (const section of sections.length > 0 ? variables.sectionsWith(to) : []) variables.delete(to, section)
  for (const section of sections) {
    const held = variables.sections.get(section)
    const cell = held?.cells.get(from)
    if (!held || cell?.value === undefined) throw conflictIn(current)
    // This checks the new name; the line after it puts it in the old one's place.
    variables.set(to, cell.value, section, cell)
    held.cells = new Map(
      [...held.cells].filter(([name]) => name !== to).map(([name, each]) => [name === from ? to : name, each]),
    )
    carryExposures(next, from, to, cell.value)
    // By its own name a template means the layer below, which is being renamed too.
    if (cell.template && target === 'all' && inherited.has(from)) {
      variables.setTemplate(to, withReference({ name: from, value: cell.value }, from, to), section)
    }
  }
  if (holds(next, from)) return []
  const templates = templatesOf(current, from).filter(({ name }) => name !== to)
  for (const template of templates)
    variables.setTemplate(template.name, withReference(template, from, to), template.section)
  return templates.map(({ name }) => name)
}

function renameEntry({ location }: Project, { from, to }: Renaming, isNeeded: boolean): Renamed['entry'] {
  const [path, schema] = [findSchema(location), readSchema(location)]
  const isDeclared = (name: string) => schema?.variables.some((each) => each.name === name)
  if (!path || !schema || !isDeclared(from)) return undefined
  if (isNeeded || isDeclared(to)) return 'kept'
  saveSchema(path, { variables: schema.variables.map((each) => (each.name === from ? { ...each, name: to } : each)) })
  return 'renamed'
}

/** The templates that now find nothing by the old name; and, of those beneath a renamed layer, all that use it. */
async function strandedIn(session: MemberSession, layers: readonly Snapshot[], from: string, beneath: Definition[]) {
  const stranded: Definition[] = []
  for (const each of layers) {
    const templates = templatesOf(each, from)
    const findsIt =
      templates.length === 0 || holds(each, from) || (await inheritedBy(session, each.environment)).has(from)
    const isBeneath = (template: Definition) =>
      beneath.some((other) => other.name === template.name && originOf(other) === originOf(template))
    stranded.push(...(findsIt ? templates.filter(isBeneath) : templates))
  }
  return stranded
}

async function notHeld(session: MemberSession, { from, to, target, section }: Renaming): Promise<CoffretError> {
  const below = target !== 'all' && section === undefined && (await inheritedBy(session, target)).get(from)
  if (below) return onlyInherited(below, target, `rename ${from} ${to}`)
  const place = target === 'all' ? 'any environment that you can read' : placeName(target)
  const reason = `${from.replace(/=.*/s, '')} is not set in ${section ? `the section ${section} of ` : ''}${place}`
  return new CoffretError('not-found', reason, '`coffret list --all` shows what is set.')
}

/** Tries a rename in every layer and writes nothing, so that a refusal does not leave the work half done. */
export async function planRename(project: Project, session: MemberSession, renaming: Renaming) {
  const { from, to, target, section } = renaming
  if (from === to) throw new CoffretError('usage', 'the two names are the same', 'Give the old name, then the new one.')
  const { layers, unread } = await readAll(session)
  const chosen =
    target === 'all'
      ? layers.filter(({ environment }) => layersDownTo(project.location.folder).includes(environment.layer))
      : [layers.find(({ environment }) => environment.id === target.id) ?? (await readEnvironment(session, target))]
  const isHeld = ({ variables }: Snapshot) => variables.sectionsWith(from).some((each) => each === (section ?? each))
  if (!chosen.some(isHeld)) throw await notHeld(session, renaming)

  const schema = readSchema(project.location)
  const steps: { environment: Environment; inherited: Inherited; templates: string[] }[] = []
  for (const layer of chosen.filter((each) => isHeld(each) || templatesOf(each, from).length > 0)) {
    const { environment, variables, files } = layer
    const inherited = await inheritedBy(session, environment)
    // Its templates get that name from somewhere else, such as the shell.
    if (!isHeld(layer) && !inherited.has(from)) continue
    requireRole(session.log, session.key.publicKey.fingerprint, 'write', environment)
    const trial = { variables: variables.clone(), exposures: new Map(), files }
    const templates = renameIn(trial, layer, renaming, inherited)
    for (const each of trial.variables.sectionsWith(to).filter((each) => !trial.variables.isTemplate(to, each))) {
      const problem = schema && checkValue(schema, to, trial.variables.get(to, each) ?? '', each)
      if (problem) throw new ValidationError([{ name: to, problem }])
    }
    steps.push({ environment, inherited, templates })
  }
  return { layers, unread, steps }
}

/** Renames a variable where it stands, with its comments and template mark, and the references in the same layers. */
export async function renameVariable(project: Project, session: MemberSession, renaming: Renaming): Promise<Renamed> {
  const { from } = renaming
  const { layers, unread, steps } = await planRename(project, session, renaming)
  // Between two layers a template may lack its part. What is still wrong at the end is in `stranded`.
  const writer = steps.length > 1 ? new Project({ ...project.context, warn: () => {} }, project.location) : project
  const written: Renamed['written'] = []
  for (const { environment, inherited } of steps) {
    let templates: string[] = []
    const result = await writeChecked(writer, session, environment, (next, current) => {
      templates = renameIn(next, current, renaming, inherited)
    })
    if (result.changes.length > 0) written.push({ ...result, templates })
  }

  const isWritten = ({ id }: Environment) => written.some(({ environment }) => environment.id === id)
  const now = await Promise.all(
    layers.map((each) => (isWritten(each.environment) ? readEnvironment(session, each.environment) : each)),
  )
  const remaining = now.filter((each) => holds(each, from)).map(({ environment }) => environment)
  const stranded = await strandedIn(
    session,
    now,
    from,
    steps.flatMap(({ inherited }) => [...inherited.values()]),
  )
  const entry = renameEntry(project, renaming, remaining.length + unread.length > 0)
  return { written, remaining, unread, stranded, entry }
}
