import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import {
  conflictIn,
  type Environment,
  type LayerSurvey,
  placeName,
  readEnvironment,
  refOf,
  runTask,
  type Snapshot,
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
  state.snapshot = await attempt(() =>
    readEnvironment({ store, key }, environment).catch((error) =>
      hasCode(error, 'no-access') ? undefined : Promise.reject(error),
    ),
  )
  return state
}

/** A reader whom the branch adds opens the earlier state with the keys that later versions carry. */
async function variablesBefore(was: State, is: State | undefined): Promise<Variables | undefined> {
  const [head, another] = was.survey?.heads ?? []
  const later = is?.snapshot
  if (was.snapshot || !head || another || head.header.environment !== later?.environment.id)
    return was.snapshot?.variables
  return orUndefined(
    async () => (await runTask(later.opener.open(await runTask(later.history.get(head.id))))).variables,
  )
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
  for (const error of [...(conflict ? [conflict] : []), ...(is?.survey?.lockouts ?? [])]) report.fail(error)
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
  if (oldHeads !== newHeads && (!is || is.survey)) {
    const old = was ? await variablesBefore(was, is) : new Variables()
    const next = is ? is.snapshot?.variables : new Variables()
    if (old && next) changes.push(...variableChanges(old, next))
    const isOpen = [was, is].every((state) => !state || state.snapshot)
    if (isOpen)
      changes.push(...((await report.attempt(() => trackedChanges(report, was?.snapshot, is?.snapshot))) ?? []))
    if (!old || !next || (!isOpen && is?.snapshot?.files)) report.unopened.push(place)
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

/** An edit on one side of a layer that the other deletes or moves leaves a head that nobody reads. */
async function reviewOrphans(report: Report, before: Side, after: Side): Promise<void> {
  const known = new Set(after.log?.environments.map(refOf))
  for (const ref of (await after.store?.backend.listRefs('versions/')) ?? []) {
    const wasOrphan =
      !before.log?.environments.some((each) => refOf(each) === ref) &&
      before.tree.under(`${before.vault}/refs/${ref}/`).length > 0
    if (known.has(ref) || wasOrphan) continue
    const places = after.log?.records.flatMap(({ changes }) =>
      changes.filter((each) => each.do === 'create-environment'),
    )
    const place = places?.find((each) => refOf(each) === ref)
    const reason = `one side changes ${place ? placeName(place) : ref}, which the other deletes or moves, so that change would be lost`
    report.fail(
      new CoffretError(
        'conflict',
        reason,
        'Merge the target into the branch, and make the change again where it belongs. `coffret verify` then says how to clear what is left.',
      ),
    )
  }
}

export async function reviewLayers(
  report: Report,
  before: Side,
  after: Side,
  key: PrivateKey | undefined,
): Promise<void> {
  for (const pair of pairLayers(before.log, after.log)) await reviewLayer(report, before, after, pair, key)
  await reviewOrphans(report, before, after)
}
