import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { accessKey } from '../access/load.js'
import type { AccessLog, Environment } from '../access/log.js'
import { findLayers } from '../access/lookup.js'
import { unlessDamaged } from '../inspect.js'
import { ACCESS, placeName, refOf, shortId } from '../names.js'
import { readLayers } from '../read.js'
import { damaged } from '../record.js'
import { Store } from '../store.js'
import { findStranded } from '../stranded.js'
import { done, runTask } from '../task.js'
import { isTurn } from '../turn.js'
import { checkAuthority, checkSignature, resolveCommand } from '../versions/acceptance.js'
import { verifiedHeads } from '../versions/heads.js'
import { History } from '../versions/history.js'
import type { Opener } from '../versions/opener.js'
import { conflictIn, readSnapshot } from '../versions/snapshot.js'
import { newestFirst, type Version } from '../versions/version.js'
import { look, type View, withView } from '../view.js'
import { baseFindings, type Finding, findingOf, mergeFindings, pendingWork } from './health.js'

export interface Verification {
  findings: Finding[]
  accessRecords: number
  versions: number
  /** Of those, how many the key could also decrypt. */
  decrypted: number
  /** Objects that nothing refers to. They do no harm. */
  unreferenced: number
}

/**
 * Checks every signature, link and payload behind the refs, taking nothing from this machine's copies. Without a key,
 * or where it reads nothing, all but decryption is checked.
 */
export async function verifyProject(
  source: Store,
  identify: (log: AccessLog) => Promise<PrivateKey | undefined>,
  isLeftOut: (ref: string) => boolean = () => false,
) {
  const { backend, project, memory } = source
  const fresh = () =>
    Object.assign(new Store(backend, project, { ...memory, copy: undefined, logs: undefined }), {
      checksEverySignature: true,
    })
  const result: Verification = { findings: [], accessRecords: 0, versions: 0, decrypted: 0, unreferenced: 0 }
  let log: AccessLog
  try {
    log = (await look(fresh())).log
  } catch (error) {
    if (!hasCode(error, 'integrity', 'conflict', 'newer-format')) throw error
    return { ...result, findings: [findingOf(error)] }
  }
  const key = await identify(log)
  const referenced = new Set(log.records.map(({ id }) => accessKey(id)))
  result.accessRecords = log.records.length
  result.findings.push(...(await runTask(mergeFindings(fresh(), log))))
  const stranded = await runTask(findStranded(fresh(), log))
  for (const { history, line } of stranded) for (const { id } of line) referenced.add(history.keyOf(id))

  const closed: Environment[] = []
  for (const environment of log.environments.filter((each) => !isLeftOut(refOf(each)))) {
    const store = Object.assign(fresh(), { log })
    try {
      const checked = await runTask(withView(store, [environment], (view) => checkEnvironment(view, environment, key)))
      result.findings.push(...checked.findings)
      result.versions += checked.versions
      result.decrypted += checked.decrypted
      for (const each of checked.keys) referenced.add(each)
    } catch (error) {
      const isReader = key && log.may(key.publicKey.fingerprint, 'read', environment)
      if (hasCode(error, 'no-access') && !isReader) closed.push(environment)
      else if (hasCode(error, 'integrity', 'conflict', 'newer-format')) result.findings.push(findingOf(error))
      else throw error
    }
  }
  if (key && log.members.get(key.publicKey.fingerprint)?.kind === 'token') {
    for (const error of await tokenFailures(Object.assign(fresh(), { log }), key, log)) {
      if (!result.findings.some((each) => each.error?.reason === error.reason)) result.findings.push(findingOf(error))
    }
  }
  if (closed.length > 0) {
    const message = `not checked, as the backend shows them only to their readers: ${closed.map(placeName).join(', ')}`
    result.findings.push({ message, hint: 'A reader can run `coffret verify` for them.' })
  }
  const known = new Set([ACCESS, ...log.environments.map(refOf), ...stranded.map(({ history }) => history.ref)])
  for (const ref of await backend.listRefs('')) {
    if (known.has(ref) || isTurn(ref)) continue
    const hint = 'It is left from a deleted environment, or from a branch that changed one. `coffret prune` removes it.'
    result.findings.push({ message: `the ref ${ref} belongs to no environment`, hint })
  }
  const stored = await backend.listObjects('')
  const unchecked = ['requests/', ...closed.map((each) => `${refOf(each)}/`)]
  const isUnchecked = (name: string) => unchecked.some((prefix) => name.startsWith(prefix))
  result.unreferenced = stored.filter((each) => !referenced.has(each) && !isUnchecked(each)).length
  return result
}

