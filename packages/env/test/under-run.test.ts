// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are our own templates
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { repository, scratch } from '../../../test/support'
import { bin, User } from '../../../test/support/cli'
import { projectWith } from './support'

const node = process.execPath
const run = (...flags) => [node, bin, 'run', ...flags, '--']
const print = (name) => [node, '-p', `process.env.${name}`]

/** A program that calls `config()`, and prints what `result` makes of its answer. */
const app = (options = {}, result = 'process.env.DB', before = '') => [
  node,
  '-p',
  `${before}; const { config } = require(${JSON.stringify(join(repository, 'packages/env/dist/index.cjs'))})
   const { parsed } = config(${JSON.stringify(options)}); JSON.stringify(${result})`,
]

function outcome(user, [program, ...args]) {
  const { code, stdout, stderr } = user.exec(program, args)
  return code === 0 ? { value: stdout.trim().replace(/^"|"$/g, ''), stderr } : { code, stderr }
}
const quietly = (value) => ({ value, stderr: '' })

let alice
let server
beforeAll(() => {
  alice = projectWith('DB=dev\n')
  alice.ok('import', '-', '-e', 'production', { input: 'DB=prod\nONLY_PROD=1\n' })
  const input = "DB=stage\nURL='//${DB}' # coffret:template\nOPTS='${OPTS:-}-x' # coffret:template\n"
  alice.ok('push', '--file', '-', '-e', 'staging', { input })
  alice.in('api').ok('env', 'create', 'staging')
  alice.in('api').ok('set', 'DB', 'api', '-e', 'staging')
  alice.in('web')
  const COFFRET_KEY = alice.ok('token', 'create', 'web', '-e', 'staging').stdout.trim()
  server = new User('ci', alice.cwd, scratch(), { COFFRET_KEY })
})

