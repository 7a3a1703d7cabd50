import { cpSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { scratchUser } from './lib/scratch-user.mjs'
import { cli, ensureBuilt, must, root } from './lib/workspace.mjs'

function showTheFirstSteps() {
  const scratch = mkdtempSync(join(tmpdir(), 'coffret-demo-'))
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))
  const cwd = join(scratch, 'hello')
  cpSync(join(root, 'examples/hello'), cwd, { recursive: true })
  renameSync(join(cwd, 'sample.env'), join(cwd, '.env'))
  const env = scratchUser(join(scratch, 'home'), 'you')
  const coffret = (...args) => {
    console.log(`\n$ coffret ${args.join(' ')}`)
    must(process.execPath, [cli, ...args], { cwd, env, stdio: ['ignore', 1, 1] })
  }

  console.log('An example app, in a scratch folder with a scratch key. Both are removed afterwards.')
  coffret('migrate', 'dotenv')
  console.log('\n$ rm .env')
  rmSync(join(cwd, '.env'))
  coffret('run', '--', 'npm', 'start')
  coffret('list')
  console.log('\nRun any command with `npm start -- ARGS`, such as `npm start -- --help`.')
}

ensureBuilt()
if (process.argv.length > 2) {
  // npm moves to the package's folder; the command is about the one where it was typed.
  process.chdir(process.env.INIT_CWD ?? process.cwd())
  createRequire(import.meta.url)(cli)
} else {
  showTheFirstSteps()
}
