export type { Commit } from './emulate.js'
export type { State } from './patch.js'
export { planLogRepair, planReplay, type Replay, type Repository } from './replay.js'
