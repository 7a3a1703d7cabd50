export { type Finding, findingOf } from './health.js'
export { cancelMove, copyProject, moveProject } from './move.js'
export { keptVersions, pruneEnvironment, pruneLeftovers } from './prune.js'
export {
  adoptVersion,
  dropAccessRecords,
  dropVersion,
  type HeadReport,
  inspectHeads,
  logWithout,
} from './repair.js'
export { listExposures, projectStatus } from './status.js'
export { acceptStore, restoreStore } from './trust.js'
