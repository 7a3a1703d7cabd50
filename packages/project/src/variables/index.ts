export { assign, Binding } from './binding.js'
export { isCiphertext } from './ciphertext.js'
export { type Composition, childEnvironment, compose, type Resolved, resolverFor, valuesOf } from './compose.js'
export { parseDuration } from './duration.js'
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
export { type Definition, flatten, type Layer } from './flatten.js'
export { projectForApp, requestForApp } from './for-app.js'
export { ForeignProject, winnerFor } from './foreign-project.js'
export { layersBeneath, layersOf, layersUnder } from './layers.js'
export { type Loaded, loadVariables } from './load.js'
export { isPersonalByDefault, ownEnvironment, setPersonalByDefault } from './personal.js'
export { DEFAULT_INTERVAL, loadIfMoved, poll, type RefState } from './poll.js'
export { environmentOf } from './process-names.js'
export { type LoadRequest, type Reading, type Site, sectionsIn, siteOf } from './reading.js'
export { formatTemplate, type Part, parseTemplate, type Reference } from './references.js'
export { requireSchema, SCHEMA_FILE, saveSchema, schemaPlace } from './schema-file.js'
export { projectSecrets, secretNames, secretsOf, variablesForJob } from './secrets.js'
export { inheritedSource, openSource, type Source, VaultSource } from './source.js'
export { markedForApps, withTemplates } from './template-marks.js'
export { warnOfDotencFile } from './unmigrated.js'
export { validateEnvironments, validateForeign } from './validation.js'
export { noValues, type Values, withoutKeys } from './withheld.js'
