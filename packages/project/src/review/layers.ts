import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import {
  conflictIn,
  type Environment,
  findStranded,
  type LayerSurvey,
  placeName,
  readEnvironment,
  runTask,
  type Snapshot,
  strandedMessage,
  surveyLayer,
  Variables,
} from '@coffret/vault/internal'
import { trackedChanges } from './files.js'
import { roleChanges, signersOf } from './members.js'
import { type Pair, pairLayers } from './pairs.js'
import { differences, type Item, orUndefined, type Report } from './report.js'
import type { Side } from './side.js'

/** One layer on one side. Neither part is there if it is refused, and no snapshot if the key does not open it. */
interface State {
  survey?: LayerSurvey | undefined
  snapshot?: Snapshot | undefined
  /** A reader refuses it, which no other key would mend. */
  isRefused?: boolean
}

async function stateOf(
  side: Side,
  environment: Environment,
  key: PrivateKey | undefined,
  earlier: Side,
  attempt: Report['attempt'],
) {
  const { store, log } = side
  if (!store || !log?.environments.some(({ id }) => id === environment.id)) return undefined
  const isKnown = (object: string) => earlier.tree.blobs.has(`${earlier.vault}/objects/${object}`)
  const state: State = { survey: await attempt(() => surveyLayer(store, environment, isKnown)) }
  if (!key || !state.survey) return state
  const read = await attempt(() =>
    readEnvironment({ store, key }, environment).catch((error) =>
      hasCode(error, 'no-access') ? null : Promise.reject(error),
    ),
  )
  return { ...state, snapshot: read ?? undefined, isRefused: read === undefined }
}

type Contents = { variables: Variables; files?: Snapshot['files'] }

/** A reader whom the branch adds opens the earlier state with the keys that later versions carry. */
async function contentsBefore(was: State, is: State | undefined): Promise<Contents | undefined> {
  const [head, another] = was.survey?.heads ?? []
  const later = is?.snapshot
  if (was.snapshot || !head || another || head.header.environment !== later?.environment.id) return was.snapshot
  return orUndefined(async () => runTask(later.opener.open(await runTask(later.history.get(head.id)))))
}

function variableChanges(before: Variables, after: Variables): Item[] {
  return after.differencesFrom(before).map(({ name, section, kind }) => {
    const [was, is] = [before, after].map((each) => each.isTemplate(name, section))
    const mark = kind !== 'changed' || was === is ? is && 'template' : is ? 'now a template' : 'no longer a template'
    const isDisputed = after.sections.get(section)?.cells.get(name)?.sides
    return { what: 'variable', kind, name, section, detail: isDisputed ? 'conflict' : mark || undefined }
  })
}

async function reviewLayer(report: Report, before: Side, after: Side, [earlier, environment]: Pair, key?: PrivateKey) {
  const place = placeName(environment)
  const was = await stateOf(before, earlier, key, before, orUndefined)
  const is = await stateOf(after, environment, key, before, (step) => report.attempt(step))
  const conflict = is?.snapshot && conflictIn(is.snapshot)
  if (conflict) report.failToRead(conflict)
  for (const error of is?.survey?.lockouts ?? []) report.fail(error)
  for (const { name } of is?.survey?.formerReaders ?? []) {
    report.warn(
      `${place} would still be encrypted for ${name}, who lost access`,
      `After the merge, run \`coffret env rotate ${environment.name}\`.`,
    )
  }

  const baseOf = (state?: State) => new Map(state?.survey?.base ? [[state.survey.base, '']] : [])
  const origin =
    earlier.layer === environment.layer ? 'deleted and created again' : `moved from ${earlier.layer || 'the root'}`
  const changes: Item[] = [
    ...(earlier.id === environment.id ? [] : [{ what: 'layer', kind: 'changed', name: origin } as const]),
    ...roleChanges(before, after, [earlier, environment]),
    ...(is && !is.survey ? [] : differences('base', baseOf(was), baseOf(is))),
  ]
  const [oldHeads, newHeads] = [was, is].map((state) => state?.survey?.heads.map(({ id }) => id).join())
  if (oldHeads !== newHeads && (!is || (is.survey && !is.isRefused))) {
    const nothing: Contents = { variables: new Variables() }
    const old = was ? await contentsBefore(was, is) : nothing
    const next = is ? is.snapshot : nothing
    if (old && next) {
      const files = before.store && old.files && { store: before.store, environment: earlier, state: old.files.state }
      changes.push(...variableChanges(old.variables, next.variables))
      changes.push(...((await report.attempt(() => trackedChanges(report, files, is?.snapshot))) ?? []))
    } else report.unopened.push(place)
    if (!next && (is?.survey?.heads.length ?? 0) > 1) {
      report.warn(`both sides change ${place}, and only a reader's key can tell whether they conflict`)
    }
  }
  for (const { what, kind, name } of changes) {
    if (what === 'variable' && kind !== 'removed' && report.runsCode(name)) {
      report.warn(`${name} can run code, and is ${kind} in ${place}`)
    }
  }
  const authors = is?.survey?.added.map(({ header }) => header.author) ?? []
  report.add({
    type: 'environment',
    title: place,
    environment: environment.name,
    layer: environment.layer,
    kind: !was ? 'added' : !is ? 'removed' : 'changed',
    changes,
    signers: after.log ? signersOf(after.log, authors) : [],
  })

  const hasFolder = ({ tree }: Side) => tree.under(`${environment.layer}/`).length > 0
  if (is && environment.layer && hasFolder(before) && !hasFolder(after)) {
    report.warn(
      `the folder ${environment.layer} goes, and its layer stays behind`,
      'Carry it over with `coffret env move OLD NEW`.',
    )
  }
}

/** Work on one side, in a layer that the other deletes, moves or cancels by a removal, is read by nobody. */
async function reviewStranded(report: Report, before: Side, after: Side): Promise<void> {
  const strandedIn = async ({ store, log }: Side) => (store && log ? runTask(findStranded(store, log)) : [])
  const known = new Set((await orUndefined(() => strandedIn(before)))?.map(({ head }) => head.id))
  for (const { environment, head } of (await report.attempt(() => strandedIn(after))) ?? []) {
    if (known.has(head.id) || !after.log) continue
    const reason = environment.wasDeleted
      ? `one side changes ${placeName(environment)}, which the other deletes or moves, so that change would not load`
      : `after the merge, ${strandedMessage(after.log, environment)}`
    const hint = 'Merge the target into the branch; `coffret resolve` then shows that work, and how to adopt it.'
    report.fail(new CoffretError('conflict', reason, hint))
  }
}

export async function reviewLayers(
  report: Report,
  before: Side,
  after: Side,
  key: PrivateKey | undefined,
): Promise<void> {
  for (const pair of pairLayers(before.log, after.log)) await reviewLayer(report, before, after, pair, key)
  await reviewStranded(report, before, after)
}
