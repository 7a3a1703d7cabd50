/** What the other Coffret packages use beyond the public API. It changes with them, in any release. */
export type { AccessRecord } from './access/changes.js'
export {
  adminsOf,
  allLayers,
  findKey,
  findMember,
  labelOf,
  listNames,
  nearestLayer,
  readableNames,
  requireAdmin,
  requireRole,
  UnknownEnvironment,
} from './access/lookup.js'
export { Bases, declaredBase, layersAt } from './bases.js'
export { type DescribedConflict, describeConflicts, settleConflicts } from './conflicts.js'
export { digestOf } from './exposure.js'
export { afterSweep, FILES, type FileState, type Files, filesFolderOf, sameFiles } from './files.js'
export * from './index.js'
export * from './layers/index.js'
export { LIMITS } from './limits.js'
export * from './maintenance/index.js'
export * from './members/index.js'
export type { Copy, GraphFiles, LogCache, Memory, SeenHead, SeenHeads } from './memory.js'
export { mergeVariables } from './merge.js'
export { ACCESS, checkName, commandAt, isName, layersDownTo, placeName, refOf, shortId } from './names.js'
export { claimedProject, eraseProject } from './project.js'
export { type Layers, readLayers, type Selection } from './read.js'
export * from './replay/index.js'
export * as shape from './shape.js'
export { intact } from './store.js'
export { done, runTask, runTaskNow, step, type Task } from './task.js'
export {
  exposedVariables,
  findVersion,
  listVersions,
  rollback,
  summarize,
  type VersionSummary,
  variablesAt,
  variablesBefore,
} from './timeline.js'
export { DEFAULT_SECTION, THIS_VERSION, Variables } from './variables.js'
export { graphFolder } from './versions/graph.js'
export { NeedsReplay } from './versions/order.js'
export { hasTemplates } from './versions/payload.js'
export { conflictIn, type Snapshot } from './versions/snapshot.js'
export type { Version } from './versions/version.js'
export { readRefs, type View, widen, withView } from './view.js'
export type { Edit, Next } from './write.js'
