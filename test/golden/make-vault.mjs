// node test/golden/make-vault.mjs FOLDER: writes a golden store in today's formats, with the built CLI, git and
// ssh-agent.
// Run it for each new format version. A store that is committed is never made again.
import { execFileSync } from 'node:child_process'
import { generateKeyPairSync } from 'node:crypto'
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { formatPrivateKey, generateKey } from '../../packages/crypto/dist/index.js'
import { scratchUser } from '../../scripts/lib/scratch-user.mjs'
import { cli } from '../../scripts/lib/workspace.mjs'

const output = resolve(process.argv[2])
mkdirSync(output)
const scratch = mkdtempSync(join(tmpdir(), 'golden-'))
const project = join(scratch, 'project')
mkdirSync(join(project, 'api'), { recursive: true })

function keep(name, text) {
  writeFileSync(join(output, name), text)
  return join(output, name)
}

const { privateKey: rsa } = generateKeyPairSync('rsa', { modulusLength: 2048 })
const aliceKey = keep('alice-ed25519', formatPrivateKey(generateKey(), 'throwaway'))
const bobKey = keep('bob-rsa', rsa.export({ type: 'pkcs8', format: 'pem' }))

function as(name, variables = {}, cwd = project) {
  const env = { ...scratchUser(join(scratch, name), name), ...variables }
  return (...args) => execFileSync(process.execPath, [cli, ...args], { cwd, env, input: '', encoding: 'utf8' })
}
const alice = as('alice', { COFFRET_IDENTITY: aliceKey })
const bob = as('bob', { COFFRET_IDENTITY: bobKey })
const git = (...args) =>
  execFileSync('git', ['-c', 'user.name=golden', '-c', 'user.email=golden@example.test', ...args], {
    cwd: project,
    env: scratchUser(join(scratch, 'git'), 'golden'),
  })
function commit() {
  git('add', '--all')
  git('commit', '--quiet', '--message', 'Change the vault')
}

git('init', '--quiet', '--initial-branch', 'main')
alice('init', '--name', 'alice')
alice('key', 'add', 'bob', '--from-file', bobKey)
alice('auth', 'grant', 'production', 'bob')
writeFileSync(join(scratch, 'first.env'), '# Where the data is\nHOST=db.internal # not a secret\nPEM="é\n🔑"\nOLD=1\n')
alice('import', join(scratch, 'first.env'), '-e', 'production')
alice('set', 'PASSWORD', 'hunter2', '-e', 'production', '-s', 'database')
const inApi = as('alice', { COFFRET_IDENTITY: aliceKey }, join(project, 'api'))
inApi('env', 'create', 'staging')
inApi('set', 'LAYER', 'api', '-e', 'staging')

alice('key', 'add', 'carol', '--from-string', generateKey().publicKey.line)
alice('auth', 'grant', 'staging', 'carol', '--role', 'read')
for (const value of ['first', 'second']) alice('set', 'KNOWN', value, '-e', 'staging')
alice('key', 'remove', 'carol', '--yes')
alice('prune', '-e', 'staging', '--keep', '2', '--yes')

// Format 2: a template, a base, and a person's keys in each state.
alice('set', 'URL', '--template', `https://\${HOST}/api`, '-e', 'production')
alice('env', 'create', 'preview', '--extends', 'production')
alice('set', 'HOST', 'preview.internal', '-e', 'preview')
const newKey = (name) => keep(name, formatPrivateKey(generateKey(), 'throwaway'))
bob('key', 'add', 'laptop', '--for', 'bob', '--from-file', newKey('bob-laptop'), '--yes')
alice('key', 'add', 'phone', '--for', 'bob', '--from-file', newKey('bob-unconfirmed'), '--yes')
bob('key', 'add', 'lost', '--for', 'bob', '--from-file', newKey('bob-lost'), '--yes')
bob('key', 'remove', 'lost', '--yes')
const onLaptop = as('bob', { COFFRET_IDENTITY: join(output, 'bob-laptop') })
onLaptop('env', 'create', 'sandbox')
onLaptop('set', 'MADE_BY', 'laptop', '-e', 'sandbox')
onLaptop('key', 'replace', 'laptop', '--from-file', newKey('bob-new-laptop'), '--yes')
const erinKey = newKey('erin')
const erin = as('erin', { COFFRET_IDENTITY: erinKey })
alice('key', 'add', 'erin', '--from-file', erinKey)
erin('set', 'MINE', 'kept', '-e', 'erin')
alice('auth', 'purge', 'erin', '--yes')
alice('key', 'add', 'erin', '--from-file', erinKey, '--yes')

const sealing = ['sh', '-c', 'ssh-add -q - && "$@"', 'sh', process.execPath, cli, 'device', 'register', '--agent']
execFileSync('ssh-agent', [...sealing, '--name', 'frank'], {
  cwd: project,
  env: { ...scratchUser(join(scratch, 'frank'), 'frank'), COFFRET_HOME: join(scratch, 'sealed') },
  input: readFileSync(newKey('frank-in-agent')),
})
cpSync(join(scratch, 'sealed/config/agent-key'), join(output, 'sealed/config/agent-key'))
alice('device', 'approve', 'frank', '-e', 'preview', '--role', 'read', '--yes')

keep('passphrase', alice('key', 'add', 'recovery', '--from-passphrase'))
keep('token', alice('token', 'create', 'deploy', '-e', 'production'))
as('dave')('device', 'register', '--name', 'desktop')
commit()

// Both branches change the variables, and each leaves a head.
git('checkout', '--quiet', '-b', 'side')
bob('set', 'FROM_BOB', 'side', '-e', 'production')
bob('delete', 'OLD', '-e', 'production', '--yes')
commit()
git('checkout', '--quiet', 'main')
alice('set', 'FROM_ALICE', 'main', '-e', 'production')
commit()
git('merge', '--quiet', '--no-edit', 'side')

cpSync(join(project, 'coffret.json'), join(output, 'project/coffret.json'))
cpSync(join(project, '.coffret'), join(output, 'project/.coffret'), { recursive: true })
rmSync(scratch, { recursive: true })