/** A job that verifies with its token is about to run with it, so each layer that it was granted is loaded as `run` would. */
async function tokenFailures(store: Store, key: PrivateKey, log: AccessLog): Promise<CoffretError[]> {
  const { fingerprint } = key.publicKey
  const granted = log.environments.filter((each) => log.may(fingerprint, 'read', each))
  if (granted.length === 0) {
    const hint =
      '`coffret resolve` shows what a merge has set aside. Otherwise an owner can run `coffret auth grant development NAME --role read`.'
    return [new CoffretError('no-access', `the token ${log.nameOf(fingerprint)} reads no environment`, hint)]
  }
  const failures: CoffretError[] = []
  for (const { name, layer } of granted) {
    try {
      await runTask(readLayers(store, { names: [name], folder: layer }, () => done(key)))
    } catch (error) {
      if (!(error instanceof CoffretError) || error.code === 'unreachable') throw error
      failures.push(error)
    }
  }
  return failures
}

function* checkEnvironment(view: View, environment: Environment, key: PrivateKey | undefined) {
  const { store, log } = view
  findLayers(log, environment.name, environment.layer)
  const history = new History(store, environment)
  const stored = yield* history.preload()
  const heads = yield* verifiedHeads(view, history)
  const findings = [...pendingWork(log, environment, heads), ...(yield* baseFindings(view, environment))]

  let opener: Opener | undefined
  if (key && log.may(key.publicKey.fingerprint, 'read', environment)) {
    try {
      const snapshot = yield* readSnapshot(view, key, environment)
      const conflict = conflictIn(snapshot)
      if (conflict) findings.push(findingOf(conflict))
      opener = snapshot.opener
    } catch (error) {
      if (!hasCode(error, 'no-access')) throw error
    }
  }

  const dropped = yield* history.dropped(heads)
  const keys = heads.flatMap(({ header }) => header.dropped.map((id) => history.keyOf(id)))
  // Where there may be branches, `prune` keeps every list of dropped versions.
  for (const each of store.memory.seen ? [] : stored) {
    if ((yield* unlessDamaged(store.find(each)))?.toString('latin1', 0, 16) === 'coffret dropped ') keys.push(each)
  }
  const counts = { versions: 0, decrypted: 0 }
  const queued = new Set(heads)
  const queue = [...heads]
  for (let version = queue.shift(); version; version = queue.sort(newestFirst).shift()) {
    keys.push(history.keyOf(version.id))
    counts.versions++
    const parents: Version[] = []
    for (const id of version.header.parents) {
      try {
        const parent = dropped.has(id) ? undefined : yield* history.get(id)
        if (parent) parents.push(parent)
      } catch (error) {
        if (!hasCode(error, 'integrity', 'newer-format')) throw error
        findings.push(findingOf(lostAncestor(environment, id, error)))
      }
    }
    try {
      checkSignature(log, environment, version)
      checkAuthority(log, environment, version)
      checkLinks(history, version, parents)
      if (opener?.tryOpen(version)) counts.decrypted++
    } catch (error) {
      if (!hasCode(error, 'integrity')) throw error
      findings.push(
        findingOf(
          heads.includes(version)
            ? withDrop(environment, version, error)
            : lostAncestor(environment, version.id, error),
        ),
      )
    }
    for (const parent of parents) {
      if (!queued.has(parent)) queue.push(parent)
      queued.add(parent)
    }
  }
  return { findings, keys, ...counts }
}

function checkLinks(history: History, version: Version, parents: readonly Version[]): void {
  const { number, links } = version.header
  // Where a parent is gone, the links cannot be worked out again.
  if (parents.length < version.header.parents.length) return
  const [newest] = parents.toSorted(newestFirst)
  const inherited: Record<string, string> = newest ? { ...newest.header.links, [newest.header.number]: newest.id } : {}
  const isRight =
    number === (newest ? newest.header.number + 1 : 0) &&
    Object.entries(links).every(([linked, id]) => inherited[linked] === id)
  if (!isRight) throw damaged(history.keyOf(version.id), 'has wrong links to its ancestors')
}

const withDrop = (environment: Environment, { id }: Version, error: CoffretError) =>
  new CoffretError(error.code, error.reason, `A writer can discard it with ${resolveCommand(environment, 'drop', id)}.`)

const lostAncestor = (environment: Environment, id: string, error: CoffretError) =>
  new CoffretError(
    error.code,
    `in the history of ${placeName(environment)}, ${error.reason}`,
    `Restore version ${shortId(id)} from a backup, or from the commit that \`git log --all -- '*/${id}'\` finds. ` +
      `To give that history up, run \`coffret prune -e ${environment.name} --keep 1\`.`,
  )
