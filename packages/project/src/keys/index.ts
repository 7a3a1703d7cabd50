export { identify } from './identity.js'
export type { KeySource } from './key-sources.js'
export { asName, chooseOwnKey, loginName } from './own-key.js'
export { publicKeyFrom } from './public-key.js'
