// What people who have switched keep typing, and what they expect to keep getting.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Fernet, sha256 } from '@coffret/crypto'
import { describe, expect, it } from 'vitest'
import { dotencFiles } from '../../../../packages/compat/src/dotenc/write'
import { copyOf, firstDevice, keyOf, text, vaultdotenvServer, vectors } from '../../../../packages/compat/test/support'
import { parsePublicKey } from '../../../../packages/crypto/src/index'
import { sealDotenc } from '../../../../packages/crypto/src/other-tools'
import { bin, newProject, User } from '../../../../test/support/cli'
import { describeWith, scratch } from '../../../../test/support/index'
import { inTerminal } from '../support/terminal'
import { teammate } from './people'

const reader = (name) => ({ name, key: parsePublicKey(text(`dotenc/v2/.dotenc/${name}.pub`)) })
const valueIn = (user, name, ...words) => user.ok(...words, 'node', '-p', `process.env.${name}`)

describe('after dotenc', () => {
  it("a teammate's `dev` has their personal values, before they migrate and after", async () => {
    const alice = teammate('alice', scratch())
    const layer = (name, value, ...readers) => ({
      name,
      layer: '',
      entries: [{ name: 'WHOSE', value }],
      readers: readers.map(reader),
    })
    const layers = [layer('development', 'shared', 'alice', 'bob'), layer('bob', 'own', 'bob')]
    for (const { path, content } of await dotencFiles(layers, () => {})) alice.write(path, content)
    alice.ok('migrate', 'dotenc')
    const bob = teammate('bob', alice.cwd)
    const toMigrate = expect.stringContaining('coffret migrate dotenc')
    expect(valueIn(bob, 'WHOSE', 'dev')).toMatchObject({ stdout: 'own\n', stderr: toMigrate })
    expect(valueIn(alice, 'WHOSE', 'dev')).toMatchObject({ stdout: 'shared\n', stderr: '' })
    expect(bob.try('list', '-e', 'development,bob')).toMatchObject({ code: 1, stderr: toMigrate })
    expect(bob.ok('set', 'EARLY', '1', '-e', 'bob')).toMatchObject({ stderr: toMigrate })
    expect(bob.ok('migrate', 'dotenc').stderr).toContain('Next: commit .coffret/.')
    expect(valueIn(bob, 'WHOSE', 'dev')).toMatchObject({ stdout: 'own\n', stderr: '' })
  })

  it('a value that its releases read differently is named, and no other', async () => {
    const alice = teammate('alice', copyOf('dotenc/v1'))
    const file = JSON.parse(alice.read('.env.development.enc'))
    const plaintext = 'DIR="D:\\repo"\nQUOTED="a\\"b"\nPLAIN="a\\nb"\n'
    const { wrappedKeys, content } = await sealDotenc(plaintext, 'development', [reader('alice').key])
    const keys = [{ ...file.keys[0], encryptedDataKey: wrappedKeys[0].toString('base64') }]
    alice.write(
      '.env.development.enc',
      JSON.stringify({ version: 2, keys, encryptedContent: content.toString('base64') }),
    )
    expect(alice.ok('get', 'PLAIN').stderr).toMatch(/warning: DIR in/)
    expect(alice.ok('migrate', 'dotenc').stderr).toContain('read DIR, QUOTED in .env.development.enc differently')
  })

  it("its passphrase variable opens the key for `init` and for writes, and isn't passed on", () => {
    const { DOTENC_PRIVATE_KEY_PASSPHRASE } = keyOf('carol')
    const carol = teammate('carol', scratch()).with({ DOTENC_PRIVATE_KEY_PASSPHRASE })
    expect(carol.with({ DOTENC_PRIVATE_KEY_PASSPHRASE: 'wrong' }).try('init')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('does not open'),
    })
    expect(carol.ok('init').stderr).toContain('id_key')
    carol.ok('set', 'A', '1')
    expect(valueIn(carol, 'DOTENC_PRIVATE_KEY_PASSPHRASE', 'run').stdout).toBe('undefined\n')
  })
})

it('takes `export A` from eforge as A, and keeps its secret defaults out of the schema', () => {
  const user = new User()
  const stored = { default: { 'export HOST': 'db', 'export PORT': '1', PORT: '2', SET_SECRET: 'real' } }
  user.write('.eforge/secret.key', 'words')
  user.write('.eforge/vault.enc', new Fernet(Buffer.from(sha256('words'), 'hex')).encrypt(JSON.stringify(stored)))
  const schema = [
    { name: 'SIGNING', default: 'hidden-1', sensitive: true },
    { name: 'SET_SECRET', default: 'hidden-2' },
    { name: 'WORKERS', default: '4', type: 'int' },
  ]
  user.write('.eforge/schema.json', JSON.stringify(schema))
  expect(user.ok('get', 'HOST')).toMatchObject({ stdout: 'db\n', stderr: expect.stringContaining('"export PORT"') })
  expect(user.ok('migrate', 'eforge').stderr).toContain('Next: commit coffret.json, .coffret/ and coffret.schema.json.')
  expect(user.values()).toEqual({ HOST: 'db', PORT: '2', SET_SECRET: 'real', SIGNING: 'hidden-1' })
  expect(JSON.parse(user.read('coffret.schema.json')).variables.map((each) => each.default)).toEqual([
    undefined,
    undefined,
    '4',
  ])
})

