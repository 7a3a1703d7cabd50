export type { Commit } from './emulate.js'
export type { State } from './patch.js'
export { RECENT } from './recheck.js'
export { checkAgainstGit, planLogRepair, planReplay, type Replay, type Repository } from './replay.js'
