// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
import { expect, it } from 'vitest'
import { bin, newProject } from '../../../../test/support/cli'
import { describeWith } from '../../../../test/support/index'
import { inTerminal } from '../support/terminal'

const FILE =
  'URL="db://${DB_USER}@${HOST}"\nDB_USER=shop\nPASS="blue\\$kettle9"\nOPTS=-a \\\n-b\nexport A=1 B=2\nOP=op://v/i/f\n'

it('stores what is typed and names each doubtful line, or follows them with --expand', () => {
  const user = newProject()
  user.write('.env', FILE)
  user.ok('set', 'HOST', 'h')
  const { stderr } = user.ok('import', '.env')
  expect(stderr.match(/line \d: [A-Z]+/g)).toEqual([
    'line 1: URL',
    'line 3: PASS',
    'line 4: OPTS',
    'line 6: A',
    'line 7: OP',
  ])
  expect([stderr.includes('--expand'), stderr.includes('kettle')]).toEqual([true, false])
  expect(user.values()).toMatchObject({ URL: 'db://${DB_USER}@${HOST}', PASS: 'blue\\$kettle9', A: '1 B=2' })
  expect(user.ok('import', '.env', '--no-expand').stderr).not.toContain('URL')

  user.ok('import', '.env', '--expand')
  user.ok('set', 'HOST', 'other')
  expect(user.values()).toMatchObject({ URL: 'db://shop@other', PASS: 'blue$kettle9', OPTS: '-a -b', A: '1', B: '2' })

  user.ok('pull', '--output', 'pulled.env')
  expect(user.ok('import', 'pulled.env', '-e', 'staging').stderr).not.toContain('URL')
  user.ok('set', 'HOST', 'staged', '-e', 'staging')
  expect(user.values('-e', 'staging').URL).toBe('db://shop@staged')
})

it("warns when a file's name suggests another environment", () => {
  const user = newProject()
  for (const name of ['.env.production', 'prod.env', '.env.dev']) user.write(name, 'A=1\n')
  expect(user.ok('import', 'prod.env').stderr).toContain('`coffret import prod.env -e production`')
  expect(user.ok('import', '.env.production', '-e', 'production').stderr).not.toContain('suggests')
  expect(user.ok('import', '.env.dev').stderr).not.toContain('suggests')
})

it("makes no value of ciphertext, of dotenvx's keys or of SOPS's notes", () => {
  const user = newProject()
  const input = `DOTENV_PUBLIC_KEY=03ab\nDOTENV_PRIVATE_KEY_CI=cd\nA=encrypted:${'B'.repeat(140)}\nPLAIN=1\n`
  expect(user.ok('import', '-', { input }).stderr).toMatch(/A: still encrypted by dotenvx.*DOTENV_PUBLIC_KEY/s)
  const sops = 'A=ENC[AES256_GCM,data:eA==,type:str]\nsops_version=3.9.0\nsops_mac=ENC[AES256_GCM,data:eA==,type:str]\n'
  expect(user.ok('import', '-', { input: sops }).stderr).toContain('migrate sops')
  expect(user.values()).toEqual({ PLAIN: '1' })
})

describeWith('python3', 'on a terminal', () => {
  it('asks whether to follow references', async () => {
    const user = newProject()
    user.write('.env', 'A=1\nB=${A}\n')
    const terminal = inTerminal([process.execPath, bin, 'import', '.env'], user)
    await terminal.waitFor('Read those lines as most loaders do?')
    terminal.type('y\r')
    expect(await terminal.exited).toMatchObject({ code: 0 })
    expect(user.values()).toEqual({ A: '1', B: '1' })
  })
})
