export { goneLayers } from './layers.js'
