import { beforeAll, expect, it } from 'vitest'
import { bin, newProject, User } from '../../../../test/support/cli'

// The real tools are in test/slow/frameworks.test.ts. Here a stand-in shows what they would get.

const alice = newProject()
const standIn = (user, name) => {
  const script = "console.log([process.env.WHERE, process.env.DEBUGGING].join(' ').trim())"
  return [process.execPath, user.write(`node_modules/${name}/bin/${name}.js`, script)]
}
const [vite, next] = [standIn(alice, 'vite'), standIn(alice, 'next')]

beforeAll(() => {
  alice.ok('import', '-', { input: 'WHERE=development\nDEBUGGING=on' })
  for (const name of ['staging', 'production']) alice.ok('set', 'WHERE', name, '-e', name)
})

it("a build gets its mode's environment, and that is said", () => {
  expect(alice.ok('run', ...vite, 'build')).toMatchObject({
    stdout: 'production\n',
    stderr: 'coffret: loading production, which is the mode of `vite build`; -e names another\n',
  })
  expect(alice.with({ NODE_ENV: 'production' }).ok('run', ...vite, 'build', '-m', 'staging').stdout).toBe('staging\n')
})

it('nothing of development shows through from a `run` further up', () => {
  expect(alice.ok('run', process.execPath, bin, 'run', ...vite, 'build').stdout).toBe('production\n')
})

it('a named environment wins, and a dev server is left alone, without a word', () => {
  const quiet = (stdout) => ({ stdout, stderr: '' })
  expect(alice.ok('run', '-e', 'development', ...vite, 'build')).toMatchObject(quiet('development on\n'))
  expect(alice.with({ COFFRET_ENV: 'staging' }).ok('run', ...vite, 'build')).toMatchObject(quiet('staging\n'))
  expect(alice.ok('run', ...vite)).toMatchObject(quiet('development on\n'))
})

it("a package's script counts as the command", () => {
  alice.write('package.json', JSON.stringify({ scripts: { release: `node ${vite[1]} build` } }))
  expect(alice.ok('run', 'npm', 'run', 'release').stdout).toMatch(/\nproduction\n$/)
})

it("webpack's --mode names no environment, so NODE_ENV wins", () => {
  const build = ['run', ...standIn(alice, 'webpack'), '--mode', 'production']
  expect(alice.with({ NODE_ENV: 'staging' }).ok(...build)).toMatchObject({ stdout: 'staging\n', stderr: '' })
})

it('a token for one environment builds with that one', () => {
  const COFFRET_KEY = alice.ok('token', 'create', 'ci', '-e', 'staging').stdout.trim()
  const ci = new User('ci', alice.cwd).with({ COFFRET_KEY })
  expect(ci.ok('run', ...vite, 'build')).toMatchObject({ stdout: 'staging\n', stderr: '' })
})

it('a server is not handed production unasked', () => {
  expect(alice.ok('run', ...next, 'start')).toMatchObject({
    stdout: 'development on\n',
    stderr: expect.stringContaining('coffret run -e production'),
  })
})

it.each([
  ['unused', 'unused has no variables'],
  ['analyze', 'analyze'],
])('where the environment %s cannot serve, the warning says why', (mode, cause) => {
  if (mode === 'unused') alice.ok('env', 'create', mode)
  const { stdout, stderr } = alice.ok('run', ...vite, 'build', '--mode', mode)
  expect(stdout).toBe('development on\n')
  expect(stderr).toMatch(new RegExp(`gets the values of development: .*${cause}`))
})

it('a task of a turbo that knows nothing of the vault is warned of its cache', () => {
  alice.write('turbo.json', '{ "tasks": { "dev": { "cache": false } } }')
  const task = (name) => alice.with({ TURBO_HASH: '1', npm_lifecycle_event: name }).ok('run', ...vite).stderr
  expect([task('build'), task('dev')]).toEqual([expect.stringContaining('coffret run -- turbo'), ''])
})

it('a turbo that is too old to take another configuration gets a warning', () => {
  alice.write('turbo.json', '{}')
  alice.write('node_modules/turbo/package.json', '{ "version": "2.0.14" }')
  expect(alice.ok('run', ...standIn(alice, 'turbo'), 'build').stderr).toContain('older than 2.2')
})

it('a Kubernetes Secret is exported under its name, and not without one', () => {
  const flags = ['export', '-e', 'staging', '--format', 'kubernetes']
  expect(alice.ok(...flags, '--name', 'app').stdout).toMatch(/name: "app"\n.*WHERE: "c3RhZ2luZw=="\n$/s)
  expect(alice.try(...flags)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('--name') })
})
