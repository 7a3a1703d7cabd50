export { exposedFiles, type FilesRequest, openFiles, pruneWithFiles, summarizeFiles, verifyFiles } from './files.js'
export { ignoreInCheckout, ignoreInGit, warnOfGit } from './files-git.js'
export { refuseStrayLink } from './files-links.js'
export { isTrackedLink, plaintextWarning } from './git.js'