it('`schema add` puts a sensitive default in the vault, or changes nothing', () => {
  const user = newProject()
  const add = (who, ...words) => who.try('schema', 'add', ...words)
  expect(add(user, 'TOKEN', '--sensitive', '--default', 'hidden-1').stderr).toContain('its value in development')
  expect(add(user, 'TOKEN', '--default', 'hidden-2').stderr).toContain('keeps the value')
  expect(add(new User('nobody', user.cwd), 'OTHER', '--sensitive', '--default', 'hidden-3').code).toBe(3)
  expect(user.values()).toEqual({ TOKEN: 'hidden-1' })
  expect(JSON.parse(user.read('coffret.schema.json')).variables).toEqual([
    { name: 'TOKEN', required: true, sensitive: true },
  ])
  add(user, 'OLD', '--default', 'committed')
  expect(add(user, 'OLD', '--sensitive').stderr).toContain('in the clear')
})

it('ENVIRONMENT chooses after vaultdotenv, on any backend, and is only pointed out elsewhere', async () => {
  const [production] = vectors.blobs
  const values = JSON.parse(production.plaintext)
  const { url } = await vaultdotenvServer({ production })
  const old = new User().with({ VAULT_DEVICE_SECRET: firstDevice.VAULT_DEVICE_SECRET })
  old.write('.env', `VAULT_KEY=${firstDevice.VAULT_KEY}\nAPI_TOKEN=${values.API_TOKEN}\nDATABASE_URL=mine\nLOCAL=1\n`)
  const { leftBehind } = JSON.parse((await old.start('migrate', 'vaultdotenv', '--url', url, '--json')).stdout)
  expect(leftBehind.flatMap(({ what }) => /\((.*)\)$/.exec(what)?.[1] ?? [])).toEqual(['LOCAL', 'DATABASE_URL'])
  old.ok('backend', 'move', `file:${scratch()}`, '--yes')
  const server = old.with({ ENVIRONMENT: 'production' })
  expect(valueIn(server, 'API_TOKEN', 'run')).toMatchObject({ stdout: `${values.API_TOKEN}\n`, stderr: '' })
  expect(valueIn(server.with({ COFFRET_ENV: 'staging' }), 'API_TOKEN', 'run').stdout).toBe('undefined\n')
  expect(newProject().with({ ENVIRONMENT: 'production' }).ok('export').stderr).toContain('Coffret loads development')
})

it("answers another tool's command with what to type", () => {
  const user = new User()
  mkdirSync(join(user.home, '.configsync'))
  writeFileSync(join(user.home, '.configsync/config.yaml'), '')
  const answers = {
    'env decrypt development': 'coffret pull -e ENV -o -',
    'dev -i alice true': 'COFFRET_IDENTITY',
    'key save --project shop': 'VAULT_KEY',
    'list --project=shop': '--vault PATH',
    'add config ~/.zshrc': 'coffret files add -g PATH',
    'push --changed': 'coffret files push --changed',
    pull: 'coffret files pull -g',
  }
  for (const [line, answer] of Object.entries(answers)) expect(user.try(...line.split(' ')).stderr).toContain(answer)
})

describeWith('python3', 'on a terminal', () => {
  it('asks for the arguments that dotenc asks for, with no default', async () => {
    const user = newProject()
    async function converse(line, ...turns) {
      const terminal = inTerminal([process.execPath, bin, ...line.split(' ')], user)
      for (const [question, answer] of turns) {
        await terminal.waitFor(question)
        terminal.type(`${answer}\r`)
      }
      expect((await terminal.exited).code, terminal.output()).toBe(0)
    }
    await converse('env create', ['new environment', 'preview'])
    await converse('key add', ['new member', 'bob'], ['public key', reader('alice').key.line])
    await converse('auth grant', ['Name or number', ''], ['Name or number', 'preview'], ['Name or number', '2'])
    expect(user.json('auth', 'list', 'preview').grants.map(({ member }) => member)).toEqual(['alice', 'bob'])
    expect(user.try('auth', 'grant')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('missing ENV and NAME'),
    })
  })
})
