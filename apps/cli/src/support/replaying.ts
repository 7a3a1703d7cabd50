import { CoffretError } from '@coffret/base'
import type { Project } from '@coffret/project'
import { type LayerReplay, planProjectReplay } from '@coffret/project/replay'
import { commandAt, placeName, shortId } from '@coffret/vault/internal'
import { counted, SIGNS, variableName } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { printJson, reportError, say } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { requireConsent } from './confirm.js'

function rowsOf({ environment, changes, conflicts, files, base }: LayerReplay): string[][] {
  const open = new Set(conflicts.map(variableName))
  const rows = [
    ...changes.map((each) =>
      open.has(variableName(each))
        ? ['!', variableName(each), 'in conflict']
        : [SIGNS[each.kind], variableName(each), each.kind],
    ),
    ...(base === undefined ? [] : [['~', '(base)', `extends ${base ?? 'nothing'}`]]),
    ...files.map(({ path, kind }) => [SIGNS[kind], path, `file ${kind}`]),
  ]
  return (rows.length > 0 ? rows : [['', '', 'no value changes']]).map((row) => [placeName(environment), ...row])
}

interface Replaying {
  env: string | undefined
  /** Ids of refused versions to take in, joined by commas. */
  adopt: string | undefined
  yes: boolean
  json: boolean
}

/** Shows what git would have made of plain files, and stores it. */
export async function replay(project: Project, { env, adopt = '', yes, json }: Replaying): Promise<void> {
  const plan = await planProjectReplay(project, env?.split(','))
  const { access, layers, moves, lostObjects, left } = plan
  if (json) {
    const listed = layers.map(({ environment: { name, layer }, ...rest }) => ({ environment: name, layer, ...rest }))
    const movedBack = moves.map(({ old, moved }) => ({ environment: old.name, from: moved.layer, to: old.layer }))
    printJson({ access, layers: listed, movedBack, fileObjects: lostObjects })
  } else if (layers.length > 0) printTable(['ENVIRONMENT', '', 'NAME', 'RESULT'], layers.flatMap(rowsOf))
  if (access.length > 0) {
    say(`These changes of access come back, because later ones depend on them: ${access.join('; ')}.`)
    say('Git cannot undo a change of access. Use `coffret auth grant`, `coffret auth revoke` or `coffret auth purge`.')
  }
  for (const { old, moved } of moves)
    say(`${placeName(moved)} moves back to ${old.layer}, with the values that git left there.`)
  if (lostObjects > 0) say(`${counted(lostObjects, 'file object')} can be brought back from git's history.`)

  const refused = layers.flatMap((each) => each.refused)
  const adopted = adopt.split(',').filter((start) => start.length >= 4)
  if (refused.some(({ id }) => !adopted.some((start) => id.startsWith(start)))) {
    const ids = refused.map(({ id }) => shortId(id)).join()
    throw new CoffretError(
      'integrity',
      `nothing was replayed: ${refused.map(({ reason }) => reason).join('; ')}`,
      `To accept that and sign it as yours, run \`coffret resolve --replay --adopt ${ids}\`. Otherwise undo git's last step.`,
    )
  }
  if (access.length + layers.length + lostObjects > 0) {
    await requireConsent('store that result', yes)
    for (const written of await plan.apply()) say(`Replayed ${whereOf(written)}.`)
    for (const { environment, conflicts } of layers.filter((each) => each.conflicts.length > 0)) {
      const names = conflicts.map(variableName).join(', ')
      say(
        `Git would have stopped at ${names} too. Choose with ${commandAt(environment, `resolve -e ${environment.name}`)}.`,
      )
    }
    say('Commit the vault, so that others get the same.')
  } else if (left.length === 0) say('There is nothing to replay.')
  for (const { error } of left) process.exitCode = reportError(error)
}
