export { compose, noValues, type Values, withoutKeys } from './compose.js'
export { editDocument } from './edit-document.js'
export {
  deleteVariable,
  importVariables,
  replaceVariables,
  setVariable,
  targetOf,
  withoutInherited,
  writeChecked,
  writeTargetOf,
} from './editing.js'
export { ForeignProject, winnerFor } from './foreign-project.js'
export { type Loaded, type LoadRequest, loadVariables, openForLoad, parseDuration } from './load.js'
export { DEFAULT_INTERVAL, poll, type RefState, refStateOf } from './poll.js'
export { requireSchema, SCHEMA_FILE, saveSchema, schemaPlace } from './schema-file.js'
export { projectSecrets, variablesForJob } from './secrets.js'
export { secretsOf, validateEnvironments } from './validation.js'
