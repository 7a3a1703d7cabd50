import { CoffretError, hasCode } from '@coffret/base'
import type { MemberSession, Project } from '@coffret/project'
import {
  adoptVersion,
  type DescribedConflict,
  describeConflicts,
  dropAccessRecords,
  dropVersion,
  type Environment,
  findLayers,
  inspectHeads,
  logWithout,
  look,
  placeName,
  previewAdoption,
  readEnvironment,
  runTask,
  settleConflicts,
  shortId,
} from '@coffret/vault/internal'
import { describePreview, printPreview } from '../reports/adoption.js'
import { printConflicts, printHeads, shownValue, sideCells } from '../reports/conflicts.js'
import { counted, tally, variableName } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { printJson, say, warn } from '../ui/output.js'
import { canPrompt, choose } from '../ui/prompt.js'
import { confirmIfAble, requireConsent } from './confirm.js'
import { adoptSetAside, type Decision, dropSetAside, listSetAside, printSetAside } from './set-aside.js'

/** The log, unless readers refuse it. */
const usableLog = (project: Project) =>
  look(project.store()).then(
    ({ log }) => log,
    (error) => (hasCode(error, 'integrity', 'conflict') ? undefined : Promise.reject(error)),
  )

/** False if the id is not that of an access record with any effect. It works on a log that readers refuse. */
export async function dropAccessRecord(project: Project, id: string, yes: boolean): Promise<boolean> {
  // What is ignored already is declined instead, which loses none of the records that were made since.
  const ignored = (await usableLog(project))?.fallen.filter(({ record }) => record.id.startsWith(id)) ?? []
  if (ignored[0] && ignored.every(({ change }) => change.do !== 'remove-member' && change.do !== 'revoke')) return false
  const store = project.store()
  const shorter = await logWithout(store, id)
  if (!shorter) return false
  if (shorter.undone[0]) await requireConsent(`let people back in, by also undoing: ${shorter.undone.join('; ')}`, yes)
  await dropAccessRecords({ store, key: (await runTask(project.identify(shorter.log))).key }, shorter)
  const what = shorter.foreign
    ? `project ${shortId(shorter.foreign)}`
    : counted(shorter.dropped.length, 'access record')
  say(`Dropped ${what}. \`coffret status\` shows what is left to do.`)
  return true
}

/** A name's layers down to this folder, or none if what is left of it can only be adopted. */
export function layersToResolve({ log }: MemberSession, name: string, folder: string): Environment[] {
  try {
    return findLayers(log, name, folder)
  } catch (error) {
    if (hasCode(error, 'not-found') && log.gone.some((each) => each.name === name)) return []
    throw error
  }
}

/** Tries each layer, nearest first, until one knows the id. */
async function inItsLayer(
  layers: readonly Environment[],
  action: (layer: Environment) => Promise<void>,
): Promise<void> {
  for (const layer of layers.toReversed()) {
    try {
      return await action(layer)
    } catch (error) {
      if (!hasCode(error, 'not-found') || layer === layers[0]) throw error
    }
  }
  throw new CoffretError('not-found', 'there is nothing to resolve with that id', '`coffret resolve` shows the ids.')
}

export async function adoptHead(session: MemberSession, layers: readonly Environment[], how: Decision): Promise<void> {
  if (await adoptSetAside(session, how)) return
  const { id, reveal, yes } = how
  await inItsLayer(layers, async (layer) => {
    printPreview(
      `${shortId(id)} into ${placeName(layer)}`,
      await describePreview(await previewAdoption(session, layer, id), { store: session.store, into: layer }, reveal),
    )
    await confirmIfAble('Adopt it?', yes)
    const written = await adoptVersion(session, layer, id)
    say(`Adopted ${shortId(id)} into ${whereOf(written)}.`)
    // Another head may await its own decision, and until then nothing reads.
    const snapshot = await readEnvironment(session, layer).catch((error) => {
      if (!hasCode(error, 'integrity')) throw error
      warn(`${error.reason}\n${error.hint}`)
    })
    const open = snapshot?.variables.conflicts() ?? []
    if (open.length > 0)
      say(`Left to settle with \`coffret resolve -e ${layer.name}\`: ${open.map(variableName).join(', ')}.`)
  })
}

export async function dropHead(session: MemberSession, layers: readonly Environment[], how: Decision): Promise<void> {
  if (await dropSetAside(session, how)) return
  await inItsLayer(layers, async (layer) => {
    const heads = await dropVersion(session, layer, how.id)
    say(`Dropped ${shortId(how.id)} from ${placeName(layer)}, which is now at ${heads.map(shortId).join(' and ')}.`)
  })
}

