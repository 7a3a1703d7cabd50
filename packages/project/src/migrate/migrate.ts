import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError, hasCode } from '@coffret/base'
import type { Source } from '@coffret/compat'
import {
  type ApplyOptions,
  applyPlan,
  type FilesOutcome,
  type Outcome,
  type Plan,
  planDotenc,
  planEforge,
  planVaultdotenv,
} from '@coffret/compat/migrate'
import type { PrivateKey } from '@coffret/crypto'
import { addVariable } from '@coffret/schema'
import type { Context } from '../context.js'
import { loginName } from '../keys/own-key.js'
import { chooseEnvironments, chooseOne } from '../locate/choice.js'
import { findSource, namedSource, TOOL_NAMES } from '../locate/detect.js'
import { namedRoot } from '../locate/locate.js'
import { PROJECT_FILE } from '../locate/project-file.js'
import { checkFounder } from '../manage/setup.js'
import { callerOf } from '../variables/foreign-project.js'
import { readSchema, SCHEMA_FILE, saveSchema } from '../variables/schema-file.js'
import { UNFINISHED } from '../variables/unfinished.js'
import { atDestination, type Destination, destinationAt } from './destination.js'

export interface MigrationRequest extends Pick<ApplyOptions, 'mayGrant'> {
  tool: Source['tool']
  dryRun: boolean
  environment?: string | undefined
  /** vaultdotenv: its server, or its cache in place of that. */
  url?: string | undefined
  offline?: boolean | undefined
  /** For a new project. */
  name?: string | undefined
  backend?: string | undefined
  ownKey(): Promise<PrivateKey>
}

export interface MigrationReport extends Outcome {
  /** The folder of the project that was made, if one was. */
  created: string | undefined
  /** How many entries the schema gained. */
  declared: number
  files?: FilesOutcome['files']
  notes: string[]
}

const WHERE = {
  dotenc: 'Run this in or below the folder that has .dotenc/.',
  eforge: 'Run this in the folder that has .eforge/, or name the vault with --vault or EFORGE_VAULT_PATH.',
  vaultdotenv: 'Set VAULT_KEY, or run this in the folder whose .env has it.',
}

function destinationOf(context: Context, source: Source): Destination {
  if (source.tool !== 'dotenc' || context.global || namedRoot(context)) return destinationAt(context)
  // Layers are folders below dotenc's root, so that is the project's, even inside another project.
  const { root } = source
  return existsSync(join(root, PROJECT_FILE)) ? destinationAt({ ...context, cwd: root }) : { root }
}

/** dotenc never asks for a passphrase, but a migration is made at a terminal. */
async function planDotencAsking(context: Context, source: Source & { tool: 'dotenc' }): Promise<Plan> {
  try {
    return planDotenc(source, callerOf(context))
  } catch (error) {
    const { ask, env } = context
    if (!ask || !hasCode(error, 'no-access') || !error.reason.endsWith('is protected by a passphrase')) throw error
    const passphrase = await ask('Passphrase for your SSH key: ')
    return planDotenc(source, { ...callerOf(context), env: { ...env, DOTENC_PRIVATE_KEY_PASSPHRASE: passphrase } })
  }
}

async function planFor(context: Context, source: Source, layer: string, request: MigrationRequest): Promise<Plan> {
  const { environment, url, offline } = request
  if (source.tool !== 'vaultdotenv' && offline)
    throw new CoffretError('usage', '--offline is for vaultdotenv', 'Leave it out.')
  if (source.tool === 'dotenc') {
    if (environment === undefined) return planDotencAsking(context, source)
    throw new CoffretError('usage', 'dotenc is migrated with all its environments', 'Leave out -e.')
  }
  if (source.tool === 'eforge') {
    return planEforge(source, { name: chooseOne(context, environment).name, layer }, callerOf(context))
  }
  if (offline && environment === undefined) {
    throw new CoffretError('usage', '.vault-cache does not say which environment it holds', 'Name it with -e.')
  }
  const names = environment === undefined ? [] : chooseEnvironments(context, environment).names
  const cacheAs = offline ? chooseOne(context, environment).name : undefined
  return planVaultdotenv(source, { layer, url, names, cacheAs }, callerOf(context))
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

/** Carries another tool's project into the Coffret project here, which is made if there is none. */
export async function migrate(given: Context, request: MigrationRequest): Promise<MigrationReport> {
  const { tool, dryRun, backend, mayGrant } = request
  // --vault names the source if that is what it points at, and --url is vaultdotenv's server.
  const named = namedSource(given)
  const context: Context = {
    ...given,
    vaultPath: named ? undefined : given.vaultPath,
    backendUrl: tool === 'vaultdotenv' ? undefined : given.backendUrl,
  }
  const source = named?.tool === tool ? named : findSource({ ...context, global: false }, { tool })
  if (!source)
    throw new CoffretError('not-found', `found no ${TOOL_NAMES[tool]} project at ${context.cwd}`, WHERE[tool])

  const destination = destinationOf(context, source)
  const { root, folder } = 'location' in destination ? destination.location : { ...destination, folder: '' }
  const plan = await planFor(context, source, folder, request)
  const { founder } = plan
  if (founder) context.identity = { key: founder.key, source: founder.source, wasLocked: false }
  const name = founder?.name ?? request.name ?? loginName(context)
  const isNewProject = 'root' in destination
  if (isNewProject && !founder) checkFounder(name)
  if (!isNewProject && backend) context.warn('--backend is for a new project; `coffret backend move` moves this one')

  const founding = { name, backend, key: async () => founder?.key ?? request.ownKey() }
  return atDestination(context, destination, { founding, dryRun }, async (session) => {
    const outcome = await applyPlan(session, plan, { marker: UNFINISHED, isNewProject, mayGrant })
    const declared = root === undefined ? 0 : carrySchema(plan, { root, folder }, dryRun)
    const notes =
      isNewProject && plan.members.length > 1
        ? [`${name} is the only admin. \`coffret key add NAME --from-file .dotenc/NAME.pub --admin\` makes another.`]
        : []
    return { ...outcome, created: isNewProject ? root : undefined, declared, notes: [...plan.notes, ...notes] }
  })
}
