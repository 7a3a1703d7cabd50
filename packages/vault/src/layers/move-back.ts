// The log records a move as a new layer and a deleted one, and git undoes neither once later work rests on them. The
// folder is back all the same, so the layer has to follow it.
import { CoffretError } from '@coffret/base'
import type { AccessLog, Environment } from '../access/log.js'
import { dropStranded } from '../maintenance/recover.js'
import { refOf } from '../names.js'
import { readEnvironment } from '../read.js'
import type { Session } from '../store.js'
import { findStranded } from '../stranded.js'
import { runTask } from '../task.js'
import type { Snapshot } from '../versions/snapshot.js'
import { carryVersions } from './carry.js'
import { type LayerMoves, moveEach, readSource, requireMover } from './move.js'
import { movedTo } from './moved.js'

export interface UndoneMove {
  /** The layer as git has left it, read before its deletion comes back. */
  source: Snapshot
  /** Where the repaired log has it. */
  moved: Environment
}

/** What this member cannot move back as it stands is left out, for `resolve` to show as set aside. */
export async function findUndoneMoves(session: Session, repaired: AccessLog): Promise<UndoneMove[]> {
  const found: UndoneMove[] = []
  for (const old of repaired.gone) {
    const moved = movedTo(repaired, old)
    const [was, is] = moved ? await session.store.backend.getRefs([refOf(old), refOf(moved)]) : []
    if (!moved || !was?.length || is?.length) continue
    try {
      requireMover(repaired, session.key.publicKey.fingerprint, moved)
      const source = await readSource(session, old)
      if (String(source.view.log.rolesIn(old)) === String(repaired.rolesIn(moved))) found.push({ source, moved })
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
    }
  }
  return found.sort((a, b) => a.moved.layer.length - b.moved.layer.length)
}

/** Each moved layer must have been replayed, which leaves it empty. Returns the layers that had to stay. */
export async function moveBack(session: Session, moves: readonly UndoneMove[]): Promise<LayerMoves['left']> {
  for (const { source, moved } of moves) {
    const target = await readEnvironment(session, moved)
    if (!(await carryVersions(session, source, target))) continue
    for (const work of await runTask(findStranded(session.store, target.view.log))) {
      if (work.environment.id === source.environment.id) await dropStranded(session, work)
    }
  }
  if (moves.length === 0) return []
  // Other layers in those folders were there before the move, or came from elsewhere.
  const folders = new Map(moves.map(({ source, moved }) => [moved.id, source.environment.layer]))
  return (await moveEach(session, ({ id }) => folders.get(id))).left
}