describe('beneath `run`', () => {
  const STAGING = JSON.stringify({ DB: 'stage', URL: '//stage', OPTS: '-x' })

  it('config() stays in the environment, whatever NODE_ENV and an outer COFFRET_ENV say', () => {
    const user = alice.with({ NODE_ENV: 'production', COFFRET_ENV: 'production' })
    expect(outcome(user, [...run('-e', 'staging'), ...app({ override: true }, 'parsed')])).toEqual(quietly(STAGING))
    expect(outcome(user, [...run('-e', 'staging'), node, bin, 'get', 'DB'])).toEqual(quietly('stage'))
  })

  it('config() and a nested run need no key, and the child is told no secret', () => {
    expect(outcome(server, [...run(), ...run(), ...app({}, 'parsed')])).toEqual(quietly(STAGING))
    expect(
      outcome(server, [...run(), ...app({ environment: 'staging' }, 'process.env.DB', 'process.chdir("web")')]),
    ).toEqual(quietly('stage'))
    expect(server.childEnv().get('COFFRET_LOADED')).not.toMatch(/coffret_1_|stage"|\/\/stage/)
    const elsewhere = server.in(scratch())
    expect(outcome(elsewhere, [...run('--vault', alice.cwd), ...run(), ...app({}, 'parsed')])).toEqual(quietly(STAGING))
  })

  it('a name given further down wins, also over the values that run has set', () => {
    expect(outcome(alice, [...run('-e', 'staging'), ...app({ environment: 'production' })])).toEqual(quietly('prod'))
    const named = app({}, 'process.env.DB', 'process.env.COFFRET_ENV = "production"')
    expect(outcome(alice, [...run('-e', 'staging'), ...named])).toEqual(quietly('prod'))
    expect(outcome(server, [...run(), ...app({ environment: 'production' })]).stderr).toContain(
      'does not pass its key on',
    )
  })

  it("a folder with a layer of its own gets that layer, or an error, and never the root's values", () => {
    const inApi = app({}, 'process.env.URL', 'process.chdir("api")')
    expect(outcome(alice, [...run('-e', 'staging'), ...inApi])).toEqual(quietly('//api'))
    expect(outcome(server, [...run(), ...inApi])).toMatchObject({ code: 1 })
  })

  it("a value that the caller sets in between is the caller's", () => {
    expect(
      outcome(alice, [...run('-e', 'staging'), ...app({}, 'process.env.URL', 'process.env.URL = "mine"')]),
    ).toEqual(quietly('mine'))
  })

  it("another environment takes neither the caller's value away, nor its parts from the parent", () => {
    const mine = app({ environment: 'production' }, 'process.env.DB', 'process.env.DB = "mine"')
    expect(outcome(alice, [...run('-e', 'staging'), ...mine])).toEqual(quietly('mine'))
    alice.ok('set', 'FLAG', '--template', '${ONLY_PROD:-none}')
    expect(outcome(alice, [...run('-e', 'production'), node, bin, 'get', 'FLAG', '-e', 'development'])).toEqual(
      quietly('none'),
    )
  })

  it('a path or a NODE_ENV that means another environment is never passed over in silence', () => {
    const path = app({ path: '.env.production' })
    expect(outcome(server, [...run(), ...path])).toMatchObject({ code: 1 })
    expect(outcome(server, [...run('-e', 'staging'), ...path])).toEqual({
      value: 'stage',
      stderr: expect.stringContaining('the path names'),
    })
    const later = app({}, 'process.env.DB', 'process.env.NODE_ENV = "production"')
    expect(outcome(alice, [...run(), ...later])).toEqual({
      value: 'dev',
      stderr: expect.stringContaining('NODE_ENV is now production'),
    })
    const user = alice.with({ XDG_STATE_HOME: scratch() })
    user.ok('set', 'DB', 'laptop', '-e', 'alice')
    user.ok('config', 'personal', 'on')
    expect(outcome(user, [...run(), ...path])).toEqual(quietly('prod'))
    user.ok('delete', 'DB', '-e', 'alice')
  })

  it('a later write is seen with a key, and pointed out without one', () => {
    const user = projectWith('DB=old\n')
    const [shell, token] = [user.childEnv(), user.ok('token', 'create', 'ci').stdout.trim()]
    const keyless = new User('ci', user.cwd, scratch(), { COFFRET_KEY: token }).childEnv()
    user.ok('set', 'DB', 'new')
    const nested = (env) => outcome(user.with(Object.fromEntries(env)), [...run(), ...print('DB')])
    expect(nested(shell)).toEqual(quietly('new'))
    expect(nested(keyless)).toEqual({ value: 'old', stderr: expect.stringContaining('the vault has changed') })
    // Another project is not bound by this one's choice.
    expect(
      outcome(user.with({ COFFRET_LOADED: alice.childEnv('-e', 'staging').get('COFFRET_LOADED') }), [
        ...run(),
        ...print('DB'),
      ]),
    ).toEqual(quietly('new'))
  })
})

describe('with no environment named', () => {
  it('a token for one environment picks it, and is never advised to be widened', () => {
    expect(outcome(server, app())).toEqual(quietly('stage'))
    const { stderr } = outcome(server.with({ NODE_ENV: 'production' }), [...run(), ...print('DB')])
    expect(stderr).toContain('This token reads staging')
    expect(stderr).not.toContain('grant')
  })

  it('NODE_ENV=test loads development and says so once; a test that was named must exist', () => {
    const result = outcome(alice.with({ NODE_ENV: 'test' }), [...run(), ...app({}, 'config().parsed.DB')])
    expect(result).toEqual({ value: 'dev', stderr: expect.stringMatching(/^[^\n]*NODE_ENV is test[^\n]*\n$/) })
    expect(outcome(alice.with({ NODE_ENV: 'test' }), app({}, 'config().parsed.DB'))).toEqual(result)
    expect(outcome(alice.with({ COFFRET_ENV: 'test' }), app())).toMatchObject({ code: 1 })
    expect(alice.with({ NODE_ENV: 'test' }).try('set', 'DB', 'x').code).toBe(1)
  })

  it.each([
    ['.env.production', 'prod'],
    ['.env.prod', 'prod'],
    ['config/staging.env', 'stage'],
    [['.env.staging.local', '.env.staging', '.env.absent', '.env'], 'stage'],
    ['.env', 'dev'],
  ])('the path %j picks its environment', (path, value) => {
    expect(outcome(alice, app({ path }))).toEqual(quietly(value))
  })

  it('a path that cannot be followed is pointed out', () => {
    expect(outcome(alice, app({ path: '.env.qa' }))).toEqual({
      value: 'dev',
      stderr: expect.stringContaining('.env.qa is not read'),
    })
    expect(outcome(alice, [...run('-e', 'staging'), ...app({ path: '.env.production' })])).toEqual({
      value: 'stage',
      stderr: expect.stringContaining('the path names production'),
    })
  })
})

it("dotenvx's ciphertext is not handed to an app, unless dotenvx has set the real value", () => {
  const user = new User()
  user.write('.env', `DB=encrypted:${'B'.repeat(130)}\n`)
  expect(outcome(user, app())).toMatchObject({ code: 1, stderr: expect.stringContaining('coffret migrate dotenvx') })
  expect(outcome(user.with({ DB: 'real' }), app())).toEqual(quietly('real'))
})
