export { WouldReplace } from './consent.js'
export { declareVariable } from './declare.js'
export { ALPHABETS, type Alphabet, generateVariable } from './generate.js'
export { knownEnvironments, knownVariables } from './names.js'
