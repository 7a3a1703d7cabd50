// Carries a set of .env files into a project. The tools that keep such files differ only in how they are found and opened.
import { CoffretError, hasCode } from '@coffret/base'
import {
  applyPlan,
  attempt,
  emptyPlan,
  explained,
  foresee,
  holdable,
  type LeftBehind,
  type Plan,
} from '@coffret/compat/migrate'
import {
  DEFAULT_SECTION,
  layersDownTo,
  look,
  placeName,
  readEnvironment,
  type Session,
  type Snapshot,
  setBase,
  type Variables,
} from '@coffret/vault/internal'
import type { Context } from '../../context.js'
import { findSource, migrateFirst } from '../../locate/detect.js'
import { withoutKeys } from '../../variables/compose.js'
import { ownEnvironment, setPersonalByDefault } from '../../variables/personal.js'
import { UNFINISHED } from '../../variables/unfinished.js'
import { atDestination, destinationAt, foundingFor, placeOf } from '../destination.js'
import type { MigrationReport, MigrationRequest } from '../importer.js'
import { type App, type Arrangement, arrange, DEVELOPMENT } from './arrange.js'
import type { Detected } from './detect.js'
import type { EnvFile, Found } from './find.js'
import { BASE } from './layers.js'
import { listed } from './notes.js'
import type { OpenFile } from './open.js'
import { summarize } from './summary.js'
import { verdictOn } from './verdict.js'

export interface FileSet {
  tool: string
  /** What to try when there is no file. */
  hint: string
  find(): Found
  detect(folder: string): Detected
  /** Throws `no-access` for a file that cannot be decrypted, and `usage` for one that holds no variables. */
  open(file: EnvFile, reader: Detected, warn: (message: string) => void): OpenFile
}

/** One environment's key may be somebody else's, and the rest can move without it. Nothing can without `.env`. */
function openApps(set: FileSet, files: readonly EnvFile[], plan: Plan): App[] {
  const apps: App[] = []
  const failures: CoffretError[] = []
  for (const folder of [...new Set(files.map((file) => file.folder))].sort()) {
    const app: App = { folder, reader: set.detect(folder), files: [], shut: [] }
    for (const file of files.filter((each) => each.folder === folder)) {
      const opened = attempt(() => set.open(file, app.reader, (message) => plan.notes.push(`${message}.`)))
      if (!(opened instanceof CoffretError)) {
        app.files.push(opened)
        continue
      }
      const isShut = opened.code === 'no-access' && file.mode !== undefined
      if (!isShut && opened.code !== 'usage') throw opened
      if (isShut) app.shut.push(file)
      failures.push(opened)
      plan.left.push({ what: file.path, why: explained(opened), error: isShut ? opened : undefined })
    }
    if (app.files.length + app.shut.length > 0) apps.push(app)
  }
  if (!apps.some((app) => app.files.length > 0)) throw failures[0]
  return apps
}

const hasBase = ({ bases }: Snapshot) => bases.some(({ name }) => name === BASE)

/** The layer whose base counts in the current folder, if any has one. */
const extendingIn = (held: readonly Snapshot[], name: string, top: string) =>
  layersDownTo(top)
    .flatMap((layer) => held.filter(({ environment: at }) => at.name === name && at.layer === layer))
    .findLast(({ bases }) => bases.length > 0)

async function survey(context: Context, session: Session, top: string) {
  const { log } = await look(session.store)
  const me = session.key.publicKey.fingerprint
  const readable = log.environments.filter((each) => log.may(me, 'read', each))
  const held = await Promise.all(readable.map((each) => readEnvironment(session, each)))
  const development = extendingIn(held, DEVELOPMENT, top)
  return {
    top,
    held,
    readOnly: held.filter(({ environment }) => !log.may(me, 'write', environment)),
    personal: ownEnvironment(log, me, layersDownTo(top)) ?? log.nameOf(me),
    hasBase: !!development && hasBase(development),
    mayExtend: (name: string) =>
      log.environments.some((each) => each.name === name && log.may(me, 'owner', each)) &&
      (extendingIn(held, name, top)?.bases ?? []).every((base) => base.name === BASE),
    env: new Map(Object.entries(withoutKeys(context.env))),
  }
}

/** A teammate who may only read what is there already has nothing to write, and is not refused. */
function addLayers(plan: Plan, { drafts }: Arrangement, readOnly: readonly Snapshot[]): void {
  for (const { name, layer, cells, sources, footer, isNeeded } of drafts.all()) {
    if (cells.size === 0 && sources.size === 0 && !isNeeded) continue
    const origin = [...sources].join(' and ') || `the files for ${placeName({ name, layer })}`
    const content = holdable(plan, origin, [[DEFAULT_SECTION, [...cells.values()], footer]])
    const held = readOnly.find(({ environment }) => environment.name === name && environment.layer === layer)
    if (held && content.differencesFrom(held.variables).every(({ kind }) => kind === 'removed')) continue
    plan.layers.push({ name, layer, origin, content })
  }
}

