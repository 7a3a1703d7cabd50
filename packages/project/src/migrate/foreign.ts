// The steps that are the same for every tool whose projects Coffret also reads in place.
import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { Source } from '@coffret/compat'
import { applyPlan, type Plan } from '@coffret/compat/migrate'
import { addVariable } from '@coffret/schema'
import type { Context } from '../context.js'
import { findSource, namedSource, TOOL_NAMES } from '../locate/detect.js'
import { readSchema, SCHEMA_FILE, saveSchema } from '../variables/schema-file.js'
import { UNFINISHED } from '../variables/unfinished.js'
import { atDestination, type Destination, destinationAt, foundingFor, placeOf } from './destination.js'
import type { MigrationReport, MigrationRequest } from './importer.js'

interface Foreign<Tool extends Source['tool']> {
  tool: Tool
  /** What to try when no such project is found. */
  hint: string
  /** Default: the project at or above the current folder. */
  destination?(context: Context, source: Source & { tool: Tool }): Destination
  plan(context: Context, source: Source & { tool: Tool }, layer: string): Plan | Promise<Plan>
}

/** Adds the entries that the schema here lacks, and returns how many those are. */
function carrySchema(plan: Plan, place: { root: string; folder: string }, dryRun: boolean): number {
  const schema = readSchema(place) ?? { variables: [] }
  const added = (plan.schema?.variables ?? []).filter(
    ({ name, section }) => !schema.variables.some((each) => each.name === name && each.section === section),
  )
  if (added.length > 0 && !dryRun) {
    saveSchema(
      join(place.root, place.folder, SCHEMA_FILE),
      added.reduce((all, each) => addVariable(all, each), schema),
    )
  }
  return added.length
}

export async function migrateForeign<Tool extends Source['tool']>(
  given: Context,
  request: MigrationRequest,
  foreign: Foreign<Tool>,
): Promise<MigrationReport> {
  const { tool, hint } = foreign
  const { dryRun, mayGrant } = request
  // --vault names the source if that is what it points at.
  const named = namedSource(given)
  const context: Context = { ...given, vaultPath: named ? undefined : given.vaultPath }
  const found = named?.tool === tool ? named : findSource({ ...context, global: false }, { tool })
  if (!found) throw new CoffretError('not-found', `found no ${TOOL_NAMES[tool]} project at ${context.cwd}`, hint)
  const source = found as Source & { tool: Tool }

  const destination = foreign.destination?.(context, source) ?? destinationAt(context)
  const { root, folder } = placeOf(destination)
  const plan = await foreign.plan(context, source, folder)
  const { founder } = plan
  if (founder) context.identity = { key: founder.key, source: founder.source, wasLocked: false }
  const founding = foundingFor(context, destination, request, founder)
  const isNewProject = 'root' in destination

  return atDestination(context, destination, { founding, dryRun }, async (session) => {
    const outcome = await applyPlan(session, plan, { marker: UNFINISHED, isNewProject, mayGrant })
    const declared = root === undefined ? 0 : carrySchema(plan, { root, folder }, dryRun)
    const admin = `${founding.name} is the only admin. \`coffret key add NAME --from-file .dotenc/NAME.pub --admin\` makes another.`
    const notes = isNewProject && plan.members.length > 1 ? [...plan.notes, admin] : plan.notes
    return { ...outcome, created: isNewProject ? root : undefined, declared, notes }
  })
}
