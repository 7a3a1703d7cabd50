import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type AccessLog, type Finding, isWithin } from '@coffret/vault/internal'
import type { Context } from '../../context.js'
import type { Location } from '../../locate/locate.js'
import { readProjectFile } from '../../locate/project-file.js'
import { gitLine, gitList, isInCheckout, shellWord } from '../git.js'
import { vaultPath } from '../staging/vault-files.js'
import { lastDeletion, movedByHand, renamedTo } from './renames.js'

/**
 * Warnings of the layers whose folder is gone, where commands would get the values from above without a word. Git runs
 * only if a folder is missing, unless the `log` is given: that check also finds those that hold nothing but ignored files.
 */
export function goneLayers(
  context: Context,
  location: Location,
  layers: readonly string[],
  log?: AccessLog,
): Finding[] {
  const { root, url } = location
  if (root === undefined || context.global) return []
  const exists = (layer: string) => existsSync(join(root, layer)) || existsSync(join(root, layer.normalize('NFD')))
  const suspects = [...new Set(layers)].filter((layer) => layer !== '' && (log || !exists(layer))).sort()
  // A container holds part of the tree on purpose.
  if (suspects.length === 0 || !isInCheckout(root) || readProjectFile(root)?.folder !== undefined) return []
  const spellings = suspects.flatMap((layer) => [layer, layer.normalize('NFD')])
  const listed = gitList(context, root, ['ls-files', '-z', '-t', '-co', '--exclude-standard', '--', ...spellings])
  if (!listed) return []

  const gone = new Map<string, string | undefined>()
  for (const layer of suspects) {
    if ([...gone.keys()].some((above) => layer.startsWith(`${above}/`))) continue
    const files = listed.filter((line) => line.normalize().startsWith(`${layer}/`, 2))
    if (files.length > 0) {
      // Git still has the folder: it is left out of a sparse checkout, or was moved without git.
      const tracked = files.flatMap((line) => (line.startsWith('H') ? line.slice(2) : []))
      const target = exists(layer) ? undefined : movedByHand(context, root, layer, tracked)
      if (target) gone.set(layer, target)
      continue
    }
    const wasHere = lastDeletion(context, root, layer) ?? gitLine(context, root, ['ls-tree', 'HEAD', '--', `${layer}/`])
    // A vault elsewhere serves every branch, and this one may never have had the folder.
    if (wasHere || (!exists(layer) && vaultPath(context, root, url))) gone.set(layer, renamedTo(context, root, layer))
  }
  const within = (folder: string) => log?.environments.filter(({ layer }) => isWithin(layer, folder)) ?? []
  // Without its id, `env delete` would take the layer of the caller's own folder.
  const deletions = (folder: string) =>
    within(folder).map(({ name, id }) => `\`coffret env delete ${name} --id ${id.slice(0, 12)}\``)
  // Nobody else can move a personal layer, so these are what a teammate's move leaves behind.
  const advice = (folder: string) => {
    const owners = within(folder).every(({ personal }) => personal) ? within(folder).map(({ name }) => name) : []
    return owners[0]
      ? `What is left is personal: ${[...new Set(owners)].join(' and ')} must move it,`
      : 'Move its values'
  }
  return [...gone].map(([layer, target]) => ({
    message: `the folder ${layer} is gone, and its layer does not load ${target ? `in ${target}, where it seems to be now` : 'anywhere else'}`,
    hint:
      `${advice(layer)} with \`coffret env move ${shellWord(layer)} ${target ? shellWord(target) : 'NEW_FOLDER'}\`. ` +
      `If it is no longer needed, ${log ? `run ${deletions(layer).join(' and ')}` : '`coffret status` says how to delete it'}.`,
  }))
}
