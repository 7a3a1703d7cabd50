// For Coffret's own packages. Nothing here is a promise to others.
export { outageAt } from './errors.js'
export { spawnGit } from './git.js'
export { patiently } from './patiently.js'
export { discard, ifPossible, makeFolders, namesIn, readIfPossible, writePrivate } from './private-files.js'
