import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/lib/workspace.mjs'
import { coffret, project } from '../projects.mjs'

const APP = `require(${JSON.stringify(join(root, 'packages/env/dist/index.cjs'))}).config()\n`
const PASSPHRASE = 'only for the benchmark'

/** A project whose member has an SSH key, which is then given a passphrase if there is one. */
function withSshKey(folder, passphrase) {
  const key = join(folder, 'home', '.ssh', 'id_ed25519')
  const keygen = (...args) => {
    if (spawnSync('ssh-keygen', ['-q', '-f', key, ...args]).status !== 0) throw new Error('this suite needs ssh-keygen')
  }
  mkdirSync(join(key, '..'), { recursive: true })
  keygen('-t', 'ed25519', '-N', '')
  const made = project(folder)
  writeFileSync(join(made.cwd, 'app.cjs'), APP)
  if (passphrase) keygen('-p', '-P', '', '-N', passphrase)
  return made
}

export default function keys(scratch) {
  const plain = withSshKey(join(scratch, 'plain'))
  const unlocked = withSshKey(join(scratch, 'unlocked'), PASSPHRASE)
  const [program, ...args] = coffret('unlock', '--for', '1h')
  const { status, stderr } = spawnSync(program, args, {
    cwd: unlocked.cwd,
    env: { ...unlocked.env, COFFRET_PASSPHRASE: PASSPHRASE },
  })
  if (status !== 0) throw new Error(`coffret unlock failed: ${stderr}`)

  const [run, app] = [coffret('run', '--', 'true'), [process.execPath, 'app.cjs']]
  return {
    cases: [
      { name: '`run`, a plain key', target: 1.7, ...plain, argv: run },
      { name: '`run`, an unlocked key', within: 0.15, ...unlocked, argv: run },
      { name: '`config()`, a plain key', ...plain, argv: app },
      { name: '`config()`, an unlocked key', ...unlocked, argv: app },
    ],
    stop: () => unlocked.call('lock'),
  }
}
