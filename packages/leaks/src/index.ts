export { type HookResult, installHook } from './hook.js'
export { createRedactor, redactText, SHORTEST_REDACTED } from './redact.js'
export { type Finding, type ScanResult, type Secret, scanRepository } from './scan.js'
