import { CoffretError, hasCode } from '@coffret/base'
import { fileObjectsOf } from '@coffret/files/internal'
import {
  type Difference,
  type Environment,
  FILES,
  findUndoneMoves,
  moveBack,
  planLogRepair,
  planReplay,
  type Replay,
  readEnvironment,
  runTask,
  type Session,
  type Store,
} from '@coffret/vault/internal'
import { openRepository } from '../checkout/history/repository.js'
import type { Project } from '../project.js'

/** What a replay does to one layer, by names alone. */
export interface LayerReplay extends Pick<Replay, 'environment' | 'refused'> {
  changes: Difference[]
  /** Those that git would have left in conflict too. */
  conflicts: Pick<Difference, 'section' | 'name'>[]
  /** The new base, or null for none, if that changes. */
  base?: string | null | undefined
  files: { path: string; kind: Difference['kind'] }[]
}

/** The file objects that a layer's versions need, and that only git's history still has. */
async function lostFileObjects(session: Session, archive: Store, environment: Environment): Promise<string[]> {
  try {
    const needed = await fileObjectsOf(archive, await readEnvironment(session, environment))
    const stored = new Set(needed.length > 0 ? await session.store.backend.listObjects(FILES) : [])
    const archived = new Set(needed.some((key) => !stored.has(key)) ? await archive.backend.listObjects(FILES) : [])
    return needed.filter((key) => !stored.has(key) && archived.has(key))
  } catch (error) {
    if (hasCode(error, 'no-access', 'integrity', 'conflict', 'not-found')) return []
    throw error
  }
}

/** Works out all that `resolve --replay` would do. Nothing is written before `apply`. */
export async function planProjectReplay(project: Project, only?: readonly string[]) {
  const repository = openRepository(project)
  const { archive, workingTree } = repository
  const { store } = workingTree
  const repair = await planLogRepair(store, repository)
  const { log } = repair
  const session = { store, key: (await runTask(project.identify(log))).key }
  const readable = log.environments.filter(
    (each) => (!only || only.includes(each.name)) && log.may(session.key.publicKey.fingerprint, 'read', each),
  )

  const replays: Replay[] = []
  const layers: LayerReplay[] = []
  /** One layer that the caller cannot replay does not hold up the others. */
  const left: { environment: Environment; error: CoffretError }[] = []
  let lostObjects = 0
  for (const environment of readable) {
    try {
      const replay = await planReplay(session, repository, log, environment)
      if (!replay) {
        lostObjects += (await lostFileObjects(session, archive, environment)).length
        continue
      }
      const { before, after, refused } = replay
      const files = await repository.fileChanges(environment, before.files?.state, after.files?.state)
      const conflicts = after.variables.conflicts().map(({ section, name }) => ({ section, name }))
      const changes = after.variables.differencesFrom(before.variables)
      const [was, is] = [before, after].map(({ bases }) => bases.map(({ name }) => name).join(' and '))
      const base = was === is ? undefined : is || null
      if (replay.isReadable && changes.length + files.length === 0 && base === undefined) continue
      layers.push({ environment, refused, files, conflicts, changes, base })
      replays.push(replay)
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      left.push({ environment, error })
    }
  }
  const moves = (await findUndoneMoves(session, log)).filter(({ moved }) =>
    replays.some(({ environment }) => environment === moved),
  )
  return {
    access: repair.changes,
    layers,
    moves: moves.map(({ source, moved }) => ({ old: source.environment, moved })),
    lostObjects,
    left,
    async apply() {
      await repair.apply()
      const written = []
      for (const replay of replays) written.push(await replay.apply())
      for (const environment of readable) {
        for (const key of await lostFileObjects(session, archive, environment)) {
          const [bytes] = await archive.backend.getObjects([key])
          if (bytes) await store.backend.putObjects([{ key, bytes }])
        }
      }
      left.push(...(await moveBack(session, moves)))
      return written
    },
  }
}
