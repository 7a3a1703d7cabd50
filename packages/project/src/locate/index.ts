export { chooseEnvironments, chooseOne } from './choice.js'
export { findSource, migrateFirst, namedSource } from './detect.js'
export { CONTAINER_PATHS, type Location, locate, locateAny, noProject } from './locate.js'
export { PROJECT_FILE } from './project-file.js'
