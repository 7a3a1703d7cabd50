import { randomBytes } from 'node:crypto'
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { repository, scratch } from '../../support'
import { filesBelow, User } from '../../support/cli'
import { onBinary } from './support'

const STRAY = 'require("fs").writeFileSync("stray-ran", "")'

export function standingAlone(binary) {
  let alice
  let onNode
  beforeAll(() => {
    onNode = new User()
    alice = onBinary(binary, onNode)
    alice.ok('init')
    alice.ok('set', 'A', 'one')
  })

  it('shares values and files with the Node CLI, both ways', () => {
    const large = randomBytes(600_000).toString('base64')
    for (const [writer, reader] of [
      [alice, onNode],
      [onNode, alice],
    ]) {
      const files = { 'data/large': randomBytes(9_000_000), 'data/small': randomBytes(40_000) }
      for (const [name, bytes] of Object.entries(files)) writer.write(name, bytes)
      if (writer === alice) writer.ok('files', 'add', 'data')
      writer.ok('files', 'push')
      const value = `${writer.command[0]} ${large}`
      writer.ok('set', 'LARGE', '-e', 'staging', { input: value })
      rmSync(writer.path('data'), { recursive: true })
      reader.ok('files', 'pull')
      for (const [name, bytes] of Object.entries(files))
        expect(readFileSync(reader.path(name)).equals(bytes)).toBe(true)
      expect(reader.values('-e', 'staging').LARGE === value).toBe(true)
      reader.ok('verify')
    }
  })

  it.each(['token', 'bob-rsa'])('opens a stored vault with %s, and refuses it once altered', (key) => {
    const golden = join(repository, 'test/golden/fixtures/vault-2')
    const user = onBinary(binary).with({ COFFRET_KEY: readFileSync(join(golden, key), 'utf8') })
    cpSync(join(golden, 'project'), user.cwd, { recursive: true })
    expect(user.values('-e', 'production')).toMatchObject({ PEM: 'é\n🔑', URL: 'https://db.internal/api' })
    for (const path of filesBelow(user.path('.coffret/objects/versions'))) writeFileSync(path, 'x', { flag: 'a' })
    expect(user.try('list', '-e', 'production').code).toBe(4)
  })

  it("takes no file of the current folder, and no runtime's variable, and leaves them all to the child", () => {
    const user = alice.in('stray')
    for (const name of ['.env', '.env.local', '.env.development']) user.write(name, 'COFFRET_ENV=staging\nSTRAY=1\n')
    user.write('bunfig.toml', 'preload = ["./stray.cjs"]\n')
    for (const name of ['package.json', 'tsconfig.json']) user.write(name, '{')
    for (const name of ['picomatch', 'typescript', 'supports-color']) user.write(`node_modules/${name}/index.js`, STRAY)
    const stray = user.write('stray.cjs', STRAY)
    const settings = {
      BUN_BE_BUN: '1',
      BUN_OPTIONS: `--preload=${stray} --env-file=.env`,
      BUN_INSPECT_PRELOAD: stray,
      BUN_INSPECT: `ws+unix://${user.path('inspector')}?break=1`,
      BUN_BYTECODE_ORDER_OUT: user.path('order'),
      NODE_OPTIONS: `--require ${stray}`,
      NODE_PATH: user.path('node_modules'),
      NODE_DEBUG: '*',
      TZ: 'Asia/Tokyo',
      ['__proto__']: 'kept',
    }
    const before = readdirSync(user.cwd)
    const beset = user.with(settings)
    expect(beset.ok('get', 'A')).toMatchObject({ stdout: 'one\n', stderr: '' })
    expect(beset.ok('--help').stdout).toContain('unlock')
    for (const flags of [[], ['--watch']]) {
      const lines = beset.ok('run', ...flags, '/usr/bin/env').stdout.split('\n')
      expect(lines).toEqual(expect.arrayContaining(Object.entries(settings).map((each) => each.join('='))))
      expect(lines.filter((line) => /^(A|STRAY)=/.test(line))).toEqual(['A=one'])
    }
    expect(readdirSync(user.cwd)).toEqual(before)
    expect(readFileSync(binary).includes(repository)).toBe(false)
  })

  it("leaves a child's flags to the child", () => {
    const flags = ['--env-file', 'none', '--env-file=none', '--inspect', '--preload', 'x', '-e', '1', '--version', '--']
    for (const start of [[], ['--']]) {
      expect(alice.ok('run', ...start, '/bin/echo', ...flags)).toMatchObject({
        stdout: `${flags.join(' ')}\n`,
        stderr: '',
      })
    }
  })

  it('holds the libraries that it loads on use', () => {
    const knowing = alice.with({ COFFRET_PASSPHRASE: 'quartz umbrella ferry 81 lantern mossy' })
    knowing.ok('key', 'add', 'rescue', '--from-passphrase')
    expect(alice.with({ COFFRET_PASSPHRASE: 'password' }).try('key', 'add', 'weak', '--from-passphrase').code).toBe(1)
    const rescuer = onBinary(binary, new User('rescue', alice.cwd)).with(knowing.extra)
    expect(rescuer.json('whoami').name).toBe('rescue')
  })

  it("holds the UI's page and the editor's extension", async () => {
    const ui = alice.start('ui', '--no-open')
    onTestFinished(() => void ui.child.kill())
    await vi.waitUntil(() => ui.output.stdout, { timeout: 60_000 })
    expect(await (await fetch(ui.output.stdout.trim())).text()).toContain('<script')
    const vsix = alice.ok('tools', 'install-vscode-extension', '--manual').stdout.trim()
    expect(readFileSync(resolve(alice.cwd, vsix), 'latin1')).toMatch(/^PK.*extension\/package\.json/s)
  })

  it("removes an editor's file when it is killed", async () => {
    const TMPDIR = scratch()
    const EDITOR = alice.write('editor', '#!/bin/sh\nkill -9 $PPID\n')
    chmodSync(EDITOR, 0o755)
    expect(alice.with({ TMPDIR, EDITOR }).try('env', 'edit').signal).toBe('SIGKILL')
    await vi.waitFor(() => expect(readdirSync(TMPDIR)).toEqual([]), { timeout: 60_000 })
  })

  it('loads a plugin with its dependencies, and says that installing one takes npm', () => {
    const user = onBinary(binary)
    const manifest = { name: 'greeter', type: 'module', oclif: {}, coffret: { api: 1, plugin: './index.js' } }
    user.write('greeter/package.json', JSON.stringify(manifest))
    user.write('greeter/node_modules/word/package.json', '{ "exports": "./word.js" }')
    user.write('greeter/node_modules/word/word.js', 'module.exports = require("letters")')
    user.write('greeter/node_modules/letters/index.js', 'module.exports = "hello"')
    const source = 'export default { commands: { hi: { summary: "Hi", run: ({ print }) => print(word) } } }'
    user.write('greeter/index.js', `import word from 'word'\n${source}`)
    const refused = user.try('plugins', 'install', user.write('plugin.tgz', ''))
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/npm is needed.*plugins link/s) })
    expect(user.ok('plugins', 'link', 'greeter').stdout).toBe('')
    expect(user.ok('hi').stdout).toBe('hello')
    expect(existsSync(user.path('node_modules'))).toBe(false)
  })
}