interface Settlement {
  name: string | undefined
  section: string | undefined
  version: string | undefined
  reveal: boolean
  json: boolean
}

type Open = DescribedConflict & { environment: Environment }

/** Each head with the verdict on it, and what adopting it would change if that is the caller's to see. */
async function showHeads(session: MemberSession, environment: Environment, { json, reveal }: Settlement, more: object) {
  const heads = []
  for (const head of await inspectHeads(session, environment)) {
    const preview =
      head.refusal || !head.isHead
        ? await previewAdoption(session, environment, head.id).catch((error) => {
            if (!hasCode(error, 'integrity', 'no-access')) throw error
          })
        : undefined
    const adoption = { store: session.store, into: environment }
    heads.push({ ...head, preview: preview ? await describePreview(preview, adoption, reveal) : undefined })
  }
  if (json) return printJson({ conflicts: [], heads, ...more })
  printHeads(heads)
  for (const { id, preview } of heads)
    if (preview) printPreview(`${shortId(id)} into ${placeName(environment)}`, preview)
}

async function openConflicts(session: MemberSession, environment: Environment, how: Settlement, more: object) {
  try {
    const conflicts = await describeConflicts(await readEnvironment(session, environment))
    return conflicts.map((conflict): Open => ({ ...conflict, environment }))
  } catch (error) {
    // An admin who reads nothing here still has what was set aside to decide on.
    if (hasCode(error, 'no-access') && 'ignored' in more) return []
    if (hasCode(error, 'integrity')) await showHeads(session, environment, how, more)
    throw error
  }
}

/** Shows the conflicts of these layers, and settles those for which there is a choice: given, or asked for. */
export async function settle(session: MemberSession, layers: readonly Environment[], how: Settlement): Promise<void> {
  const { version, reveal, json } = how
  const aside = how.name === undefined && version === undefined ? await listSetAside(session, reveal) : undefined
  const more = aside && aside.ignored.length + aside.stranded.length > 0 ? aside : {}
  if (aside && !json) printSetAside(aside)
  const all: Open[] = []
  for (const layer of layers) all.push(...(await openConflicts(session, layer, how, more)))
  const conflicts = all.filter(
    ({ name, section }) => name === (how.name ?? name) && section === (how.section ?? section),
  )
  const place = layers.map(placeName).join(', ')
  if (conflicts.length === 0 && (how.name !== undefined || version !== undefined)) {
    throw new CoffretError(
      'not-found',
      `${how.name ?? 'nothing'} is ${how.name ? 'not ' : ''}in conflict in ${place}`,
      '`coffret status` shows where there are conflicts.',
    )
  }
  if (version === undefined && (json || conflicts.length === 0 || !canPrompt()))
    return show(conflicts, place, how, more)

  const choices = []
  for (const conflict of conflicts) {
    const { name, section, sides, environment } = conflict
    const options = [...sides.map((side) => sideCells(side, reveal).join('  ')), 'Decide later']
    const isSide = how.name !== undefined || sides.some(({ id }) => id.startsWith(version ?? ''))
    const kept =
      version ?? sides[await choose(`Which ${variableName(conflict)} stays in ${placeName(environment)}?`, options)]?.id
    if (kept && isSide) choices.push({ name, section, version: kept, environment })
  }
  if (version !== undefined && choices.length === 0) {
    throw new CoffretError('usage', 'that version is not a side of any conflict', '`coffret resolve` shows the sides.')
  }
  for (const layer of layers) {
    const own = choices.filter(({ environment }) => environment === layer)
    if (own.length === 0) continue
    const written = await settleConflicts(session, layer, own)
    say(`Settled ${own.map(variableName).join(', ')} in ${whereOf(written)}: ${tally(written.changes)}.`)
  }
  if (all.length > choices.length) say(`${counted(all.length - choices.length, 'conflict')} left.`)
}

function show(conflicts: readonly Open[], place: string, { json, reveal }: Settlement, more: object): void {
  if (json) {
    printJson({
      conflicts: conflicts.map(({ environment, section, name, sides }) => ({
        environment: environment.name,
        layer: environment.layer,
        section,
        name,
        sides: sides.map(({ id, made, value }) => ({
          version: id,
          author: made?.author,
          time: made?.time,
          value: value === null ? null : shownValue(value, reveal),
        })),
      })),
      ...more,
    })
  } else if (conflicts[0]) {
    printConflicts(conflicts, reveal)
    say(
      `Keep one side with \`coffret resolve KEY -e ${conflicts[0].environment.name} --version ID\`, or set the value again.`,
    )
  } else if (!('ignored' in more)) {
    say(place ? `Nothing is in conflict in ${place}.` : 'Nothing is left to adopt.')
  }
}
