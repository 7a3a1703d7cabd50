export { migrateConfigSync } from './configsync.js'
export { exportToDotenc, exportToEforge } from './export.js'
export { type MigrationReport, migrate } from './migrate.js'
