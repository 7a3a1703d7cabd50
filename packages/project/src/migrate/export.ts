import { lstatSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { CoffretError, fileError, hasCode, readIfPresent, writeAtomically } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import { type DotencLayer, dotencFiles, type ExportedFile, eforgeFiles } from '@coffret/compat/export'
import { parsePublicKey } from '@coffret/crypto'
import {
  allLayers,
  conflictIn,
  hasTemplates,
  layersAt,
  placeName,
  readEnvironment,
  runTask,
  type Snapshot,
} from '@coffret/vault/internal'
import { refuseStrayLink } from '../checkout/files-links.js'
import { plaintextWarning } from '../checkout/git.js'
import type { Context } from '../context.js'
import { generatedKeyPath } from '../keys/key-sources.js'
import { chooseEnvironments } from '../locate/choice.js'
import { ifPossible } from '../machine/notes.js'
import type { MemberSession, Project } from '../project.js'
import { type Resolved, valuesOf } from '../variables/compose.js'
import { flatten } from '../variables/flatten.js'
import { callerOf } from '../variables/foreign-project.js'
import { layersOf } from '../variables/layers.js'
import { loadVariables } from '../variables/load.js'
import { type LoadRequest, siteOf } from '../variables/reading.js'
import { readSchema } from '../variables/schema-file.js'
import { refuseUnfinished, UNFINISHED } from '../variables/unfinished.js'

export interface Destination {
  folder: string
  /** Replace files that are there. */
  force: boolean
}

/** Writes all the files or, if one is in the way, none. */
function writeAll(context: Context, folder: string, files: readonly ExportedFile[], force: boolean): void {
  for (const { path } of files) refuseStrayLink(context, join(folder, path))
  const isInTheWay = ({ path, content }: ExportedFile) =>
    ifPossible(() => lstatSync(join(folder, path))) && readIfPresent(join(folder, path))?.toString() !== content
  const taken = force ? undefined : files.find(isInTheWay)
  if (taken) {
    const hint = 'Nothing was written. Add --yes to replace it, or choose another folder.'
    throw new CoffretError('usage', `${join(folder, taken.path)} is already there`, hint)
  }
  for (const { path, content, mode } of files) {
    const full = join(folder, path)
    try {
      makeFolders(dirname(full))
    } catch (error) {
      throw fileError(error, 'create', dirname(full))
    }
    writeAtomically(full, content, { mode })
  }
}

/**
 * dotenc has neither bases nor templates. So a layer's file also holds what it inherits from a base, and results; and
 * there is one more file for each folder below it in which only the base has a layer.
 */
async function dotencLayers(project: Project, session: MemberSession, snapshot: Snapshot, request: LoadRequest) {
  const { context } = project
  const { log } = session
  const { name, layer: own } = snapshot.environment
  const standsAlone = snapshot.bases.length === 0 && !hasTemplates(snapshot.variables)
  const isBelow = (folder: string) =>
    !request.localOnly && layersAt(log, name, folder).at(-1)?.id === snapshot.environment.id
  const found = []
  for (const layer of new Set([own, ...log.environments.map((each) => each.layer).filter(isBelow)])) {
    const stack = await layersOf(session, name, layer).catch((error) =>
      standsAlone && hasCode(error, 'no-access') ? [snapshot] : Promise.reject(error),
    )
    if (!stack.some(({ environment }) => environment.layer === layer)) continue
    const values = valuesOf(siteOf(project), { variables: flatten(stack, request.section, context.warn) })
    const entries = [...values.values()].filter(
      (each) => each.environment !== name || each.layer === layer || each.template !== undefined,
    )
    const isOwn = (each: Resolved) => each.environment === name && each.template === undefined
    const sources = entries.every(isOwn) ? [] : stack.map(({ environment }) => environment)
    const readers = log.holders(snapshot.environment, 'read')
    const holders = readers.filter(({ fingerprint }) => sources.every((each) => log.may(fingerprint, 'read', each)))
    for (const member of readers.filter((each) => !holders.includes(each))) {
      context.warn(
        `left ${member.name} out of ${placeName({ name, layer })}, which takes values from a layer that they cannot read`,
      )
    }
    const sections = [...snapshot.variables.sections].filter(
      ([title]) => layer === own && title === (request.section ?? title),
    )
    found.push({ name, layer, entries, holders, footer: sections.map(([, { footer = '' }]) => footer).join('') })
  }
  return found
}

/** Writes each layer of the named environments, or of all that the member can read, for the same people. */
export async function exportToDotenc(project: Project, request: LoadRequest, to: Destination): Promise<string> {
  const { context, location } = project
  const session = await project.session()
  const { log } = session
  const me = session.key.publicKey.fingerprint
  const names = request.environment === undefined ? undefined : chooseEnvironments(context, request.environment).names
  const wanted = (names?.flatMap((name) => allLayers(log, name)) ?? log.environments).filter(
    ({ layer }) => !request.localOnly || layer === location.folder,
  )
  const layers: DotencLayer[] = []
  const keyless = new Set<string>()
  for (const environment of wanted) {
    // A name that was asked for must be exported; a personal one is nobody else's to miss.
    const mayLeave = !names || wanted.some((each) => each.name === environment.name && log.may(me, 'read', each))
    if (mayLeave && !log.may(me, 'read', environment)) {
      if (!environment.personal) context.warn(`left out ${placeName(environment)}, which you cannot read`)
      continue
    }
    const snapshot = await readEnvironment(session, environment)
    if (!names && snapshot.variables.get(UNFINISHED)) {
      context.warn(`left out ${placeName(environment)}, which has not been migrated yet`)
      continue
    }
    refuseUnfinished([snapshot])
    const conflict = conflictIn(snapshot)
    if (conflict) throw conflict
    if (request.section !== undefined && !snapshot.variables.sections.has(request.section) && wanted.length > 1)
      continue
    for (const { holders, ...layer } of await dotencLayers(project, session, snapshot, request)) {
      // dotenc takes neither a token nor a passphrase for a key.
      const people = holders.filter(({ kind }) => kind !== 'token' && kind !== 'recovery')
      for (const { name } of holders.filter((each) => !people.includes(each))) keyless.add(name)
      layers.push({ ...layer, readers: people.map(({ name, key }) => ({ name, key: parsePublicKey(key) })) })
    }
  }
  if (layers.length === 0)
    throw new CoffretError('not-found', 'there is nothing here that you can export', 'See `coffret whoami`.')
  if (session.source === generatedKeyPath(context.env)) {
    context.warn(`dotenc does not look at your key ${session.source}; put its text in DOTENC_PRIVATE_KEY`)
  }
  const kind = log.members.get(me)?.kind
  if (kind === 'token' || kind === 'recovery') {
    const hint = 'Export as a member who has an SSH key: dotenc could not open the files with this one.'
    throw new CoffretError('usage', `${session.name} has no key file`, hint)
  }
  if (keyless.size > 0) context.warn(`left out ${[...keyless].join(', ')}: dotenc has no tokens or passphrase members`)
  writeAll(context, resolve(context.cwd, to.folder), await dotencFiles(layers, context.warn), to.force)
  return `Wrote ${layers.map(placeName).join(', ')} to ${to.folder} as a dotenc project, for the same members.`
}

/** Writes the loaded values, in their sections, and the schema to `.eforge` in a folder. */
export async function exportToEforge(project: Project, request: LoadRequest, to: Destination): Promise<string> {
  const { context, location } = project
  const loaded = await runTask(loadVariables(project, request))
  const { snapshots, names } = loaded
  const values = valuesOf(siteOf(project), loaded)
  const sections = new Map<string, Map<string, string>>()
  for (const { variables, environment } of snapshots) {
    for (const section of variables.sections.keys()) {
      if (section !== (request.section ?? section)) continue
      const members = sections.get(section) ?? new Map()
      for (const { name, value, template } of variables.list(section)) {
        const winner = values.get(name)
        // A value that a higher layer has replaced must not win again by its section's place.
        if (winner?.environment !== environment.name || winner.layer !== environment.layer) continue
        if (!template || winner.section === section) members.set(name, template ? winner.value : value)
      }
      if (members.size > 0) sections.set(section, members)
    }
  }
  const given = resolve(context.cwd, to.folder)
  const folder = basename(given) === '.eforge' ? given : join(given, '.eforge')
  const content = { sections, schema: readSchema(location), environments: names }
  const { files, secretSource } = eforgeFiles(folder, content, callerOf(context))
  writeAll(context, folder, files, to.force)
  const keyFile = join(folder, 'secret.key')
  const exposure = secretSource === 'EFORGE_SECRET' ? undefined : plaintextWarning(context, keyFile)
  if (exposure) context.warn(exposure)
  return `Wrote ${names.join(', ')} to ${folder} as an environment-forge vault. Its key is in ${secretSource ?? keyFile}.`
}
