import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from '@coffret/dotenv'
import { describe, expect, it } from 'vitest'
import {
  contentsOf,
  copyOf,
  dotenc,
  firstDevice,
  fixture,
  json,
  keyOf,
  text,
  vaultdotenvServer,
  vectors,
} from '../../../../packages/compat/test/support'
import { User } from '../../../../test/support/cli'
import { library, teammate } from './people'

const migrateFirst = (tool) => ({ code: 1, stdout: '', stderr: expect.stringContaining(`coffret migrate ${tool}`) })

describe('a dotenc project', () => {
  const alice = teammate('alice', copyOf('dotenc/v2'))
  const { values } = dotenc.projects.v2.runs[0]

  it('is read by every reading command, and left as it is', () => {
    expect(alice.values()).toEqual(values)
    expect(alice.in('packages/web').ok('get', 'PORT').stdout).toBe('5173\n')
    expect(alice.with({ DOTENC_ENV: 'production', NODE_ENV: 'test' }).ok('inject').stdout).toContain(
      "export PORT='8080'",
    )
    expect(
      alice
        .json('list')
        .variables.map(({ name }) => name)
        .sort(),
    ).toEqual(Object.keys(values))
    expect(alice.ok('dev', 'node', '-p', 'process.env.PORT').stdout).toBe('3001\n')
    expect(alice.ok('run', '--redact', 'node', '-p', 'process.env.DATABASE_URL').stdout).not.toContain('postgres')
    expect(alice.try('set', 'A', '1')).toMatchObject(migrateFirst('dotenc'))
    expect(contentsOf(alice.cwd)).toEqual(contentsOf(fixture('dotenc/v2')))
  })

  it('is reported on and scanned by the commands that only read', () => {
    const user = teammate('alice', copyOf('dotenc/v2'))
    const { files } = dotenc.projects.v2
    expect(user.json('status')).toMatchObject({
      tool: 'dotenc',
      member: 'alice',
      environments: expect.arrayContaining([{ name: 'staging', layer: 'packages/web', state: 'closed' }]),
    })
    expect(user.json('env', 'list', '--all').environments).toHaveLength(files.length)
    expect(user.json('whoami').name).toBe('alice')
    expect(new User('nobody', user.cwd).json('key', 'list').members.map(({ name }) => name)).toContain('bob')
    expect(user.json('auth', 'list', 'production').grants.map(({ member }) => member)).toEqual(['alice', 'bob'])
    expect(user.ok('pull', '-o', '-').stdout).toMatch(/^# shared settings\n/)
    expect(user.json('versions').versions).toMatchObject([{ number: 1, id: null }])

    user.git('init', '-q')
    user.git('add', '.')
    user.git('commit', '-qm', 'Start')
    expect(user.json('versions').versions).toMatchObject([{ id: user.git('rev-parse', 'HEAD'), note: 'Start' }])
    expect(user.json('scan').unreadEnvironments).toHaveLength(1)
    user.ok('schema', 'add', 'DATABASE_URL', '--sensitive')
    user.write('notes.txt', values.DATABASE_URL)
    user.git('add', 'notes.txt')
    expect(user.try('scan', '--staged')).toMatchObject({ code: 1, stdout: expect.stringContaining('DATABASE_URL') })
    expect(new User('nobody', user.cwd).try('scan').code).toBe(3)
    expect(user.try('scan', '--install-hook')).toMatchObject(migrateFirst('dotenc'))
  })

  it('is strict unless told otherwise, and keeps the key from the child', () => {
    const carol = new User('carol', alice.cwd).with(keyOf('carol'))
    expect(carol.try('run', '-e', 'development,production', 'node', '-p', '1')).toMatchObject({ code: 3, stdout: '' })
    const seen = carol.childEnv('--no-strict', '-e', 'development,production')
    expect([seen.get('PORT'), [...seen.keys()].filter((name) => name.startsWith('DOTENC'))]).toEqual(['3000', []])
  })

  it('is read by the library, and checked against a schema of ours', async () => {
    const user = teammate('alice', copyOf('dotenc/v2'))
    expect(await library(user, 'config({ processEnv })')).toMatchObject({
      parsed: values,
      set: values,
      loaded: expect.stringContaining('compat.cjs'),
    })
    user.ok('schema', 'add', 'ABSENT')
    expect(user.try('validate')).toMatchObject({ code: 1, stderr: expect.stringContaining('ABSENT') })
  })
})

describe('an environment-forge project', () => {
  const { basic } = json('eforge/expected.json').vaults
  const user = new User('alice', copyOf('eforge/basic'))

  it('gives what each of its commands and its library give', async () => {
    expect(user.values()).toEqual(basic.flat)
    expect(user.ok('get', 'HOST', '-s', 'postgres', '--raw').stdout).toBe('pg\n')
    expect(user.childEnv().has('WORKERS')).toBe(false)
    expect(user.json('validate').valid).toBe(true)
    expect((await library(user, 'config({ processEnv })')).set).toEqual(basic.load)
    expect((await library(user, 'load({ processEnv, override: true })')).set).toEqual(basic.loadOverwrite)
    expect(user.try('schema', 'add', 'A')).toMatchObject(migrateFirst('eforge'))
  })

  it('shows its sections and its own schema, and is handed to a CI job', () => {
    const sections = basic.sectionOrder.map((name) => ({ name, variables: Object.keys(basic.sections[name]).length }))
    expect(user.json('sections')).toEqual({ sections })
    expect(user.json('schema', 'show').variables).toContainEqual(
      expect.objectContaining({ name: 'PORT', type: 'int', section: 'postgres' }),
    )
    expect(user.ok('schema', 'example', '-o', '-').stdout).toContain('WORKERS=4')
    expect(user.json('status').environments).toMatchObject([{ name: 'vault.enc', state: 'ok' }])
    const job = new User('ci', user.cwd).with({ GITHUB_ENV: new User().write('env', '') })
    job.ok('ci', 'export', '--provider', 'github', '-s', 'postgres')
    expect(readFileSync(job.env.GITHUB_ENV, 'utf8')).toContain('HOST')
    expect(user.try('whoami')).toMatchObject(migrateFirst('eforge'))
  })

  it('is found by --vault and EFORGE_VAULT_PATH', async () => {
    const vault = fixture('eforge/env-secret/.eforge')
    const other = new User().with({ EFORGE_SECRET: 'correct horse' })
    expect(other.ok('--vault', vault, 'get', 'PORT').stdout).toBe('abc\n')
    expect(other.try('delete', 'PORT', '-V', vault)).toMatchObject(migrateFirst('eforge'))
    const named = other.with({ EFORGE_VAULT_PATH: vault })
    expect(named.try('validate')).toMatchObject({ code: 1, stderr: expect.stringContaining('2 problems') })
    expect(await library(named, 'config({ processEnv, validate: true })')).toMatchObject({
      thrown: expect.stringContaining('PORT'),
    })
  })
})

describe('a vaultdotenv project', async () => {
  const { url, requests } = await vaultdotenvServer({ production: vectors.blobs[0] })
  const values = JSON.parse(vectors.blobs[0].plaintext)
  const user = new User().with({ VAULT_DEVICE_SECRET: firstDevice.VAULT_DEVICE_SECRET })
  user.write('.env', `VAULT_KEY=${vectors.vault_key}\nAPI_TOKEN=mine\n`)
  user.write('.vault-cache', text('vaultdotenv/.vault-cache'))

  it('is pulled by the CLI, and by config() before it returns', async () => {
    expect(
      await user.start('run', '--url', url, '-e', 'production', 'node', '-p', 'process.env.API_TOKEN'),
    ).toMatchObject({ stdout: 'demo-token-0001\n' })
    const result = await library(user.with({ VAULT_URL: url }), "config({ processEnv, environment: 'production' })")
    expect([result.parsed, result.version, result.set]).toEqual([values, 2, { ...values, API_TOKEN: 'mine' }])
  })

  it('follows ENVIRONMENT, lists its versions, and keeps its key when .env is pulled', async () => {
    const server = new User().with({ ...user.extra, VAULT_URL: url, ENVIRONMENT: 'production' })
    server.write('.env', `VAULT_KEY=${vectors.vault_key}\n`)
    expect(await server.start('get', 'API_TOKEN')).toMatchObject({ stdout: 'demo-token-0001\n' })
    expect(await server.with({ ENVIRONMENT: 'prod' }).start('list')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('which ENVIRONMENT asks for'),
    })
    const { versions } = JSON.parse((await server.start('versions', '--json', '-n', '2')).stdout)
    expect(versions).toMatchObject([{ number: 5 }, { number: 4, note: '-WITH_EQUALS' }])
    expect(await server.start('pull', '-o', '.env')).toMatchObject({ code: 0 })
    expect(parse(server.read('.env'))).toEqual({ ...values, VAULT_KEY: vectors.vault_key })
    expect(await server.start('export', '-o', '.env')).toMatchObject({ code: 0 })
    expect((await server.start('export', '--json', '-o', '.env')).code).not.toBe(0)
    expect(parse(server.read('.env'))).toEqual({ ...values, VAULT_KEY: vectors.vault_key })
  })

  it('is read from its cache with no network, and only when asked', async () => {
    const before = requests.length
    expect(user.values('--offline')).toEqual(vectors.caches[0].secrets)
    expect((await library(user.with({ VAULT_URL: url }), 'configSync({ processEnv })')).parsed).toEqual(
      vectors.caches[0].secrets,
    )
    expect(requests.length).toBe(before)
    expect(user.try('list')).toMatchObject({ code: 2, stderr: expect.stringContaining('VAULT_URL') })
    expect(user.try('push', '--url', url)).toMatchObject(migrateFirst('vaultdotenv'))
  })
})

it("keeps vaultdotenv's key in .env once a project of ours is beside it", () => {
  const alice = new User()
  alice.ok('init')
  alice.ok('set', 'A', '1')
  alice.write('.env', `VAULT_KEY=${vectors.vault_key}\nOLD=1\n`)
  alice.ok('export', '-o', '.env')
  expect(parse(alice.read('.env'))).toEqual({ VAULT_KEY: vectors.vault_key, A: '1' })
})

it("loads none of this for plain dotenv, with another program's VAULT_KEY and a ~/.dotenc", async () => {
  const someone = new User()
  mkdirSync(join(someone.home, '.dotenc'))
  const user = someone.in(join(someone.home, 'app'))
  user.write('.env', 'VAULT_KEY=hvs.123\n')
  expect(await library(user, 'config({ processEnv })')).toMatchObject({
    parsed: { VAULT_KEY: 'hvs.123' },
    loaded: expect.not.stringContaining('compat.cjs'),
  })
})

it("warns that init hides another tool's project until it is migrated", () => {
  expect(teammate('alice', copyOf('dotenc/v2')).ok('init').stderr).toMatch(/warning.*coffret migrate dotenc/)
})
