// The log records a move as a new layer and a deleted one, and git undoes neither once later work rests on them. The
// folder is back all the same, so the layer has to follow it.
import {
  type AccessLog,
  adoptStranded,
  type Environment,
  findStranded,
  isWithin,
  type LayerMoves,
  look,
  movedTo,
  moveLayers,
  refOf,
  runTask,
  type Session,
  type Store,
} from '@coffret/vault/internal'

/** The log has the layer at `moved`, and git has left its versions at `old`. */
export interface UndoneMove {
  old: Environment
  moved: Environment
}

export async function findUndoneMoves(store: Store, log: AccessLog): Promise<UndoneMove[]> {
  const found: UndoneMove[] = []
  for (const old of log.gone) {
    const moved = movedTo(log, old)
    const [was, is] = moved ? await store.backend.getRefs([refOf(old), refOf(moved)]) : []
    if (moved && was?.length && !is?.length) found.push({ old, moved })
  }
  return found.sort((a, b) => a.moved.layer.length - b.moved.layer.length)
}

/** Returns the layers that had to stay. */
export async function moveBack(session: Session, moves: readonly UndoneMove[]): Promise<LayerMoves['left']> {
  if (moves.length === 0) return []
  session.store.reset()
  const { log } = await look(session.store)
  for (const work of await runTask(findStranded(session.store, log))) {
    const move = moves.find(({ old }) => old.id === work.environment.id)
    // Anybody else's work needs a decision, which the move then asks for.
    if (move && log.may(work.head.header.author, 'write', move.moved)) await adoptStranded(session, log, work)
  }
  const left: LayerMoves['left'] = []
  for (const [index, { old, moved }] of moves.entries()) {
    if (moves.slice(0, index).some((outer) => isWithin(moved.layer, outer.moved.layer))) continue
    left.push(...(await moveLayers(session, moved.layer, old.layer)).left)
  }
  return left
}
