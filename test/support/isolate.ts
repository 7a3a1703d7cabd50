import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll } from 'vitest'

// Every test file gets a home and a temporary folder of its own, and none of the developer's settings.
const root = realpathSync(mkdtempSync(join(tmpdir(), 'coffret-test-')))
for (const name of Object.keys(process.env)) {
  if (/^(COFFRET_|AWS_|XDG_|GIT_|SSH_|NODE_ENV$|VISUAL$|EDITOR$|(FORCE|NO)_COLOR$)/.test(name)) delete process.env[name]
}
const home = mkdtempSync(join(root, 'home-'))
Object.assign(process.env, {
  HOME: home,
  USERPROFILE: home,
  LOCALAPPDATA: home,
  APPDATA: home,
  TMPDIR: root,
  TEMP: root,
  TMP: root,
  // Each user has a new home, and would otherwise compile the CLI afresh.
  COFFRET_COMPILE_CACHE: fileURLToPath(new URL('../../node_modules/.cache/coffret', import.meta.url)),
  // A passphrase would otherwise be asked for on the terminal that runs the tests.
  COFFRET_TERMINAL_PROMPT: '0',
  AWS_EC2_METADATA_DISABLED: 'true',
  GIT_CONFIG_NOSYSTEM: '1',
  TURBO_TELEMETRY_DISABLED: '1',
  npm_config_update_notifier: 'false',
})

afterAll(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }))
