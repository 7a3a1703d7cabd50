export { changedPaths } from './files.js'
export type { Item, Note, Review, Topic } from './report.js'
export { reviewBranch } from './review.js'