/** What the plan would change for those who use the project already. */
async function changesOf(plan: Plan, held: readonly Snapshot[], due: readonly string[]): Promise<string[]> {
  const changes: string[] = []
  for (const snapshot of held) {
    const { environment, variables, view } = snapshot
    const planned = plan.layers.find(({ name, layer }) => name === environment.name && layer === environment.layer)
    if (!planned) continue
    const wanted = planned.content as Variables
    const place = placeName(environment)
    const { replaced, holdsMore } = await foresee(snapshot, wanted, plan.tool, UNFINISHED)
    if (replaced.length > 0) changes.push(`replace ${listed(replaced)} in ${place}`)
    const adds = wanted.differencesFrom(variables).some(({ kind }) => kind === 'added')
    if (environment.name === BASE && holdsMore && adds) changes.push(`add to ${place}, and so to all that extends it`)
    const readers = view.log.holders(environment, 'read').map(({ name }) => name)
    if (due.includes(environment.name) && (variables.size().variables > 0 || readers.length > 1)) {
      changes.push(`make the values of .env the base of ${place}, which ${listed(readers)} can read`)
    }
  }
  return changes
}

async function setBases(session: Session, names: readonly string[], top: string): Promise<LeftBehind[]> {
  const left: LeftBehind[] = []
  const { log } = await look(session.store)
  for (const environment of log.environments.filter(({ name, layer }) => layer === top && names.includes(name))) {
    try {
      await setBase(session, environment, BASE)
    } catch (error) {
      if (!hasCode(error, 'no-access', 'not-found', 'usage')) throw error
      left.push({ what: `.env as the base of ${placeName(environment)}`, why: explained(error), error })
    }
  }
  return left
}

export async function carryEnvFiles(
  context: Context,
  request: MigrationRequest,
  set: FileSet,
): Promise<MigrationReport> {
  const { dryRun } = request
  if (context.global) {
    throw new CoffretError(
      'usage',
      `${set.tool} files are migrated into a project`,
      'Use `coffret import -g FILE --expand`.',
    )
  }
  const destination = destinationAt(context)
  const isNewProject = 'root' in destination
  // coffret.json would hide that project, which has the values that the .env files lack.
  const other = isNewProject ? findSource(context) : undefined
  if (other) throw migrateFirst(other)
  const { files, passedOver, notes } = set.find()
  if (files.length === 0) {
    const hint = [...notes, set.hint].join('\n')
    throw new CoffretError('not-found', `found no ${set.tool} files in or below ${context.cwd}`, hint)
  }
  const plan: Plan = { ...emptyPlan(set.tool), neverRemoves: true, notes }
  const apps = openApps(set, files, plan)
  const { root, folder: top } = placeOf(destination)
  const founding = foundingFor(context, destination, request)

  const done = await atDestination(context, destination, { founding, dryRun }, async (session, project) => {
    const setting = await survey(context, session, top)
    const arrangement = arrange(apps, setting)
    addLayers(plan, arrangement, setting.readOnly)
    const due = arrangement.drafts.extending.filter((name) => {
      const extending = extendingIn(setting.held, name, top)
      if (extending && !hasBase(extending)) {
        plan.left.push({ what: `.env as the base of ${name}`, why: `it extends ${extending.bases[0]?.name} already` })
      }
      return !extending
    })
    const changes = await changesOf(plan, setting.held, due)
    if (changes.length > 0 && dryRun) plan.notes.push(`It would ask before it goes on to ${changes.join('; ')}.`)
    else if (changes.length > 0) await request.consent(changes)
    const outcome = await applyPlan(session, plan, { marker: UNFINISHED, isNewProject })
    outcome.left.push(...(await setBases(session, due, top)))
    if (project && arrangement.withLocal.has(DEVELOPMENT)) setPersonalByDefault(project, true)
    return { outcome, arrangement, setting, key: session.key }
  })

  const { outcome, arrangement, setting, key } = done
  const identity = { key, source: 'the key of the migration', wasLocked: false }
  const reader = { ...context, identity, backendUrl: (isNewProject && request.backend) || context.backendUrl }
  const verdict = dryRun ? { removable: [], kept: [], isExact: true } : await verdictOn(reader, apps, arrangement)
  const { left, notes: more, ...summary } = summarize(context, { apps, arrangement, setting, passedOver })
  return {
    ...outcome,
    left: [...outcome.left, ...left],
    created: isNewProject ? root : undefined,
    declared: 0,
    notes: [...new Set([...plan.notes, ...more])],
    envFiles: { ...summary, ...verdict },
  }
}
