import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { describe, expect, it } from 'vitest'
import { scratch } from '../../../test/support'
import { filesBelow, User } from '../../../test/support/cli'
import { projectWith, script } from './support'

describe('in a project', () => {
  it('has filled process.env when it returns, awaited or not', () => {
    const alice = projectWith('A=vault\nB=vault').with({ B: 'caller' })
    const seen = script(
      alice,
      `const result = env.config()
      const now = [process.env.A, process.env.B]
      const others = [await env.config({ processEnv: {} }), await env.load({ processEnv: {} }), env.configSync({ processEnv: {} })]
      env.config({ override: true })
      return { result, now, others, overridden: process.env.B }`,
    )
    const result = { parsed: { A: 'vault', B: 'vault' }, version: 1 }
    expect(seen).toEqual({ result, now: ['vault', 'caller'], others: [result, result, result], overridden: 'vault' })
  })

  it('takes an environment, a section and an object to fill', () => {
    const alice = projectWith('A=dev')
    alice.ok('set', 'HOST', 'db', '-e', 'staging', '-s', 'db')
    alice.ok('set', 'OTHER', '1', '-e', 'staging')
    const body = `const processEnv = {}
      env.config({ environment: 'staging', section: 'db', processEnv })
      return [processEnv, process.env.HOST]`
    expect(script(alice, body)).toEqual([{ HOST: 'db' }, null])
  })

  it('throws a typed error and sets nothing, where dotenv would have read .env', () => {
    const alice = projectWith('A=vault')
    alice.write('.env', 'A=plain')
    const attempt = (user) => script(user, 'return [failure(env.config), process.env.A]')
    const failed = (code) => [expect.objectContaining({ name: 'CoffretError', code }), null]
    expect(attempt(new User('stranger', alice.cwd))).toEqual(failed('no-access'))
    expect(attempt(alice.with({ NODE_ENV: 'qa' }))).toEqual(failed('not-found'))
    for (const path of filesBelow(alice.path('.coffret/objects/versions'))) writeFileSync(path, 'damaged')
    expect(attempt(alice)).toEqual(failed('integrity'))
    rmSync(alice.path('coffret.json'))
    expect(attempt(alice)).toEqual(failed('failure'))
  })

  it('applies the schema, naming every problem before anything is set', () => {
    const alice = projectWith('DEBUG=flase\nFINE=1')
    alice.ok('schema', 'add', 'DEBUG', '--type', 'bool')
    alice.ok('schema', 'add', 'NEEDED')
    alice.ok('schema', 'add', 'PORT', '--type', 'port', '--default', '80')
    const [error, fine] = script(alice, 'return [failure(env.config), process.env.FINE]')
    expect([error.message, fine]).toEqual([expect.stringMatching(/DEBUG.*NEEDED/s), null])
    expect(script(alice, 'return env.config({ validate: false }).parsed')).toEqual({ DEBUG: 'flase', FINE: '1' })
    expect(script(alice.with({ DEBUG: 'true', NEEDED: 'x' }), 'env.config(); return process.env.PORT')).toBe('80')
  })

  it('casts with loadAndValidate, by our definitions or by Zod', () => {
    const alice = projectWith('PORT=8080')
    const zod = JSON.stringify(createRequire(import.meta.url).resolve('zod'))
    const body = `const { z } = require(${zod})
      return [
        failure(() => env.loadAndValidate({ PORT: { type: 'bool' }, NEEDED: { type: 'str' } })).message,
        process.env.PORT,
        env.loadAndValidate({ PORT: { type: 'port' } }),
        env.loadAndValidate(z.object({ PORT: z.coerce.number() })),
      ]`
    expect(script(alice, body)).toEqual([expect.stringMatching(/PORT.*NEEDED/s), null, { PORT: 8080 }, { PORT: 8080 }])
  })

  it('loads a container copy with a token, writing nothing and holding no private key', () => {
    const alice = projectWith('A=1')
    const token = alice.ok('token', 'create', 'web').stdout.trim()
    const [made, mounted] = [scratch(), scratch()]
    alice.ok('docker-init', '--path', made)
    cpSync(made, mounted, { recursive: true })
    const contents = () => filesBelow(mounted).map((path) => path + readFileSync(path, 'utf8'))
    const before = contents()
    const container = new User('node').with({ HOME: '/dev/null/none', COFFRET_KEY: token, COFFRET_VAULT_PATH: mounted })
    expect(script(container, 'return env.config().parsed')).toEqual({ A: '1' })
    expect(contents()).toEqual(before)
    expect(before.join()).not.toMatch(/PRIVATE KEY|coffret_1_/)
  })

  it('opens with a recovery passphrase, which has to be awaited', () => {
    const alice = projectWith('A=1')
    const COFFRET_PASSPHRASE = alice.ok('key', 'add', 'recovery', '--from-passphrase').stdout.trim()
    const recovering = new User('alice', alice.cwd).with({ COFFRET_PASSPHRASE })
    expect(script(recovering, 'env.config(); return process.env.A')).toBe('1')
  })
})

describe('with no project', () => {
  const dotenv = createRequire(import.meta.url).resolve('dotenv')
  const user = new User().with({ SET: 'caller' })
  user.write('.env', 'A=1\nSET=file\nexport QUOTED="a\\nb" # note\nEMPTY=\nA=2')
  user.write('.env.local', "A=local\nB='$A'")

  it.each([
    '{}',
    '{ override: true }',
    '{ path: ".env.local" }',
    '{ path: [".env.local", ".env"] }',
    '{ path: [".env.local", ".env"], override: true }',
    '{ path: ["missing", ".env"] }',
    '{ path: "missing" }',
    '{ path: require("url").pathToFileURL(".env") }',
  ])('does as dotenv does with %s', (options) => {
    const body = `const before = { ...process.env }
      const { parsed, error } = env.config({ quiet: true, ...${options} })
      const changed = Object.entries(process.env).filter(([name, value]) => before[name] !== value)
      return { parsed, error: error?.code, changed, text: env.parse(Buffer.from('K=v # c')) }`
    expect(script(user, body)).toEqual(script(user, body, dotenv))
  })
})
