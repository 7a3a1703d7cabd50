import { CoffretError, hasCode } from '@coffret/base'
import type { MemberSession, Project } from '@coffret/project'
import {
  adoptVersion,
  type DescribedConflict,
  describeConflicts,
  dropAccessRecords,
  dropVersion,
  type Environment,
  inspectHeads,
  logWithout,
  placeName,
  readEnvironment,
  runTask,
  settleConflicts,
  shortId,
} from '@coffret/vault/internal'
import { printConflicts, printHeads, shownValue, sideCells } from '../reports/conflicts.js'
import { counted, tally, variableName } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { printJson, say } from '../ui/output.js'
import { canPrompt, choose } from '../ui/prompt.js'

/** False if the id is not that of an access record. It works on a log that readers refuse. */
export async function dropAccessRecord(project: Project, id: string): Promise<boolean> {
  const store = project.store()
  const shorter = await logWithout(store, id)
  if (!shorter) return false
  await dropAccessRecords({ store, key: (await runTask(project.identify(shorter.log))).key }, shorter)
  say(`Dropped ${counted(shorter.dropped.length, 'access record')}. \`coffret status\` shows what is left to do.`)
  return true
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
}

export const adoptHead = (session: MemberSession, layers: readonly Environment[], id: string): Promise<void> =>
  inItsLayer(layers, async (layer) => {
    const written = await adoptVersion(session, layer, id)
    say(`Adopted ${shortId(id)} into ${whereOf(written)}.`)
    const open = (await readEnvironment(session, layer)).variables.conflicts()
    if (open.length > 0)
      say(`Left to settle with \`coffret resolve -e ${layer.name}\`: ${open.map(variableName).join(', ')}.`)
  })

export const dropHead = (session: MemberSession, layers: readonly Environment[], id: string): Promise<void> =>
  inItsLayer(layers, async (layer) => {
    const heads = await dropVersion(session, layer, id)
    say(`Dropped ${shortId(id)} from ${placeName(layer)}, which is now at ${heads.map(shortId).join(' and ')}.`)
  })

interface Settlement {
  name: string | undefined
  section: string | undefined
  version: string | undefined
  reveal: boolean
  json: boolean
}

type Open = DescribedConflict & { environment: Environment }

async function openConflicts(session: MemberSession, environment: Environment, json: boolean): Promise<Open[]> {
  try {
    const conflicts = await describeConflicts(await readEnvironment(session, environment))
    return conflicts.map((conflict) => ({ ...conflict, environment }))
  } catch (error) {
    if (!hasCode(error, 'integrity')) throw error
    const heads = await inspectHeads(session, environment)
    if (json) printJson({ conflicts: [], heads })
    else printHeads(heads)
    throw error
  }
}

/** Shows the conflicts of these layers, and settles those for which there is a choice: given, or asked for. */
export async function settle(session: MemberSession, layers: readonly Environment[], how: Settlement): Promise<void> {
  const { version, reveal, json } = how
  const all: Open[] = []
  for (const layer of layers) all.push(...(await openConflicts(session, layer, json)))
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
  if (version === undefined && (json || conflicts.length === 0 || !canPrompt())) return show(conflicts, place, how)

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

function show(conflicts: readonly Open[], place: string, { json, reveal }: Settlement): void {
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
    })
  } else if (conflicts[0]) {
    printConflicts(conflicts, reveal)
    say(
      `Keep one side with \`coffret resolve KEY -e ${conflicts[0].environment.name} --version ID\`, or set the value again.`,
    )
  } else {
    say(`Nothing is in conflict in ${place}.`)
  }
}
