// For Coffret's own packages. Nothing here is a promise to others.
export { proxyNote, useProxy } from './proxy.js'
export { foreignAnswer, gaveNoVerdict, lastingOutage } from './verdict.js'
