import assert from 'node:assert/strict'
import { cpSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { scratchUser } from './lib/scratch-user.mjs'
import { must, root } from './lib/workspace.mjs'

// Installs the CLI outside the checkout in both documented ways, and takes the README's first steps with each.
// Then packs the example plugin, installs it into that CLI, and takes the steps again on the plugin's backend.

const scratch = mkdtempSync(join(tmpdir(), 'coffret-install-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))
const output = (program, args, options) =>
  must(program, args, { stdio: ['ignore', 'pipe', 2], encoding: 'utf8', ...options }).stdout

function install(name, ...args) {
  must('npm', ['install', '--global', '--prefix', join(scratch, name), ...args], { cwd: scratch })
  return join(scratch, name, 'bin')
}

function takeTheFirstSteps(title, folders, major, plugin) {
  const cwd = mkdtempSync(join(scratch, 'app-'))
  cpSync(join(root, 'examples/hello'), cwd, { recursive: true })
  renameSync(join(cwd, 'sample.env'), join(cwd, '.env'))
  const env = { ...scratchUser(`${cwd}-home`, 'you'), PATH: [...folders, process.env.PATH].join(delimiter) }
  if (plugin) output('coffret', ['plugins', 'install', plugin], { cwd, env })
  const backend = plugin && output('coffret', ['git', 'create', `${cwd}.git`], { cwd, env }).trim()
  output('coffret', ['migrate', 'dotenv', ...(backend ? ['--backend', backend] : [])], { cwd, env })
  assert.equal(existsSync(join(cwd, '.coffret')), !plugin)
  rmSync(join(cwd, '.env'))
  const printed = output('coffret', ['run', '--', 'npm', 'start'], { cwd, env })
  assert.match(printed, /Hello from an encrypted vault/)
  assert.match(printed, new RegExp(`on Node ${major}\\.`))
  console.log(`ok: ${title}`)
}

must(process.execPath, ['scripts/pack.mjs', join(scratch, 'release')])
const tarball = readdirSync(join(scratch, 'release')).find((name) => name.startsWith('coffret-cli-'))
const fromTarball = install('tarball', join(scratch, 'release', tarball))
const major = process.versions.node.split('.')[0]
takeTheFirstSteps(`from the tarball, on Node ${major}`, [fromTarball], major)

const packed = output('npm', ['pack', '--silent', join(root, 'examples/coffret-plugin-git')], { cwd: scratch })
const plugin = join(scratch, packed.trim())
takeTheFirstSteps('from the tarball, with the example plugin', [fromTarball], major, plugin)

const node24 = output('npx', ['--yes', '--package', 'node@24', '--', 'node', '--print', 'process.execPath'], {
  cwd: scratch,
})
takeTheFirstSteps('from the tarball, on Node 24', [dirname(node24.trim()), fromTarball], '24')
takeTheFirstSteps(
  'from the tarball, with the example plugin, on Node 24',
  [dirname(node24.trim()), fromTarball],
  '24',
  plugin,
)

const commit = output('git', ['rev-parse', 'HEAD']).trim()
const fromGit = install('git', '--install-links', `git+${pathToFileURL(root).href.replace(/\/$/, '')}#${commit}`)
takeTheFirstSteps('from a git URL', [fromGit], major)
takeTheFirstSteps('from a git URL, with the example plugin', [fromGit], major, plugin)
