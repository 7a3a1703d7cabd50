export { type LayerReplay, planProjectReplay } from './plan.js'
