// For Coffret's own packages. Nothing here is a promise to others.
export { runsCode } from './code-names.js'
