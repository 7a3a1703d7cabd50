import { CoffretError } from '@coffret/base'
import type { MemberSession } from '@coffret/project'
import {
  adoptChanges,
  adoptStranded,
  decidersOf,
  declineChanges,
  dropStranded,
  effectOf,
  fallenChanges,
  findStranded,
  listNames,
  look,
  placeName,
  previewStranded,
  runTask,
  type Stranded,
  shortId,
  strandedMessage,
  successorOf,
} from '@coffret/vault/internal'
import { type DescribedPreview, describePreview, printPreview } from '../reports/adoption.js'
import { counted } from '../reports/words.js'
import { reportReencryption, whereOf } from '../reports/writes.js'
import { print, say, warn } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { printable } from '../ui/text.js'
import { confirmIfAble } from './confirm.js'

const destinationOf = ({ log }: MemberSession, work: Stranded) => successorOf(log, work) ?? work.environment

async function describeWork(session: MemberSession, work: Stranded, reveal: boolean) {
  const adoption = { store: session.store, into: destinationOf(session, work), from: work.environment }
  return describePreview(await previewStranded(session, session.log, work), adoption, reveal)
}

/** What merges have set aside, anywhere in the project: changes of access that fell, and work in gone environments. */
export async function listSetAside(session: MemberSession, reveal: boolean) {
  const { log, store } = session
  const stranded = []
  for (const each of await runTask(findStranded(store, log))) {
    const { environment, head } = each
    let [preview, obstacle]: [DescribedPreview?, string?] = []
    try {
      preview = await describeWork(session, each, reveal)
    } catch (error) {
      if (!(error instanceof CoffretError) || error.code === 'unreachable') throw error
      obstacle = `${error.reason}. ${error.hint ?? ''}`
    }
    const { name, layer } = destinationOf(session, each)
    stranded.push({ id: head.id, environment: name, layer, why: strandedMessage(log, environment), preview, obstacle })
  }
  return { ignored: describeFallen(session), stranded }
}

type SetAside = Awaited<ReturnType<typeof listSetAside>>

const describeFallen = ({ log }: MemberSession) =>
  fallenChanges(log).map((each) => ({
    id: each.record.id,
    change: log.describe(each),
    effect: effectOf(log, each),
    deciders: listNames(decidersOf(log, each)),
  }))

function printFallen(ignored: ReturnType<typeof describeFallen>): void {
  printTable(
    ['RECORD', 'IGNORED', 'ADOPTING IT', 'WHO DECIDES'],
    ignored.map(({ id, change, effect, deciders }) => [shortId(id), change, effect, deciders]),
  )
}

const commandsFor = (id: string) =>
  `\`coffret resolve --adopt ${shortId(id)}\`, or discard it with \`coffret resolve --drop ${shortId(id)}\``

export function printSetAside({ ignored, stranded }: SetAside): void {
  if (ignored[0]) {
    printFallen(ignored)
    say(`Keep a change of access by giving its id, as with ${commandsFor(ignored[0].id)}. Adopt new members first.`)
  }
  for (const { id, environment, layer, why, preview, obstacle } of stranded) {
    print(`${printable(`${shortId(id)}: ${why}`)}\n`)
    if (preview) printPreview(`${shortId(id)} into ${placeName({ name: environment, layer })}`, preview)
    if (obstacle) warn(`${obstacle}\nAn admin can discard it with \`coffret resolve --drop ${shortId(id)}\`.`)
    else say(`Keep it with ${commandsFor(id)}.`)
  }
}

export interface Decision {
  id: string
  yes: boolean
  reveal: boolean
}

async function findSetAside(session: MemberSession, start: string) {
  const isNamed = (id: string) => start.length >= 4 && id.startsWith(start)
  const ignored = describeFallen(session).filter(({ id }) => isNamed(id))
  const stranded = (await runTask(findStranded(session.store, session.log))).filter(({ head }) => isNamed(head.id))
  if (new Set(ignored.map(({ id }) => id)).size + stranded.length > 1) {
    throw new CoffretError('usage', 'that id matches more than one change', '`coffret resolve` shows the ids.')
  }
  return { ignored, stranded: stranded[0] }
}

/** False if the id names nothing that is set aside. */
export async function adoptSetAside(session: MemberSession, decision: Decision): Promise<boolean> {
  const { ignored, stranded } = await findSetAside(session, decision.id)
  if (stranded) await adoptWork(session, stranded, decision)
  if (!ignored[0]) return stranded !== undefined
  const { id } = ignored[0]
  printFallen(ignored)
  await confirmIfAble('Adopt it?', decision.yes)
  const { done, unfinished } = await adoptChanges(session, id)
  say(`Adopted ${shortId(id)}.`)
  await sayWhatIsLeft(session)
  // A version that awaits a decision of its own is encrypted afresh by that.
  const waiting = unfinished.filter(({ error }) => error.code === 'integrity')
  for (const { error } of waiting) warn(`${error.reason}\n${error.hint}`)
  reportReencryption({ done, unfinished: unfinished.filter((each) => !waiting.includes(each)) })
  return true
}

async function adoptWork(session: MemberSession, stranded: Stranded, { yes, reveal }: Decision): Promise<void> {
  const id = shortId(stranded.head.id)
  const preview = await describeWork(session, stranded, reveal)
  printPreview(`${id} into ${placeName(destinationOf(session, stranded))}`, preview)
  await confirmIfAble('Adopt it?', yes)
  say(`Adopted ${id} into ${whereOf(await adoptStranded(session, session.log, stranded))}.`)
  await sayWhatIsLeft(session)
}

/** False if the id names nothing that is set aside. */
export async function dropSetAside(session: MemberSession, { id, yes }: Decision): Promise<boolean> {
  const { ignored, stranded } = await findSetAside(session, id)
  if (stranded) {
    const work = `${counted(stranded.line.length, 'version')} of the earlier ${placeName(stranded.environment)}`
    await confirmIfAble(`Delete ${work}?`, yes)
    await dropStranded(session, stranded)
    say(`Dropped ${work}.`)
  } else if (ignored[0]) {
    await declineChanges(session, ignored[0].id)
    say(`Declined ${shortId(ignored[0].id)}.`)
  } else return false
  await sayWhatIsLeft(session)
  return true
}

async function sayWhatIsLeft({ store }: MemberSession): Promise<void> {
  store.reset()
  const { log } = await look(store)
  const left = fallenChanges(log).length + (await runTask(findStranded(store, log))).length
  if (left > 0) say(`\`coffret resolve\` shows ${left} more to decide.`)
}
